//! `lambdac fmt`.

use std::path::Path;
use std::sync::Arc;

use super::console::Console;
use super::input::Paths;
use super::report::{Format, Report};
use super::{Outcome, Status};
use crate::diagnostic::counted;
use crate::diagnostic::format::{Unreadable, printable};
use crate::disk::{Disk, write_atomically};
use crate::driver::{Root, describe_io_error};
use crate::format::{self, Refusal};
use crate::source::{Language, SourceFile};
use crate::system::{self, Stream};

const LANGUAGES: &[Language] = &[Language::Lambda];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Paths,
    /// Change nothing: print a diff, and exit with status 1 if there is one
    #[arg(long)]
    check: bool,
}

struct Run {
    console: Console,
    report: Report,
    only_checks: bool,
    files: usize,
    changed: usize,
}

pub fn fmt(arguments: &Arguments, console: Console) -> Outcome {
    system::catch_signals();
    let (roots, unreadable) = arguments.input.roots(console, LANGUAGES)?;
    if roots.is_empty() && unreadable.is_empty() {
        return Err(arguments.input.nothing_found(console, LANGUAGES));
    }
    let report = Report::new(console, Format::Human);
    let mut run = Run { console, report, only_checks: arguments.check, files: 0, changed: 0 };
    run.report.add(Vec::new(), unreadable);
    let worst = roots.into_iter().filter_map(|root| run.format(root).err()).max();
    if run.files > 0 && arguments.input.are_files() {
        let verb = if arguments.check { "Would reformat" } else { "Reformatted" };
        console.tell(&format!("{verb} {} of {}.\n", run.changed, counted(run.files, "file")));
    }
    Ok(run.report.status().max(worst.unwrap_or(Status::Success)))
}

impl Run {
    fn format(&mut self, root: Root) -> Outcome<()> {
        let target = root.bytes.is_none().then(|| root.path.clone());
        let file = Arc::new(self.read(root)?);
        let text = format::format(&file).map_err(|refusal| self.refuse(&file, refusal))?;
        let is_changed = text != file.text;
        self.files += 1;
        match target {
            None if !self.only_checks => return self.print(&file, &text),
            _ if !is_changed => return Ok(()),
            Some(path) if !self.only_checks => self.write(&path, &file.encode(&text))?,
            _ => self.console.print(&self.diff(&file, &text))?,
        }
        self.changed += 1;
        if self.only_checks { Err(Status::Rejected) } else { Ok(()) }
    }

    fn read(&mut self, root: Root) -> Outcome<SourceFile> {
        let file = root.name.clone();
        root.read(&Disk).map_err(|reason| self.console.trouble(Unreadable { file, reason }))
    }

    fn refuse(&mut self, file: &SourceFile, refusal: Refusal) -> Status {
        let reason = match refusal {
            Refusal::Syntax(diagnostics) => {
                self.report.add(diagnostics, Vec::new());
                return Status::Rejected;
            }
            Refusal::OtherLanguage => format!("`fmt` does not apply to {} programs", file.language.name()),
            Refusal::Unfaithful => format::UNFAITHFUL.to_owned(),
        };
        self.console.trouble(format_args!("cannot format {}: {reason}", file.name))
    }

    /// A pipe gets the very bytes that the file would; a terminal gets text that is safe to show.
    fn print(&self, file: &SourceFile, text: &str) -> Outcome<()> {
        if system::is_terminal(Stream::Output) {
            self.console.print(&printable(text))
        } else {
            self.console.print_bytes(&file.encode(text))
        }
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Outcome<()> {
        let is_read_only = system::metadata(path).is_some_and(|metadata| metadata.is_read_only);
        let written = if is_read_only {
            Err("it is read-only".to_owned())
        } else {
            write_atomically(&[(path, bytes)]).map_err(|(_, error)| describe_io_error(&error))
        };
        written.map_err(|reason| self.console.trouble(format_args!("cannot write {}: {reason}", path.display())))
    }

    fn diff(&self, file: &SourceFile, text: &str) -> String {
        let diff = format::changes(&file.text, text).unified_diff().header(&file.name, &file.name).to_string();
        let colours = self.console.colours(Stream::Output);
        let paint = |line: &str| match line.chars().next() {
            Some('-') if colours => format!("\x1B[31m{line}\x1B[0m\n"),
            Some('+') if colours => format!("\x1B[32m{line}\x1B[0m\n"),
            _ => format!("{line}\n"),
        };
        printable(&diff).lines().map(paint).collect()
    }
}
