//! `lambdac doc`.

mod folder;

use std::path::PathBuf;
use std::sync::Arc;

use super::console::Console;
use super::input::{Paths, path_parser};
use super::report::{Format, Report};
use super::{Outcome, Status};
use crate::diagnostic::counted;
use crate::diagnostic::format::printable;
use crate::disk::Disk;
use crate::source::Language;
use crate::types::Module;
use crate::{driver, reference};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Paths,
    /// The folder for the pages
    #[arg(short, long, value_name = "DIR", value_parser = path_parser())]
    output: PathBuf,
    /// Write the library's pages: alone, or beside those of each PATH
    #[arg(long)]
    library: bool,
}

pub fn doc(arguments: &Arguments, console: Console) -> Outcome {
    let is_library_alone = arguments.library && arguments.input.paths.is_empty() && arguments.input.are_files();
    let modules = if is_library_alone { Vec::new() } else { public_modules(&arguments.input, console)? };
    let site = reference::site(&modules, arguments.library);
    folder::write(&arguments.output, &site.files, console)?;
    let index = arguments.output.join(reference::INDEX);
    let (written, index) = (counted(site.modules, "module"), index.to_string_lossy());
    console.tell(&format!("Wrote the pages of {written}; start at {}.\n", printable(&index)));
    Ok(Status::Success)
}

/// The checked modules that have something public.
fn public_modules(input: &Paths, console: Console) -> Outcome<Vec<Arc<Module>>> {
    let (roots, mut unreadable) = input.roots(console, &[Language::Lambda])?;
    if roots.is_empty() && unreadable.is_empty() {
        return Err(input.nothing_found(console, &[Language::Lambda]));
    }
    let is_public = |module: &Module| module.tree.items.iter().any(|item| item.public);
    let loaded = driver::load(&Disk, roots, |module| is_public(module).then(|| Arc::clone(module)));
    unreadable.extend(loaded.unreadable);
    let mut report = Report::new(console, Format::Human);
    report.add(loaded.diagnostics, unreadable);
    let modules: Vec<_> = loaded.roots.into_iter().flatten().collect();
    match report.status() {
        Status::Success if modules.is_empty() => {
            Err(console.trouble("found nothing public; `pub` goes before a `let`, a `type` or an `alias`"))
        }
        Status::Success => Ok(modules),
        failure => Err(failure),
    }
}
