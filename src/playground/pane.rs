//! What each pane shows for a program.
//!
//! An answer is `{diagnostics, content, truncated}`. The content is `null` if the program was
//! refused, and otherwise a list: of lines, of steps or of derivations.

use std::io::{self, Read};
use std::sync::Arc;

use serde_json::{Value, json};

use super::limits;
use crate::calculus::{self, Derivation, Highlight, Line, Notation, Selection, Source, Strategy, Tracing};
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::driver::{self, BuildOptions, Loaded, NoFiles, Root, Target};
use crate::eval::{Host, Limits, Stop};
use crate::types::{Module, Resolution};

const FILE_NAME: &str = "main.lambda";

#[derive(Clone, Copy)]
enum Pane {
    Result,
    Types,
    JavaScript,
    Steps,
    Normal,
    Derivation,
}

pub struct Question {
    pub source: String,
    pane: Pane,
    untyped: bool,
    strategy: Strategy,
    notation: Notation,
}

impl Question {
    pub fn parse(json: &[u8]) -> Option<Self> {
        let fields: Value = serde_json::from_slice(json).ok()?;
        let pane = match fields["pane"].as_str()? {
            "result" => Pane::Result,
            "types" => Pane::Types,
            "javascript" => Pane::JavaScript,
            "steps" => Pane::Steps,
            "normal" => Pane::Normal,
            "derivation" => Pane::Derivation,
            _ => return None,
        };
        let is_set = |option: &str| fields[option] == true;
        Some(Self {
            source: fields["source"].as_str()?.to_owned(),
            pane,
            untyped: is_set("untyped"),
            strategy: if is_set("normalOrder") { Strategy::Normal } else { Strategy::Value },
            notation: Notation { de_bruijn: is_set("deBruijn"), decode: is_set("decode") },
        })
    }

    fn root(&self) -> Root {
        Root::text(FILE_NAME, self.source.clone())
    }
}

/// The answer to the question that `input` holds, or nothing if it holds none.
pub fn answer(input: impl Read) -> String {
    let mut json = Vec::new();
    let read = input.take(limits::REQUEST_BYTES as u64).read_to_end(&mut json);
    let Some(question) = read.ok().and_then(|_| Question::parse(&json)) else { return String::new() };
    let mut answer = Answer::default();
    let is_accepted = answer.fill(&question).is_some();
    json!({
        "diagnostics": answer.diagnostics.iter().map(describe).collect::<Value>(),
        "content": is_accepted.then_some(answer.content),
        "truncated": answer.bytes > limits::OUTPUT_BYTES,
    })
    .to_string()
}

#[derive(Default)]
struct Answer {
    diagnostics: Vec<Diagnostic>,
    content: Vec<Value>,
    /// How much content there has been, whether or not it fitted.
    bytes: usize,
}

fn within(steps: u64) -> Limits {
    Limits { steps: Some(steps), mebibytes: limits::MEBIBYTES, ..Limits::default() }
}

impl Answer {
    /// `None` if the program is refused.
    fn fill(&mut self, question: &Question) -> Option<()> {
        let outcome = match question.pane {
            Pane::Result => {
                let module = self.check(question)?;
                self.unless_refused(refuse_input(&module))?;
                driver::run(&module, true, within(limits::RUN_STEPS), self)
            }
            Pane::Types => {
                let module = self.check(question)?;
                let mut signatures = module.tree.items.chunks(1).flat_map(|item| module.signatures_of(item));
                signatures.try_for_each(|signature| self.print_line(&signature.to_string())).map_err(Stop::Io)
            }
            Pane::JavaScript => {
                let options = BuildOptions { target: Target::JavaScript(Default::default()), optimize: true };
                let built = driver::build(&self.check(question)?, &options);
                self.unless_refused(built)?.code.lines().try_for_each(|line| self.print_line(line)).map_err(Stop::Io)
            }
            Pane::Steps => {
                let tracing = Tracing { strategy: question.strategy, highlight: Highlight::Range };
                let program = self.terms(question, "the Steps pane")?;
                calculus::trace(program, tracing, &within(limits::TRACE_STEPS), &mut |line| self.add(step(&line)))
            }
            Pane::Normal => {
                let program = self.terms(question, "the Normal form pane")?;
                calculus::normalize(program, question.notation, &within(limits::NORMALIZE_STEPS), self)
            }
            Pane::Derivation => {
                let derivations = calculus::derive(&*self.check(question)?, Selection::default());
                self.unless_refused(derivations)?.iter().try_for_each(|tree| self.add(proof(tree))).map_err(Stop::Io)
            }
        };
        // The only other way to stop is to fill the output, which the answer says by itself.
        if let Err(Stop::Failure(failure)) = outcome {
            self.diagnostics.push(*failure);
        }
        Some(())
    }

    fn unless_refused<T>(&mut self, result: Result<T, Box<Diagnostic>>) -> Option<T> {
        result.map_err(|refusal| self.diagnostics.push(*refusal)).ok()
    }

    fn check(&mut self, question: &Question) -> Option<Arc<Module>> {
        self.accept(driver::check_alone(question.root()))
    }

    fn accept<T>(&mut self, mut loaded: Loaded<T>) -> Option<T> {
        let module = loaded.roots.pop().filter(|_| !loaded.has_errors());
        self.diagnostics = loaded.diagnostics;
        self.diagnostics.extend(loaded.unreadable.into_iter().map(Diagnostic::from));
        module
    }

    fn terms(&mut self, question: &Question, by: &'static str) -> Option<calculus::Program> {
        let translated = if question.untyped {
            let file = self.accept(driver::load_untyped(&NoFiles, question.root()))?;
            calculus::translate(Source::untyped(&[file]), Selection::default(), by)
        } else {
            let module = self.check(question);
            calculus::suggest_untyped(
                &mut self.diagnostics,
                "with Untyped on, a term needs no type and may have free names",
            );
            calculus::translate(Source::checked(&*module?), Selection::default(), by)
        };
        self.unless_refused(translated)
    }

    fn spend(&mut self, bytes: usize) -> io::Result<()> {
        self.bytes += bytes;
        if self.bytes > limits::OUTPUT_BYTES { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }

    fn add(&mut self, part: Value) -> io::Result<()> {
        self.spend(part.to_string().len()).map(|()| self.content.push(part))
    }
}

impl Host for Answer {
    fn print_line(&mut self, line: &str) -> io::Result<()> {
        let room = limits::OUTPUT_BYTES.saturating_sub(self.bytes);
        self.content.push(line[..line.floor_char_boundary(room)].into());
        self.spend(line.len() + 1)
    }
}

fn refuse_input(module: &Module) -> Result<(), Box<Diagnostic>> {
    let is_input = |resolution: &Resolution| matches!(resolution, Resolution::Imported(dependency, _) if module.dependencies[*dependency].file.name == "<io>");
    let Some((expr, _)) = module.facts.resolutions.iter().find(|(_, resolution)| is_input(resolution)) else {
        return Ok(());
    };
    let covered = "A program here has no arguments, input or files; `lambdac run` gives it those.";
    let problem = ProgramProblem::Unsupported { construct: "the `io` module", by: "the playground", covered };
    Err(Box::new(Diagnostic::new(&module.file, module.tree.span(expr), problem)))
}

fn step(Line { text, redex, rule }: &Line) -> Value {
    json!({"before": text[..redex.start], "redex": text[redex.clone()], "after": text[redex.end..], "rule": rule})
}

fn proof(Derivation { rule, context, term, ty, premises }: &Derivation) -> Value {
    let mut node = json!({"rule": rule, "context": context, "term": term, "type": ty});
    node["premises"] = premises.iter().map(proof).collect();
    node
}

/// Offsets are in UTF-16 code units, as the page counts. The page has no flags for a message to name.
fn describe(diagnostic: &Diagnostic) -> Value {
    let (file, span, position) = (&diagnostic.primary.file, diagnostic.primary.span, diagnostic.start());
    let offset = |at: u32| file.text[..at as usize].encode_utf16().count();
    let label = Some(diagnostic.primary.message.clone()).filter(|label| !label.is_empty());
    let related = diagnostic.secondary.iter().map(|label| format!("line {}: {}", label.start().line, label.message));
    let without_flags = |text: &str| {
        let limited = text.replace("--max-steps", "the playground").replace("--max-memory", "the playground");
        limited.replace("`--strategy normal`", "Normal order")
    };
    json!({
        "severity": diagnostic.severity().name(),
        "code": diagnostic.code(),
        "message": without_flags(&diagnostic.message),
        "notes": label.into_iter().chain(related).chain(diagnostic.remarks()).map(|note| without_flags(&note)).collect::<Value>(),
        "start": offset(span.start),
        "end": offset(span.end),
        "line": position.line,
        "column": position.column,
    })
}
