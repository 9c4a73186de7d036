//! Source text and positions in it.
//!
//! Bytes become a [`SourceFile`] once, in [`SourceFile::decode`]. From then on the text is UTF-8
//! with `\n` line endings, and a [`Span`] is a range of byte offsets into it.

mod decode;
mod file;
mod language;
mod path;
mod span;
mod uri;

pub use decode::{DecodeError, Encoding, LineEnding, decode_data};
pub use file::{Position, SourceFile};
pub use language::{Language, is_latex_contents};
pub use path::{relative_path, tidy_path};
pub use span::Span;
pub use uri::{path_to_uri, uri_to_path};
