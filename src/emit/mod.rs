//! The back ends that write source code.

mod js;
mod type_level;

pub use js::{JavaScript, JavaScriptOptions, MapOptions, javascript};
pub use type_level::type_level;
