//! The operations that each back end provides. `table` declares each of them once.

mod columns;
mod evaluate;
mod table;

pub use self::columns::{Charge, Effect};
pub use self::table::Primitive;
