//! The rewrites of the core that follow the optimiser when the target is JavaScript.

mod callbacks;
mod curry;
mod sink;

pub use curry::MOST_NESTED_FUNCTIONS;

use crate::ir::Program;

pub fn for_javascript(program: Program) -> Program {
    sink::sink(curry::curry(program))
}
