//! Rewrites of the core. None changes what a program prints, the order of its effects, or where and
//! why it fails. Only the list of calls that led there can differ, in which of them count as tail calls.

mod contify;
mod fold;
mod inline;
mod loops;
mod prune;
mod refine;
mod simplify;
mod thread;
mod unbox;
mod under_constructor;

use super::Program;
use super::verify::verify_after;

/// What the optimiser is working towards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Only what the language promises: tail calls become loops, and dead code goes.
    Unoptimized,
    /// Speed, but the user's own named functions and constants stay, for people to read.
    Readable,
    /// Speed alone.
    Fast,
    /// Speed, for a target that cannot change data: recursion under a constructor stays as it is.
    Immutable,
}

/// Inlining can expose a tail call or a short-lived tuple, and removing those can allow more.
const MOST_ROUNDS: usize = 3;

pub fn optimize(mut program: Program, goal: Goal) -> Program {
    let make_loops = |program: &mut Program| loops::make_loops(program, goal);
    run("loops", &mut program, make_loops);
    let mut usage = run("prune", &mut program, prune::prune);
    if goal == Goal::Unoptimized {
        return program;
    }
    for round in 1..=MOST_ROUNDS {
        run("simplify", &mut program, |program| *program = simplify::simplify(std::mem::take(program), &usage, goal));
        run("prune", &mut program, prune::prune);
        if round == MOST_ROUNDS {
            break;
        }
        let has_looped = run("loops", &mut program, make_loops);
        // In JavaScript the new joins would be labelled blocks, which read badly.
        let has_threaded = goal == Goal::Fast && run("thread", &mut program, thread::thread_jumps);
        if !(has_looped | has_threaded | run("unbox", &mut program, unbox::unbox)) {
            break;
        }
        usage = run("prune", &mut program, prune::prune);
    }
    program
}

fn run<T>(name: &str, program: &mut Program, pass: impl FnOnce(&mut Program) -> T) -> T {
    let outcome = pass(program);
    verify_after(name, program);
    outcome
}
