//! `--watch`. It polls, which also sees editors that replace a file, files that do not exist yet,
//! and folders mounted into a container, where notifications are unreliable.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use super::Outcome;
use super::console::Console;
use crate::disk::Disk;
use crate::driver::Files;

const INTERVAL: Duration = Duration::from_millis(100);

/// What changes when a file does; `None` if there is no such file.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// The disk, noting the state of each file just before it is read, so that no edit is missed.
#[derive(Default)]
struct Watched(Mutex<Vec<(PathBuf, Stamp)>>);

impl Files for Watched {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.to_owned(), stamp(path)));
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
            std::thread::sleep(pause);
            let started = Instant::now();
            if stamps.iter().any(|(path, old)| stamp(path) != *old) || listing() != listed {
                break;
            }
            // In a large tree, looking takes at most a tenth of the time.
            pause = INTERVAL.max(10 * started.elapsed());
        }
        console.tell("\n");
    }
}
