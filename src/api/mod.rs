//! The public Rust API. It is promised for good, so it shows no tree and no pass.

mod embed;

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::embed::{Arguments, Caller, Compiled, Function, Instance, InstanceOptions};
use crate::driver::{self, Files, Root, Target};
use crate::emit::JavaScriptOptions;
use crate::eval::embedding::{Error, Library};
use crate::eval::{Host, Limits, Stop};
use crate::source::tidy_path;
use crate::types::{Module, Printer, Resolution};
use crate::{Diagnostic, Language, Signature};

/// A program's text, and that of the files it may import.
///
/// ```
/// use lambdac::{RunOptions, Source};
///
/// let source = Source::new("main.lambda", r#"import "./lib/shapes.lambda" as shapes; shapes.area 3"#)
///     .with_file("lib/shapes.lambda", "pub let area side = side * side");
/// let checked = lambdac::check(&source);
/// assert_eq!(checked.program().unwrap().run(&RunOptions::default()).output, "9\n");
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    language: Option<Language>,
    files: HashMap<PathBuf, String>,
    wants_fixes: bool,
}

impl Source {
    /// `name` is the path that messages use and imports start from. Its extension picks the language.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let name = name.into();
        Self { name: name.clone(), language: None, files: HashMap::new(), wants_fixes: true }.with_file(name, text)
    }

    /// Adds a file that can be imported.
    #[must_use]
    pub fn with_file(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Self {
        self.files.insert(tidy_path(path.as_ref()), text.into());
        self
    }

    /// Sets the language, whatever the extension.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// For the project's own tests, which only ask whether a program checks.
    #[doc(hidden)]
    #[must_use]
    pub fn without_fixes(self) -> Self {
        Self { wants_fixes: false, ..self }
    }
}

impl Files for Source {
    fn wants_fixes(&self) -> bool {
        self.wants_fixes
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(&tidy_path(path)).map(|text| text.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// Parses and type-checks a program and its imports. It runs nothing.
///
/// ```
/// let checked = lambdac::check(&lambdac::Source::new("main.lambda", "if 1 then 2 else 3"));
/// assert!(checked.program().is_none());
///
/// let error = &checked.diagnostics()[0];
/// assert_eq!((error.code(), error.message()), ("E0301", "expected `Bool`, found a number"));
/// assert_eq!((error.start().line, error.start().column), (1, 4));
/// ```
pub fn check(source: &Source) -> Checked {
    let root = Root { language: source.language, ..Root::file(source.name.clone().into()) };
    check_root(source, root)
}

pub(crate) fn check_root(files: &dyn Files, root: Root) -> Checked {
    let load = if files.wants_fixes() { driver::load_with_advice } else { driver::load };
    let mut loaded = load(files, vec![root], Arc::clone);
    let module = loaded.roots.pop().filter(|_| !loaded.has_errors());
    loaded.diagnostics.extend(loaded.unreadable.into_iter().map(Diagnostic::from));
    let (advice, diagnostics) = loaded.diagnostics.into_iter().partition(Diagnostic::is_advice);
    Checked { diagnostics, advice, program: module.map(|module| Program { module }) }
}

/// What [`check`] found.
#[derive(Clone, Debug)]
pub struct Checked {
    diagnostics: Vec<Diagnostic>,
    advice: Vec<Diagnostic>,
    program: Option<Program>,
}

impl Checked {
    /// The errors and warnings, by file name and then by position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What checks but probably means something else, in the same order. A file with errors gets none.
    ///
    /// ```
    /// let checked = lambdac::check(&lambdac::Source::new("main.lambda", "3 - 5"));
    /// assert!(checked.diagnostics().is_empty());
    /// assert_eq!(checked.advice()[0].code(), "A0006");
    /// ```
    pub fn advice(&self) -> &[Diagnostic] {
        &self.advice
    }

    /// The program, if it has no errors.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }
}

/// A program that has no errors.
#[derive(Clone)]
pub struct Program {
    module: Arc<Module>,
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Program").field(&self.module.file).finish()
    }
}

impl Program {
    /// The type of each top-level definition and expression of the main file.
    pub fn signatures(&self) -> Vec<Signature> {
        self.module.signatures()
    }

    /// Evaluates the program.
    ///
    /// ```
    /// use lambdac::{RunOptions, Source};
    ///
    /// let checked = lambdac::check(&Source::new("loop.lambda", r#"print "start"; while true ()"#));
    /// let mut options = RunOptions::default();
    /// options.max_steps = Some(1000);
    ///
    /// let run = checked.program().unwrap().run(&options);
    /// assert_eq!(run.output, "start\n");
    /// assert_eq!(run.failure.unwrap().code(), "E0704");
    /// ```
    pub fn run(&self, options: &RunOptions) -> Run {
        let limits = Limits::new(options.max_steps, options.max_memory_mib).with_machine(
            options.native,
            options.stress_heap,
            options.stress_native,
        );
        let mut host = Recorder {
            output: String::new(),
            room: limits.bytes(),
            input: options.input.as_bytes(),
            arguments: &options.arguments,
        };
        let failure = match driver::run(&self.module, options.optimize, limits, &mut host) {
            Err(Stop::Failure(failure)) => Some(*failure),
            // A recorder has no stream that could fail, and nothing interrupts it.
            Ok(()) | Err(Stop::Io(_) | Stop::Interrupted) => None,
        };
        Run { output: host.output, failure }
    }

    /// Compiles the program, so that its exports can be called. Each `pub let` of the main file is one.
    ///
    /// ```
    /// use lambdac::{InstanceOptions, Source};
    ///
    /// let checked = lambdac::check(&Source::new("main.lambda", "pub let add a b = a + b"));
    /// let compiled = checked.program().unwrap().compile()?;
    /// let mut instance = compiled.instantiate(&InstanceOptions::default())?;
    ///
    /// let sum: u32 = instance.call("add", (1, 2))?;
    /// assert_eq!(sum, 3);
    /// assert_eq!(instance.call_json("add", &["3", "4"])?, "7");
    /// # Ok::<(), lambdac::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it needs code for too many different types.
    pub fn compile(&self) -> Result<Compiled, Error> {
        self.library(true).map(Compiled::new)
    }

    pub(crate) fn library(&self, with_json: bool) -> Result<Arc<Library>, Error> {
        driver::compile(&self.module, with_json).map(Arc::new).map_err(|refusal| Error::new(*refusal))
    }

    /// For lambdac's own tests, and not promised: the core that `run` would compile.
    #[doc(hidden)]
    pub fn core(&self, optimize: bool) -> String {
        driver::core(&self.module, optimize).map_or_else(|refusal| refusal.to_string(), |core| crate::ir::print(&core))
    }

    /// For lambdac's own tests, and not promised: the type that the first imported name has where it is defined.
    #[doc(hidden)]
    pub fn imported_type(&self) -> Option<String> {
        self.module.facts.resolutions.iter().find_map(|(_, resolution)| match *resolution {
            Resolution::Imported(home, binder) => {
                Some(Printer::signature(&self.module.dependencies[home].type_of_pattern(binder)))
            }
            _ => None,
        })
    }

    /// Translates the program to one JavaScript module.
    ///
    /// # Errors
    ///
    /// If the program nests more deeply than JavaScript engines can load.
    pub fn build(&self, options: &BuildOptions) -> Result<Build, Box<Diagnostic>> {
        let target = Target::JavaScript(JavaScriptOptions { stack_safe: options.stack_safe, ..Default::default() });
        let built = driver::build(&self.module, &driver::BuildOptions { target, optimize: options.optimize })?;
        Ok(Build { code: built.code, declarations: built.declarations })
    }
}

/// How to run a program. Start from `default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// What `io.args ()` gives. They open no files: `io.read_file` and `io.write_file` always give an `Err`.
    pub arguments: Vec<String>,
    /// Standard input, for `io.read_all` and `io.read_line`. What `io.warn` writes is dropped.
    pub input: String,
    /// How many calls and rounds of loops the program may take. By default, any number.
    pub max_steps: Option<u64>,
    /// How much memory the program may use, and how much output it may write. By default, 2048.
    pub max_memory_mib: usize,
    /// Whether to run the optimiser, as by default. It never changes what a program does.
    pub optimize: bool,
    /// Whether hot code may be compiled to machine code, as by default.
    pub native: bool,
    /// For lambdac's own tests, and not promised: change tiers at points that this seed chooses, or with 0
    /// compile everything at once.
    #[doc(hidden)]
    pub stress_native: Option<u64>,
    /// For lambdac's own tests, and not promised: collect after so many words, and verify the heap.
    #[doc(hidden)]
    pub stress_heap: Option<usize>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            arguments: Vec::new(),
            input: String::new(),
            max_steps: None,
            max_memory_mib: Limits::DEFAULT_MEBIBYTES,
            optimize: true,
            native: true,
            stress_native: None,
            stress_heap: None,
        }
    }
}

/// What a program did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// All that it printed, also if it then failed.
    pub output: String,
    /// Why it stopped, if it did not finish.
    pub failure: Option<Diagnostic>,
}

/// How to build a program. Start from `default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Whether recursion of any depth must work, as by default. It costs a little speed.
    pub stack_safe: bool,
    /// Whether to run the optimiser, as by default. It never changes what a program does.
    pub optimize: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self { stack_safe: true, optimize: true }
    }
}

/// A built program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// A self-contained ES module.
    pub code: String,
    /// Its TypeScript declarations, if anything in it is public.
    pub declarations: Option<String>,
}

struct Recorder<'o> {
    output: String,
    room: usize,
    input: &'o [u8],
    arguments: &'o [String],
}

impl Host for Recorder<'_> {
    fn print_line(&mut self, line: &str) -> io::Result<()> {
        self.room = self.room.checked_sub(line.len() + 1).ok_or(io::ErrorKind::OutOfMemory)?;
        self.output.extend([line, "\n"]);
        Ok(())
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.to_vec()
    }

    fn read_all(&mut self, _most: usize) -> io::Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.input).to_vec())
    }

    fn read_line(&mut self, _most: usize, line: &mut Vec<u8>) -> io::Result<()> {
        io::BufRead::read_until(&mut self.input, b'\n', line).map(drop)
    }
}
