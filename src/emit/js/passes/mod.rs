//! The rewrites of the core that follow the optimiser when the target is JavaScript.

mod callbacks;
mod curry;
mod sink;

pub use curry::MOST_NESTED_FUNCTIONS;

use crate::ir::{Census, Program};

pub fn for_javascript(program: Program) -> Program {
    let (census, blocks) = (Census::new(&program), program.all_blocks());
    sink::sink(curry::curry(program, &census, &blocks), &census, &blocks)
}
