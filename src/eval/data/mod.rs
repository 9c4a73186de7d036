//! The built-in kinds of data. Each file adds the operations on one kind to the heap.

pub mod array;
pub mod date;
pub mod dict;
pub mod digest;
pub mod number;
mod order;
mod sort;
pub mod string;
