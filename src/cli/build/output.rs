//! The files that a build leaves on the disk.

use std::io;
use std::path::{Path, PathBuf};

use crate::cli::console::Console;
use crate::cli::{Outcome, Status};
use crate::diagnostic::format::printable;
use crate::disk::{self, Disk};
use crate::driver::{Built, Files, describe_io_error};
use crate::emit::SHARED;
use crate::source::Language;
use crate::system;

#[derive(Default)]
pub struct Outputs {
    folders: Vec<PathBuf>,
    /// Each after those that it needs, so that whatever watches it finds them ready.
    files: Vec<(PathBuf, String)>,
    /// What an earlier build may have left, and this one does not have.
    obsolete: Vec<PathBuf>,
}

impl Outputs {
    pub fn of_module(path: &Path, built: Built) -> Self {
        let mut outputs = Self::default();
        outputs.add(path.to_owned(), built);
        outputs
    }

    pub fn in_folder(folder: &Path, modules: Vec<(String, Built)>) -> Self {
        let (mut outputs, shared) = (Self::default(), folder.join(SHARED));
        outputs.folders.push(if modules.len() > 1 { shared.clone() } else { folder.to_owned() });
        modules.into_iter().for_each(|(path, built)| outputs.add(folder.join(path), built));
        // With one entry, the folder may hold another build, whose shared files are not ours to remove.
        if outputs.folders.contains(&shared) {
            let is_built =
                |path: &PathBuf| [".mjs", ".mjs.map"].iter().any(|end| path.to_string_lossy().ends_with(end));
            let present =
                system::list(&shared).into_iter().flatten().map(|(name, _)| shared.join(name)).filter(is_built);
            let unneeded: Vec<_> = present.filter(|path| outputs.files.iter().all(|(own, _)| own != path)).collect();
            outputs.obsolete.extend(unneeded);
        }
        outputs
    }

    fn add(&mut self, path: PathBuf, built: Built) {
        let declarations = match path.extension().and_then(|extension| extension.to_str()) {
            Some("mjs") => Some(path.with_extension("d.mts")),
            Some("js") => Some(path.with_extension("d.ts")),
            _ => None,
        };
        match (declarations, built.declarations) {
            (Some(path), Some(text)) => self.files.push((path, text)),
            (path, _) => self.obsolete.extend(path),
        }
        self.files.extend(built.source_map.map(|map| (path.with_added_extension("map"), map)));
        self.files.push((path, built.code));
    }

    /// Names each file that is not as this build would leave it.
    pub fn check(&self, console: Console) -> Status {
        let differing = self
            .files
            .iter()
            .filter(|(path, text)| !system::read(path, text.len() as u64 + 1).is_ok_and(|old| old == text.as_bytes()));
        let stale: Vec<_> =
            differing.map(|(path, _)| path).chain(self.obsolete.iter().filter(|path| system::is_file(path))).collect();
        for path in &stale {
            console.tell(&format!("{} is out of date.\n", printable(&path.to_string_lossy())));
        }
        if stale.is_empty() { Status::Success } else { Status::Rejected }
    }

    pub fn write(&self, console: Console, sources: &[PathBuf]) -> Outcome<()> {
        let sources: Vec<PathBuf> = sources.iter().map(|source| Disk.identify(source)).collect();
        let is_source = |path: &Path| {
            let target = Disk.identify(path);
            Language::of_path(path).or(Language::of_path(&target)).is_some() || sources.contains(&target)
        };
        if let Some((path, _)) = self.files.iter().find(|(path, _)| is_source(path)) {
            return Err(console.trouble(format_args!("refusing to write over the source file {}", path.display())));
        }
        let cannot = |verb, path: &Path, error: io::Error| {
            console.trouble(format_args!("cannot {verb} {}: {}", path.display(), describe_io_error(&error)))
        };
        self.folders
            .iter()
            .try_for_each(|folder| system::make_folders(folder).map_err(|error| cannot("make", folder, error)))?;
        let files: Vec<(&Path, &[u8])> = self.files.iter().map(|(path, text)| (&**path, text.as_bytes())).collect();
        disk::write_atomically(&files).map_err(|(path, error)| cannot("write", path, error))?;
        let mut obsolete = self.obsolete.iter().filter(|path| system::is_file(path) && !is_source(path));
        obsolete.try_for_each(|path| system::remove(path).map_err(|error| cannot("remove", path, error)))
    }
}
