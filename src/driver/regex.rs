//! Reports mistakes in the literal patterns of regular expressions, by running the library's own parser on them.

use std::io;
use std::sync::{Arc, LazyLock};

use super::library::library;
use super::products::core;
use crate::diagnostic::{Diagnostic, PatternProblem, Reporter};
use crate::eval::{Host, Limits, Machine, Native};
use crate::limits;
use crate::source::{Language, SourceFile};
use crate::syntax::{self, Expr, ExprId, Operator};
use crate::types::{self, DependencyId, Module, Resolution};

/// It prints a line for each argument: nothing, or the position of the mistake and its message.
const PROGRAM: &str = r#"
    for (io.args ()) λtext.
      print (result.fold (const "") (λ{position, message}. "\(position) \(message)") (parse text))
"#;

static PARSER: LazyLock<Arc<Module>> = LazyLock::new(|| {
    let file = Arc::new(SourceFile::new("<patterns>", PROGRAM, Language::Lambda));
    let mut environment = library(Language::Lambda);
    let parser = environment.lazy.iter().find(|lazy| lazy.part.name == "pattern").expect("the library has this part");
    environment.open.push(Arc::clone(&parser.module));
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    Arc::new(types::check(file, tree, environment, reporter))
});

/// What is wrong with a pattern. The position counts characters from 0.
struct Mistake {
    position: usize,
    message: String,
}

struct Exchange<'p> {
    patterns: &'p [&'p str],
    verdicts: Vec<Option<Mistake>>,
}

impl Host for Exchange<'_> {
    fn arguments(&self) -> Vec<String> {
        self.patterns.iter().map(|&pattern| pattern.to_owned()).collect()
    }

    fn print_line(&mut self, line: &str) -> io::Result<()> {
        let read = |(position, message): (&str, &str)| {
            Some(Mistake { position: position.parse().ok()?, message: message.to_owned() })
        };
        self.verdicts.push(line.split_once(' ').and_then(read));
        Ok(())
    }
}

/// The first mistake of each pattern in turn. If the parser meets a limit, the later patterns have no
/// verdict, and any mistake in them is left to the call.
fn mistakes_in(patterns: &[&str]) -> Vec<Option<Mistake>> {
    let program = core(&PARSER, false).expect("the parser is small");
    let limits = Limits {
        steps: Some(limits::PATTERN_STEPS),
        mebibytes: limits::PATTERN_MEBIBYTES,
        native: Native::Never,
        ..Limits::default()
    };
    let mut exchange = Exchange { patterns, verdicts: Vec::new() };
    _ = Machine::new(limits).run(program, &mut exchange);
    exchange.verdicts
}

/// Each string that is written as the first argument of a function of `regex`.
fn literal_patterns(module: &Module, regex: DependencyId) -> impl Iterator<Item = (ExprId, &str)> {
    let tree = &module.tree;
    tree.exprs.iter().filter_map(move |(_, (expr, _))| {
        let (Expr::Apply { function, argument }
        | Expr::Binary { operator: Operator::Pipe, left: argument, right: function }) = *expr
        else {
            return None;
        };
        let literal = tree.unbracketed(argument);
        match (module.facts.resolutions[tree.unbracketed(function)], &tree[literal]) {
            (Resolution::Imported(home, _), &Expr::String(text)) if home == regex => Some((literal, &tree[text])),
            _ => None,
        }
    })
}

pub fn check_patterns(module: &mut Module) {
    let is_regex = |other: &Module| other.file.is_library && other.file.name == "<regex>";
    let Some((regex, _)) = module.dependencies.iter().find(|(_, other)| is_regex(other)) else { return };
    let (literals, patterns): (Vec<_>, Vec<_>) = literal_patterns(module, regex).unzip();
    if literals.is_empty() {
        return;
    }
    let report = |(literal, verdict): (ExprId, Option<Mistake>)| {
        let Mistake { position, message } = verdict?;
        let span = syntax::character_span(&module.file.text, module.tree.span(literal), position);
        Some(Diagnostic::new(&module.file, span, PatternProblem::BadRegex { position, message }))
    };
    let errors = module.diagnostics.iter().filter(|found| found.is_error()).count();
    let room = limits::MESSAGES_PER_FILE.saturating_sub(errors);
    let found: Vec<_> = literals.into_iter().zip(mistakes_in(&patterns)).filter_map(report).take(room).collect();
    module.diagnostics.extend(found);
    module.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
}
