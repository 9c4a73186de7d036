//! The files that a running program reads and writes. `emit/js/runtime/files.js` does the same for built programs,
//! and gives the same reasons for a failure.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::eval::NO_FILES;
use crate::system::{self, Kind, Metadata, Staged};

/// How many links in a row Linux follows.
const MOST_LINKS: usize = 40;

/// The system's own words differ between hosts, so they are not passed on.
fn reason(error: &io::Error, missing: &'static str) -> &'static str {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => missing,
        ErrorKind::IsADirectory => "it is a folder",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => "permission denied",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => "there is no room for it",
        ErrorKind::Unsupported => NO_FILES,
        _ => "the system refused",
    }
}

/// All of a file, or as much as shows that it has more than `most` bytes.
pub fn read_data(path: &Path, most: usize) -> Result<Vec<u8>, &'static str> {
    // Windows would say that permission is denied.
    let read =
        if system::is_folder(path) { Err(ErrorKind::IsADirectory.into()) } else { system::read(path, most as u64 + 1) };
    read.map_err(|error| reason(&error, "no such file"))
}

/// Replaces a file whole or not at all. A stream cannot be replaced, and is written to.
pub fn write_data(path: &Path, bytes: &[u8]) -> Result<(), &'static str> {
    let found = system::metadata(path);
    let is_descriptor = ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder));
    let written = match (system::standard_stream(path), found.map(|found| found.kind)) {
        // Even if the stream leads to a plain file, what has been printed there must stay.
        (Some(stream), _) => {
            let mut writer = system::writer(stream);
            writer.write_all(bytes).and_then(|()| writer.flush())
        }
        (_, Some(Kind::Folder)) => Err(ErrorKind::IsADirectory.into()),
        (_, kind) if kind == Some(Kind::Other) || is_descriptor => system::write(path, bytes),
        _ => replace(path, bytes, found),
    };
    written.map_err(|error| reason(&error, "no such folder"))
}

fn replace(path: &Path, bytes: &[u8], old: Option<Metadata>) -> io::Result<()> {
    // Renaming asks only for the right to change the folder.
    match old {
        Some(old) if old.is_read_only => return Err(ErrorKind::PermissionDenied.into()),
        Some(_) => system::open_to_write(path)?,
        None => {}
    }
    // A link stays, even if it leads to no file yet.
    let links = std::iter::successors(Some(path.to_owned()), |link| system::follow_link(link));
    let Some((..=MOST_LINKS, target)) = links.enumerate().take(MOST_LINKS + 2).last() else {
        return Err(ErrorKind::Other.into());
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    system::uninterrupted(|| Staged::new(folder, &target, bytes)?.replace(&target))
}
