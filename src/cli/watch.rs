//! `--watch`. It polls, which also sees editors that replace a file, files that do not exist yet,
//! and folders mounted into a container, where notifications are unreliable.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::Outcome;
use super::console::Console;
use crate::disk::Disk;
use crate::driver::Files;
use crate::system::{self, Metadata};

const INTERVAL: Duration = Duration::from_millis(100);

/// The disk, noting the state of each file just before it is read, so that no edit is missed.
#[derive(Default)]
struct Watched(Mutex<Vec<(PathBuf, Option<Metadata>)>>);

impl Files for Watched {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.to_owned(), system::metadata(path)));
        Disk.read(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }
}

/// Runs `round`, and again whenever a file that it read, or the `listing`, changes.
pub fn watch(console: Console, listing: impl Fn() -> Vec<PathBuf>, round: impl Fn(&dyn Files) -> Outcome) -> ! {
    loop {
        let (listed, watched) = (listing(), Watched::default());
        // A round reports its own trouble, which the next edit may mend.
        _ = round(&watched);
        console.tell("Watching for changes; press Ctrl-C to stop.\n");
        let stamps = watched.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut pause = INTERVAL;
        loop {
            system::sleep(pause);
            let (has_changed, taken) = system::timed(|| {
                stamps.iter().any(|(path, old)| system::metadata(path) != *old) || listing() != listed
            });
            if has_changed {
                break;
            }
            // In a large tree, looking takes at most a tenth of the time.
            pause = INTERVAL.max(10 * taken);
        }
        console.tell("\n");
    }
}
