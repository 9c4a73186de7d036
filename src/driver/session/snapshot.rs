//! Files as they were when a session first read them. The machine holds values of the modules that
//! have run, so checking the session again must find the same modules, whatever is now on disk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::Files;

pub struct Snapshot<'f> {
    files: &'f dyn Files,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    identities: FxHashMap<PathBuf, PathBuf>,
    /// The bytes of each file, by the path that [`Files::identify`] gives.
    contents: FxHashMap<PathBuf, Vec<u8>>,
}

impl<'f> Snapshot<'f> {
    pub fn new(files: &'f dyn Files) -> Self {
        Self { files, seen: Mutex::default() }
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets the modules that have not run, so that they are read again and a mistake in one can be mended.
    pub fn forget_all_but(&self, kept: &FxHashSet<PathBuf>) {
        let Seen { identities, contents } = &mut *self.seen();
        identities.retain(|_, identity| kept.contains(identity));
        contents.retain(|identity, _| kept.contains(identity));
    }
}

impl Files for Snapshot<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let identity = self.identify(path);
        if let Some(bytes) = self.seen().contents.get(&identity) {
            return Ok(bytes.clone());
        }
        self.files.read(path).inspect(|bytes| _ = self.seen().contents.insert(identity, bytes.clone()))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.seen().identities.entry(path.to_owned()).or_insert_with(|| self.files.identify(path)).clone()
    }
}
