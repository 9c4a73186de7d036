//! The back ends that write source code.

mod js;

pub use js::{JavaScript, JavaScriptOptions, MapOptions, javascript};
