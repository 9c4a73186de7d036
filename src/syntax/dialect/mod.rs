//! What the front ends of Toc and TLTSS share: their tokens, the diagnosis of a syntax error, and
//! short ways to write the tree of the lambda program that they are lowered to.
//!
//! Neither language has `'` in a name. So a lowering puts one in each name that it makes up, and in
//! each name of its support module, and no name of the user's can clash with those.

mod lexer;
mod mistake;
mod writer;

pub use lexer::Token;
pub use mistake::{Input, ParseError};
pub use writer::Writer;
