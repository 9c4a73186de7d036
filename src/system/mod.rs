//! What the command line needs of the system that it runs on. As a process it asks the operating
//! system, and as WebAssembly the JavaScript that has started it.

#[cfg(not(target_family = "wasm"))]
mod process;
#[cfg(not(target_family = "wasm"))]
mod signals;
#[cfg(target_family = "wasm")]
mod wasm;

use std::path::Path;
use std::time::Duration;

#[cfg(target_family = "wasm")]
pub use self::wasm::*;
#[cfg(not(target_family = "wasm"))]
pub use self::{process::*, signals::*};

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    /// A device or a pipe; in a listing, also a link.
    Other,
}

/// Of what a path leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Metadata {
    pub kind: Kind,
    pub length: u64,
    /// Since 1970.
    pub modified: Option<Duration>,
    pub is_read_only: bool,
}

pub fn kind_of(path: &Path) -> Option<Kind> {
    metadata(path).map(|metadata| metadata.kind)
}

pub fn is_file(path: &Path) -> bool {
    kind_of(path) == Some(Kind::File)
}

pub fn is_folder(path: &Path) -> bool {
    kind_of(path) == Some(Kind::Folder)
}
