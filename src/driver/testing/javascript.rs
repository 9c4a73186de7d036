//! Tests as JavaScript. The caller has the engine, and a harness that logs what happens there.

use std::cell::LazyCell;
use std::io;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cases::Cases;
use super::{Recorder, TestOptions, Tested};
use crate::arena::Id;
use crate::diagnostic::{Diagnostic, Failure, FailureKind};
use crate::emit::for_javascript;
use crate::emit::{self, JavaScriptOptions};
use crate::eval::Host;
use crate::ir::{self, Effect, Exit, FunctionId, Goal, OpKind, Program, SiteId, Stmt};
use crate::types::Module;

/// A line of the log: what has happened, to which site, with what text, and what was printed before.
type Event = (String, usize, String, String);

/// The output of one run of the engine.
pub struct EngineRun {
    pub log: String,
    /// Its standard error.
    pub complaint: String,
}

/// Runs tests as [`super::test`] does, in JavaScript. `engine` is given the built module, and the harness's settings.
pub fn test_as_javascript(
    module: &Arc<Module>,
    options: &TestOptions,
    engine: impl Fn(&str, &str) -> io::Result<EngineRun>,
) -> io::Result<Tested> {
    let (filter, mebibytes) = (options.filter, options.limits.mebibytes);
    let program = options.lower(module).map(|program| for_javascript(ir::optimize(program, Goal::Readable)));
    let options = JavaScriptOptions::default();
    let (built, program) = match program.and_then(|program| Ok((emit::javascript(&program, &options)?, program))) {
        Ok(both) => both,
        Err(refusal) => return Ok(Tested { stop: Some(*refusal), ..Tested::default() }),
    };
    let (mut recorder, main) = (Recorder::new(filter), program[FunctionId::MAIN].site);
    recorder.cases = Cases::of(&program);
    let places = LazyCell::new(|| FailingPlaces::of(&program));
    // Running out of memory ends the whole process. The next one passes over the tests that ended so.
    let (mut fatal, mut finished) = (Vec::<usize>::new(), 0);
    loop {
        let settings = serde_json::json!({"filter": filter, "fatal": fatal}).to_string();
        let EngineRun { log, complaint } = engine(&built.code, &settings)?;
        let (mut running, mut begun) = (None, 0);
        for (event, site, text, printed) in log.lines().filter_map(|line| serde_json::from_str::<Event>(line).ok()) {
            begun += usize::from(event == "begin");
            if begun <= finished && event != "done" && event != "stopped" {
                continue;
            }
            let site = if event == "done" || event == "stopped" { main } else { SiteId::from_index(site) };
            recorder.printed = printed;
            running = ["begin", "case", "report"].contains(&&*event).then_some(site);
            match &*event {
                "begin" => _ = recorder.begin_test(&text, program.file_of(site), program[site].span),
                "case" => _ = recorder.end_case(Some(places.explain(&text, site))),
                "report" => recorder.report_cases(&text),
                "passed" => recorder.end_test(None),
                "failed" => recorder.end_test(Some(places.explain(&text, site))),
                "stopped" => return Ok(recorder.finish(Some(places.explain(&text, site)))),
                _ => return Ok(recorder.finish(None)),
            }
        }
        let kind = match complaint.lines().find(|line| line.contains("out of memory") || line.contains("invalid size"))
        {
            Some(_) => FailureKind::OutOfMemory { mebibytes },
            None => FailureKind::Fail(format!("Node has stopped: {}", complaint.trim())),
        };
        let Some(site) = running else { return Ok(recorder.finish(Some(failure(&program, main, kind)))) };
        recorder.end_test(Some(failure(&program, site, kind)));
        fatal.push(begun);
        finished = begun;
    }
}

fn failure(program: &Program, site: SiteId, kind: FailureKind) -> Diagnostic {
    let site = program.user_site(site);
    Diagnostic::new(program.file_of(site), program[site].span, Failure { kind, calls: Vec::new() })
}

/// A way in which built code throws.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    Fail,
    Assertion,
    Division,
    Index,
    NotFinite,
}

impl Cause {
    fn of(effect: Effect) -> Option<Self> {
        match effect {
            Effect::Divides => Some(Self::Division),
            Effect::Indexes => Some(Self::Index),
            Effect::NeedsFinite => Some(Self::NotFinite),
            Effect::Pure | Effect::Reads | Effect::Grows | Effect::Writes | Effect::UsesHost | Effect::Calls => None,
        }
    }

    /// The failure that `text` tells of, if this cause words its errors so.
    fn parse(self, text: &str) -> Option<FailureKind> {
        match self {
            Self::Fail => Some(FailureKind::Fail(text.to_owned())),
            Self::Assertion => Some(FailureKind::Assertion(text.split_once('\n').map(|(_, sides)| sides.to_owned()))),
            Self::Division => (text == "division by zero").then_some(FailureKind::DivisionByZero),
            Self::Index => {
                let (index, length) =
                    text.strip_prefix("index ")?.split_once(" is out of range for an array of length ")?;
                Some(FailureKind::OutOfRange { index: index.to_owned(), length: length.parse().ok()? })
            }
            Self::NotFinite => Some(FailureKind::NotFinite(text.strip_suffix(" is not a finite number")?.to_owned())),
        }
    }
}

/// The sites that can throw, by the `file:line:column` that their errors' messages start with.
struct FailingPlaces<'p> {
    program: &'p Program,
    /// Inlining copies a site many times, so each place keeps only the first of each cause.
    sites: FxHashMap<String, Vec<(Cause, SiteId)>>,
    /// The length of the longest key.
    longest: usize,
}

impl<'p> FailingPlaces<'p> {
    fn of(program: &'p Program) -> Self {
        let mut sites: FxHashMap<String, Vec<(Cause, SiteId)>> = FxHashMap::default();
        let mut add = |cause, site| {
            let known = sites.entry(program.describe(site)).or_default();
            if known.iter().all(|&(other, _)| other != cause) {
                known.push((cause, site));
            }
        };
        for (_, id) in program.each_block() {
            let block: &ir::Block = &program[id];
            for stmt in &block.stmts {
                if let Stmt::Let(_, op) = stmt
                    && let (OpKind::Primitive(primitive), false) = (op.kind, op.is_removable())
                    && let Some(cause) = Cause::of(primitive.effect())
                {
                    add(cause, op.site);
                }
            }
            if let Exit::Fail { operands, site, .. } = &block.exit {
                add(if operands.len() == 1 { Cause::Fail } else { Cause::Assertion }, *site);
            }
        }
        Self { program, longest: sites.keys().map(String::len).max().unwrap_or(0), sites }
    }

    /// The failure that an error's message tells of, at the place that it starts with or else at `otherwise`.
    fn explain(&self, message: &str, otherwise: SiteId) -> Diagnostic {
        // A file's name may contain the separator too.
        let found =
            message.match_indices(": ").take_while(|&(end, _)| end <= self.longest).find_map(|(end, separator)| {
                let text = &message[end + separator.len()..];
                self.sites.get(&message[..end])?.iter().find_map(|&(cause, site)| Some((site, cause.parse(text)?)))
            });
        let (site, kind) = found.unwrap_or_else(|| (otherwise, FailureKind::Fail(message.to_owned())));
        failure(self.program, site, kind)
    }
}
