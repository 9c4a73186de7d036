//! The meaning of a program, by walking its tree.

mod collection;
mod library;
mod machine;
mod number;
mod outside;
mod pattern;
mod signed;
mod value;

use std::collections::BTreeMap;

use self::machine::Machine;
use self::value::Environment;
use super::term::{Item, Program};

/// What `io.args ()` gives.
pub const ARGUMENTS: [&str; 2] = ["first", "é 2"];

/// Showing, comparing and dropping a value recurse over it.
const STACK_BYTES: usize = 1 << 29;

/// Why a program stopped early.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Failed(String),
    /// It wanted this, and met a value of another kind. A program that checks never may.
    Stuck(String),
    TooLong,
}

type Outcome<T> = Result<T, Ending>;

fn stuck<T>(wanted: &str) -> Outcome<T> {
    Err(Ending::Stuck(wanted.to_owned()))
}

pub struct Meaning {
    pub output: String,
    pub ending: Option<Ending>,
    pub warnings: String,
    /// The text of each file that it leaves.
    pub files: BTreeMap<String, String>,
    /// What the calls of its exports go on to print, and why they stop.
    pub calls: (String, Option<Ending>),
    pub steps: usize,
    /// The most calls in progress at once, tail calls included.
    pub deepest: usize,
}

pub fn evaluate(program: &Program) -> Meaning {
    stacker::grow(STACK_BYTES, || {
        let (mut machine, mut public) = (Machine::new(program.most_steps), Environment::default());
        let ending = machine.modules(&program.modules, true, &mut public).err();
        let (output, steps) = (std::mem::take(&mut machine.output), program.most_steps - machine.budget);
        let mut calls = program.calls.iter().filter(|_| ending.is_none());
        let stop = calls.try_for_each(|call| machine.eval(call, &public).map(drop)).err();
        let Machine { output: noted, warnings, files, deepest, .. } = machine;
        Meaning { output, ending, warnings, files, calls: (noted, stop), steps, deepest }
    })
}

/// What a REPL prints for the main module's entries, and how many of them fail. `None` if one
/// fails to define what later entries need, or takes too long.
pub fn evaluate_entries(program: &Program) -> Option<(String, usize)> {
    stacker::grow(STACK_BYTES, || {
        let (mut machine, mut scope, mut failures) = (Machine::new(program.most_steps), Environment::default(), 0);
        let (main, imported) = program.modules.split_last()?;
        machine.modules(imported, false, &mut scope).ok()?;
        for entry in main.chunk_by(|_, next| next.continues_entry) {
            let stop = entry
                .iter()
                .enumerate()
                .find_map(|(index, item)| Some((index, machine.item(item, true, &mut scope).err()?)));
            let is_missed = |item: &Item| item.binder.is_some() && !item.is_doomed;
            match stop {
                None => {}
                Some((index, Ending::Failed(_))) if !entry[index..].iter().any(is_missed) => failures += 1,
                Some((_, Ending::Stuck(wanted))) => panic!("stuck for want of {wanted}:\n{}", program.entries()),
                Some(_) => return None,
            }
        }
        Some((machine.output, failures))
    })
}
