//! The operating system.

use std::ffi::OsString;
use std::fs::{self, File, FileType};
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant, UNIX_EPOCH};

use tempfile::TempPath;

use super::{Kind, Metadata, Stream};

/// With the command's own name first.
pub fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
}

static OWN_COMMAND: OnceLock<Vec<OsString>> = OnceLock::new();

/// For a command that runs inside another program, such as Python: the words that start it again.
pub fn set_own_command(words: Vec<OsString>) {
    _ = OWN_COMMAND.set(words);
}

pub fn own_command() -> io::Result<Vec<OsString>> {
    OWN_COMMAND.get().cloned().map_or_else(|| Ok(vec![std::env::current_exe()?.into()]), Ok)
}

/// A path from the command line, in the form that `Path` can take apart.
pub fn parse_path(given: PathBuf) -> PathBuf {
    given
}

pub fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name)
}

pub fn is_terminal(stream: Stream) -> bool {
    match stream {
        Stream::Output => io::stdout().is_terminal(),
        Stream::Error => io::stderr().is_terminal(),
    }
}

pub fn writer(stream: Stream) -> Box<dyn Write> {
    match stream {
        Stream::Output => Box::new(io::stdout().lock()),
        Stream::Error => Box::new(io::stderr().lock()),
    }
}

pub fn input() -> impl BufRead {
    io::stdin().lock()
}

/// At most `most` bytes of a file.
pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize + 1);
    file.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

fn kind(kind: FileType) -> Kind {
    match kind {
        _ if kind.is_file() => Kind::File,
        _ if kind.is_dir() => Kind::Folder,
        _ => Kind::Other,
    }
}

pub fn metadata(path: &Path) -> Option<Metadata> {
    path.metadata().ok().map(|found| Metadata {
        kind: kind(found.file_type()),
        length: found.len(),
        modified: found.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()),
        is_read_only: found.permissions().readonly(),
    })
}

/// Absolute, and without links.
pub fn real_path(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

/// Where a link points, which need not exist.
pub fn follow_link(path: &Path) -> Option<PathBuf> {
    Some(path.parent()?.join(path.read_link().ok()?))
}

/// The stream of this process that writes to the same file, pipe or device.
#[cfg(unix)]
pub fn standard_stream(path: &Path) -> Option<Stream> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let found = path.metadata().ok()?;
    let is_same = |descriptor: BorrowedFd| {
        let own = descriptor.try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
        own.is_ok_and(|own| own.ino() != 0 && (own.dev(), own.ino()) == (found.dev(), found.ino()))
    };
    is_same(io::stdout().as_fd()).then_some(Stream::Output).or(is_same(io::stderr().as_fd()).then_some(Stream::Error))
}

#[cfg(not(unix))]
pub fn standard_stream(_path: &Path) -> Option<Stream> {
    None
}

/// Fails if a file may not be written to. It changes nothing.
pub fn open_to_write(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path).map(drop)
}

pub fn list(folder: &Path) -> io::Result<Vec<(OsString, Kind)>> {
    let describe = |entry: fs::DirEntry| (entry.file_name(), entry.file_type().map_or(Kind::Other, kind));
    fs::read_dir(folder)?.map(|entry| entry.map(describe)).collect()
}

pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::write(path, bytes)
}

pub fn make_folders(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

pub fn remove(file: &Path) -> io::Result<()> {
    fs::remove_file(file)
}

/// A file that is removed unless it takes the place of another. It is closed, since there may be thousands.
pub struct Staged(TempPath);

impl Staged {
    /// It is in `folder`, with the permissions of `target` if that exists, and its owner if that is allowed.
    pub fn new(folder: &Path, target: &Path, bytes: &[u8]) -> io::Result<Self> {
        let mut file = tempfile::Builder::new().prefix(".lambdac-").make_in(folder, |path| File::create_new(path))?;
        if let Ok(existing) = target.metadata() {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                _ = fchown(file.as_file(), Some(existing.uid()), Some(existing.gid()));
            }
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_data().map(|()| Self(file.into_temp_path()))
    }

    pub fn replace(self, target: &Path) -> io::Result<()> {
        self.0.persist(target).map_err(|failure| failure.error)
    }
}

/// Runs Node to its end on `input`, and gives what it wrote to standard output and to standard error.
pub fn run_node(arguments: &[&str], input: &[u8]) -> io::Result<(String, String)> {
    let mut command = Command::new("node");
    let mut node =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let pipe = node.stdin.take();
    let output = std::thread::scope(|scope| {
        // If Node ends before it has read all, its standard error says why.
        scope.spawn(move || pipe.map(|mut pipe| pipe.write_all(input)));
        node.wait_with_output()
    })?;
    Ok((String::from_utf8_lossy(&output.stdout).into_owned(), String::from_utf8_lossy(&output.stderr).into_owned()))
}

pub fn sleep(pause: Duration) {
    std::thread::sleep(pause);
}

/// Also gives how long it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}
