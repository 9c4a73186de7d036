//! Writes diagnostics in the format that was asked for.

use std::io;

use super::console::Console;
use super::{Outcome, Status};
use crate::diagnostic::format::{self, Unreadable};
use crate::diagnostic::{Diagnostic, Severity};
use crate::disk::path_in_repository;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With the source, on standard error
    #[default]
    Human,
    /// One line each, on standard error
    Short,
    /// One JSON document, on standard output
    Json,
    /// GitHub Actions annotations, on standard output
    Github,
    /// SARIF 2.1.0, on standard output
    Sarif,
}

#[derive(clap::Args)]
pub struct FormatArgument {
    /// How to report errors and warnings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl Format {
    pub fn uses_standard_output(self) -> bool {
        matches!(self, Self::Json | Self::Github | Self::Sarif)
    }
}

/// The formats for people are written as they come, and the others as one document at the end.
pub struct Report {
    console: Console,
    format: Format,
    diagnostics: Vec<Diagnostic>,
    unreadable: Vec<Unreadable>,
}

impl Report {
    pub fn new(console: Console, format: Format) -> Self {
        Self { console, format, diagnostics: Vec::new(), unreadable: Vec::new() }
    }

    pub fn add(&mut self, diagnostics: Vec<Diagnostic>, unreadable: Vec<Unreadable>) {
        let colour = self.console.colours(&io::stderr());
        for diagnostic in &diagnostics {
            match self.format {
                Format::Human => self.console.tell(&format::human(diagnostic, colour)),
                Format::Short => self.console.tell(&format::short(diagnostic)),
                Format::Json | Format::Github | Format::Sarif => {}
            }
        }
        unreadable.iter().for_each(|file| _ = self.console.trouble(file));
        self.diagnostics.extend(diagnostics);
        self.list_unreadable(unreadable);
    }

    /// Adds to the document alone, for a caller that has its own words for people.
    pub fn list_unreadable(&mut self, unreadable: Vec<Unreadable>) {
        self.unreadable.extend(unreadable);
    }

    /// Ends the report with one more diagnostic, and the command with `status`.
    pub fn end_with(&mut self, diagnostic: Diagnostic, status: Status) -> Outcome {
        self.add(vec![diagnostic], Vec::new());
        self.finish().map(|()| status)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity).count()
    }

    pub fn errors(&self) -> usize {
        self.count(Severity::Error)
    }

    pub fn unreadable(&self) -> usize {
        self.unreadable.len()
    }

    pub fn status(&self) -> Status {
        match (self.unreadable(), self.errors()) {
            (1.., _) => Status::Trouble,
            (0, 1..) => Status::Rejected,
            (0, 0) => Status::Success,
        }
    }

    fn document(&self) -> String {
        match self.format {
            Format::Human | Format::Short => String::new(),
            Format::Json => format::json(&self.diagnostics, &self.unreadable),
            Format::Github => format::github(&self.diagnostics, &self.unreadable, path_in_repository),
            Format::Sarif => format::sarif(&self.diagnostics, &self.unreadable, path_in_repository),
        }
    }

    pub fn finish(&self) -> Outcome<()> {
        self.console.print(&self.document())
    }

    /// Finishes a report of warnings when standard output already holds the command's result.
    pub fn finish_aside(&self) {
        if !self.diagnostics.is_empty() {
            self.console.tell(&self.document());
        }
    }
}
