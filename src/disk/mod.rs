//! The file system, for the front ends.

mod repository;
mod search;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub use repository::path_in_repository;
pub use search::{is_latex_file, source_files};
use tempfile::NamedTempFile;

use crate::driver::Files;
use crate::limits;
use crate::source::DecodeError;

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        if length > limits::FILE_BYTES as u64 {
            return Err(io::Error::other(DecodeError::TooLarge.to_string()));
        }
        read_into(Vec::with_capacity(length as usize + 1), file)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Reads a stream up to just past the limit on a file's size, since it may never end.
pub fn read_source(stream: impl Read) -> io::Result<Vec<u8>> {
    read_into(Vec::new(), stream)
}

fn read_into(mut bytes: Vec<u8>, stream: impl Read) -> io::Result<Vec<u8>> {
    stream.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Replaces each file whole. None is touched unless all the new contents could be written.
pub fn write_atomically<'p>(files: &[(&'p Path, &[u8])]) -> Result<(), (&'p Path, io::Error)> {
    let staged: Vec<_> = files
        .iter()
        .map(|&(path, bytes)| stage(path, bytes).map_err(|error| (path, error)))
        .collect::<Result<_, _>>()?;
    for (staged, &(path, bytes)) in staged.into_iter().zip(files) {
        let written = match staged {
            Some((temporary, target)) => temporary.persist(target).map(drop).map_err(|failure| failure.error),
            None => fs::write(path, bytes),
        };
        written.map_err(|error| (path, error))?;
    }
    Ok(())
}

/// A temporary file beside the target, with its permissions. `None` for a device or a pipe, which
/// must be written to rather than replaced.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(existing) if !existing.is_file() => return Ok(None),
        _ => {}
    }
    let target = Disk.identify(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    let mut temporary = tempfile::Builder::new().prefix(".lambdac-").make_in(folder, |path| File::create_new(path))?;
    temporary.as_file_mut().write_all(bytes)?;
    existing.map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))?;
    temporary.as_file().sync_data()?;
    Ok(Some((temporary, target)))
}
