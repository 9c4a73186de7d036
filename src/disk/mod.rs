//! The file system, for the front ends.

mod data;
mod repository;
mod search;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use data::{read_data, write_data};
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

/// Replaces each file whole. None is touched unless all the new contents could be written, and a signal
/// to end waits until no temporary file is left.
pub fn write_atomically<'p>(files: &[(&'p Path, &[u8])]) -> Result<(), (&'p Path, io::Error)> {
    // A device or a pipe must be written to rather than replaced. That can block, so a signal must not wait for it.
    let (streams, regular): (Vec<_>, Vec<_>) =
        files.iter().copied().partition(|(path, _)| system::kind_of(path) == Some(Kind::Other));
    system::uninterrupted(|| {
        let staged: Vec<_> = regular
            .iter()
            .map(|&(path, bytes)| stage(path, bytes).map_err(|error| (path, error)))
            .collect::<Result<_, _>>()?;
        staged
            .into_iter()
            .zip(regular)
            .try_for_each(|((temporary, target), (path, _))| temporary.replace(&target).map_err(|error| (path, error)))
    })?;
    streams.into_iter().try_for_each(|(path, bytes)| system::write(path, bytes).map_err(|error| (path, error)))
}

/// A temporary file beside the target, with its permissions; and the target's real path.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<(Staged, PathBuf)> {
    if system::is_folder(path) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let target = Disk.identify(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !system::is_folder(folder) {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    Ok((Staged::new(folder, &target, bytes)?, target))
}
