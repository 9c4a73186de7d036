//! The back ends that write source code.

mod js;
mod type_level;

pub use js::{
    JavaScript, JavaScriptOptions, MapOptions, SHARED, entry_path, for_javascript, javascript, javascript_files,
};
pub use type_level::type_level;
