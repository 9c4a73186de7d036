//! File paths as URIs, for the formats and protocols that want them.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn path_to_uri(path: &str) -> String {
    let slashed = path.replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(&slashed, ESCAPED).to_string();
    if Path::new(path).has_root() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}

/// The path that a `file:` URI names: `file:///path`, `file://localhost/path` or `file:/path`.
pub fn uri_to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let path = percent_decode_str(path).decode_utf8().ok().filter(|path| path.starts_with('/'))?;
    match (host.is_empty() || host.eq_ignore_ascii_case("localhost"), cfg!(windows)) {
        (true, false) => Some(path.as_ref().into()),
        (true, true) => Some(path.trim_start_matches('/').into()),
        (false, true) => Some(format!("//{host}{path}").into()),
        (false, false) => None,
    }
}
