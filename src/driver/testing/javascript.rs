//! Tests as JavaScript. The caller has the engine, and a harness that logs what happens there.

use std::io;
use std::sync::Arc;

use super::{Recorder, Tested};
use crate::arena::Id;
use crate::diagnostic::{Diagnostic, Failure, FailureKind};
use crate::driver::products::for_javascript;
use crate::emit::{self, JavaScriptOptions};
use crate::eval::Host;
use crate::ir::{self, Entry, Exit, FunctionId, Goal, OpKind, Primitive, Program, SiteId, Stmt};
use crate::types::Module;

/// A line of the log: what has happened, to which site, with what text, and what was printed before.
type Event = (String, usize, String, String);

/// What one process has left behind.
pub struct EngineRun {
    pub log: String,
    /// Its standard error.
    pub complaint: String,
}

/// As [`super::test`] does. `engine` is given the built module, and the harness's settings.
pub fn test_as_javascript(
    module: &Arc<Module>,
    filter: &str,
    mebibytes: usize,
    engine: impl Fn(&str, &str) -> io::Result<EngineRun>,
) -> io::Result<Tested> {
    let program = for_javascript(ir::optimize(ir::lower(module, Entry::Tests), Goal::Readable));
    let built = match emit::javascript(&program, &JavaScriptOptions::default()) {
        Ok(built) => built,
        Err(refusal) => return Ok(Tested { tests: Vec::new(), stop: Some(*refusal) }),
    };
    let (mut recorder, main) = (Recorder::new(filter), program[FunctionId::MAIN].site);
    // Running out of memory ends the whole process. The next one passes over the tests that ended so.
    let (mut fatal, mut finished) = (Vec::<usize>::new(), 0);
    loop {
        let settings = serde_json::json!({"filter": filter, "fatal": fatal}).to_string();
        let EngineRun { log, complaint } = engine(&built.code, &settings)?;
        let (mut running, mut begun) = (None, 0);
        for line in log.lines() {
            let Ok((event, site, text, printed)) = serde_json::from_str::<Event>(line) else { break };
            begun += usize::from(event == "begin");
            if begun <= finished && event != "done" && event != "stopped" {
                continue;
            }
            let site = if event == "done" || event == "stopped" { main } else { SiteId::from_index(site) };
            recorder.printed = printed;
            running = (event == "begin").then_some(site);
            match &*event {
                "begin" => _ = recorder.begin_test(&text, program.file_of(site), program[site].span),
                "passed" => recorder.end_test(None),
                "failed" => recorder.end_test(Some(explain(&program, &text, site))),
                "stopped" => return Ok(recorder.finish(Some(explain(&program, &text, site)))),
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

/// The failure that an error's message tells of, at the place that it starts with or else at `otherwise`.
fn explain(program: &Program, message: &str, otherwise: SiteId) -> Diagnostic {
    let told_at = |site: SiteId| message.strip_prefix(&program.describe(site))?.strip_prefix(": ");
    let in_block = |(_, id)| {
        let block: &ir::Block = &program[id];
        let of_stmt = |stmt: &Stmt| match stmt {
            Stmt::Let(_, op) if let (OpKind::Primitive(primitive), false) = (op.kind, op.is_removable()) => {
                Some((op.site, primitive_failure(primitive, told_at(op.site)?)?))
            }
            _ => None,
        };
        block.stmts.iter().find_map(of_stmt).or_else(|| {
            let Exit::Fail { operands, site, .. } = &block.exit else { return None };
            let text = told_at(*site)?;
            let sides = text.split_once('\n').map(|(_, sides)| sides.to_owned());
            Some((
                *site,
                if operands.len() == 1 { FailureKind::Fail(text.to_owned()) } else { FailureKind::Assertion(sides) },
            ))
        })
    };
    let found = program.all_blocks().into_iter().find_map(in_block);
    let (site, kind) = found.unwrap_or_else(|| (otherwise, FailureKind::Fail(message.to_owned())));
    failure(program, site, kind)
}

fn primitive_failure(primitive: Primitive, text: &str) -> Option<FailureKind> {
    match primitive {
        Primitive::Calculate(..) => (text == "division by zero").then_some(FailureKind::DivisionByZero),
        Primitive::GetElement | Primitive::SetElement => {
            let (index, length) =
                text.strip_prefix("index ")?.split_once(" is out of range for an array of length ")?;
            Some(FailureKind::OutOfRange { index: index.to_owned(), length: length.parse().ok()? })
        }
        _ => Some(FailureKind::NotFinite(text.strip_suffix(" is not a finite number")?.to_owned())),
    }
}
