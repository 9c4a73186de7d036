//! Rewrites of the core. None changes what a program prints, the order of its effects, or how it
//! fails.

mod contify;
mod fold;
mod inline;
mod loops;
mod prune;
mod simplify;
mod unbox;
mod under_constructor;

use super::Program;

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
    loops::make_loops(&mut program, goal);
    let mut usage = prune::prune(&mut program);
    if goal == Goal::Unoptimized {
        return program;
    }
    for round in 1..=MOST_ROUNDS {
        program = simplify::simplify(program, &usage, goal);
        prune::prune(&mut program);
        if round == MOST_ROUNDS || !(loops::make_loops(&mut program, goal) | unbox::unbox(&mut program)) {
            break;
        }
        usage = prune::prune(&mut program);
    }
    program
}
