//! Writes pages into a folder that may hold other files too.
//!
//! Each file ends in a stamp, with a checksum of its name and its text. Only a file whose stamp is right is ever
//! replaced or removed, so a copy of a page is safe, and so is one that has been edited.

use std::io;
use std::path::{Path, PathBuf};

use crate::cli::Outcome;
use crate::cli::console::Console;
use crate::disk;
use crate::driver::describe_io_error;
use crate::system::{self, Kind};

const EXTENSIONS: [&str; 3] = [".html", ".css", ".js"];

/// The last line of the file called `name`, after `text`. The checksum is FNV-1a, without the carriage
/// returns that Git may add.
fn stamp(name: &str, text: &str) -> String {
    let bytes = name.bytes().chain([0]).chain(text.bytes()).filter(|&byte| byte != b'\r');
    let sum = bytes.fold(0xCBF2_9CE4_8422_2325_u64, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
    let (open, close) = if name.ends_with(".html") { ("<!--", "-->") } else { ("/*", "*/") };
    format!("{open} Written by lambdac doc: {sum:016x} {close}")
}

fn is_stamped(path: &Path, name: &str) -> bool {
    let Some(length) = system::metadata(path).map(|found| found.length) else { return false };
    let Ok(Ok(contents)) = system::read(path, length).map(String::from_utf8) else { return false };
    let contents = contents.trim_end();
    let (text, last_line) = contents.split_at(contents.rfind('\n').map_or(0, |end| end + 1));
    last_line == stamp(name, text)
}

/// Writes each of `files`, a name and a text that ends in a line break, and removes the pages that are left over.
pub fn write(folder: &Path, files: &[(String, String)], console: Console) -> Outcome<()> {
    let cannot = |verb, path: &Path, error: io::Error| {
        console.trouble(format_args!("cannot {verb} {}: {}", path.display(), describe_io_error(&error)))
    };
    system::make_folders(folder).map_err(|error| cannot("make", folder, error))?;
    let (mut own, mut foreign) = (Vec::new(), Vec::new());
    for (name, kind) in system::list(folder).map_err(|error| cannot("read", folder, error))? {
        let (path, name) = (folder.join(&name), name.to_string_lossy().into_owned());
        if kind == Kind::File && EXTENSIONS.iter().any(|end| name.ends_with(end)) && is_stamped(&path, &name) {
            own.push((name, path));
        } else {
            foreign.push((name.to_lowercase(), path));
        }
    }
    // Some file systems take names that differ only in case for one.
    let folded: Vec<String> = files.iter().map(|(name, _)| name.to_lowercase()).collect();
    if let Some((_, path)) = foreign.iter().filter(|(name, _)| folded.contains(name)).min() {
        return Err(console.trouble(format_args!(
            "refusing to write over {}, which is not as `lambdac doc` wrote it; move it, or choose another folder",
            path.display()
        )));
    }
    // For the same reason a page whose name has changed in case goes first, or the new one would go with it.
    own.retain(|(name, _)| files.iter().all(|(new, _)| new != name));
    let (renamed, obsolete): (Vec<_>, Vec<_>) = own.iter().partition(|(name, _)| folded.contains(&name.to_lowercase()));
    let remove = |(_, path): &(String, PathBuf)| system::remove(path).map_err(|error| cannot("remove", path, error));
    renamed.into_iter().try_for_each(remove)?;

    let stamped: Vec<_> =
        files.iter().map(|(name, text)| (folder.join(name), format!("{text}{}\n", stamp(name, text)))).collect();
    let contents: Vec<(&Path, &[u8])> = stamped.iter().map(|(path, text)| (&**path, text.as_bytes())).collect();
    disk::write_atomically(&contents).map_err(|(path, error)| cannot("write", path, error))?;
    obsolete.into_iter().try_for_each(remove)
}
