//! Files as the server sees them: drafts over buffers over the disk.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::buffer::{Buffer, Fingerprint, identify};
use crate::disk::Disk;
use crate::driver::Files;

/// Contents to try in place of some files, by their [`identify`]ed paths.
pub type Drafts = FxHashMap<PathBuf, Vec<u8>>;

pub struct Overlay<'w> {
    buffers: &'w BTreeMap<String, Buffer>,
    drafts: &'w Drafts,
    from_disk: Mutex<Vec<(PathBuf, Fingerprint)>>,
}

impl<'w> Overlay<'w> {
    pub fn new(buffers: &'w BTreeMap<String, Buffer>, drafts: &'w Drafts) -> Self {
        Self { buffers, drafts, from_disk: Mutex::default() }
    }

    /// What the disk gave for each file that is not open.
    pub fn into_fingerprints(self) -> Vec<(PathBuf, Fingerprint)> {
        self.from_disk.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let identity = identify(path);
        let open = || self.buffers.values().find(|buffer| buffer.identity == identity);
        if let Some(bytes) =
            self.drafts.get(&identity).cloned().or_else(|| open().map(|open| open.bytes_of(&open.file.text)))
        {
            return Ok(bytes);
        }
        let contents = read_saved(path);
        let seen = (path.to_owned(), fingerprint(&contents));
        self.from_disk.lock().unwrap_or_else(PoisonError::into_inner).push(seen);
        contents
    }

    fn identify(&self, path: &Path) -> PathBuf {
        identify(path)
    }
}

fn read_saved(path: &Path) -> io::Result<Vec<u8>> {
    // Reading a pipe or a device could wait for ever, or take the client's messages.
    if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    Disk.read(path)
}

fn fingerprint(contents: &io::Result<Vec<u8>>) -> Fingerprint {
    let mut hasher = DefaultHasher::new();
    hasher.write(contents.as_ref().ok()?);
    Some(hasher.finish())
}

pub fn fingerprint_on_disk(path: &Path) -> Fingerprint {
    fingerprint(&read_saved(path))
}
