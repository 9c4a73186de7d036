//! The file system, for the front ends.

mod repository;
mod search;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use repository::path_in_repository;
pub use search::{is_latex_file, source_files};

use crate::driver::Files;
use crate::limits;
use crate::source::DecodeError;
use crate::system::{self, Kind, Staged};

/// Just past the limit on a file's size, since a stream may never end.
const MOST_READ: u64 = limits::FILE_BYTES as u64 + 1;

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if system::metadata(path).is_some_and(|found| found.length >= MOST_READ) {
            return Err(io::Error::other(DecodeError::TooLarge.to_string()));
        }
        system::read(path, MOST_READ)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        system::real_path(path).unwrap_or_else(|| path.to_owned())
    }
}

pub fn read_standard_input() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    system::input().take(MOST_READ).read_to_end(&mut bytes).map(|_| bytes)
}

/// Replaces each file whole. None is touched unless all the new contents could be written.
pub fn write_atomically<'p>(files: &[(&'p Path, &[u8])]) -> Result<(), (&'p Path, io::Error)> {
    let staged: Vec<_> = files
        .iter()
        .map(|&(path, bytes)| stage(path, bytes).map_err(|error| (path, error)))
        .collect::<Result<_, _>>()?;
    for (staged, &(path, bytes)) in staged.into_iter().zip(files) {
        let written = match staged {
            Some((temporary, target)) => temporary.replace(&target),
            None => system::write(path, bytes),
        };
        written.map_err(|error| (path, error))?;
    }
    Ok(())
}

/// A temporary file beside the target, with its permissions. `None` for a device or a pipe, which
/// must be written to rather than replaced.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(Staged, PathBuf)>> {
    match system::kind_of(path) {
        Some(Kind::Folder) => return Err(io::ErrorKind::IsADirectory.into()),
        Some(Kind::Other) => return Ok(None),
        Some(Kind::File) | None => {}
    }
    let target = Disk.identify(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !system::is_folder(folder) {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    Ok(Some((Staged::new(folder, &target, bytes)?, target)))
}
