//! Writes diagnostics in the format that was asked for.

use super::console::Console;
use super::{Outcome, Status};
use crate::diagnostic::format::{self, TestRecord, Unreadable};
use crate::diagnostic::{Diagnostic, Severity};
use crate::disk::path_in_repository;
use crate::system::Stream;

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
    /// Only for tests.
    #[value(skip)]
    Junit,
}

#[derive(clap::Args)]
pub struct FormatArgument {
    /// How to report errors and warnings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl Format {
    pub fn uses_standard_output(self) -> bool {
        !matches!(self, Self::Human | Self::Short)
    }
}

/// The formats for people are written as they come, and the others as one document at the end.
pub struct Report {
    console: Console,
    format: Format,
    diagnostics: Vec<Diagnostic>,
    unreadable: Vec<Unreadable>,
    tests: Option<Vec<TestRecord>>,
    /// The field of that name in the JSON document.
    pub coverage: Option<serde_json::Value>,
}

impl Report {
    pub fn new(console: Console, format: Format) -> Self {
        Self { console, format, diagnostics: Vec::new(), unreadable: Vec::new(), tests: None, coverage: None }
    }

    pub fn of_tests(console: Console, format: Format) -> Self {
        Self { tests: Some(Vec::new()), ..Self::new(console, format) }
    }

    pub fn add_tests(&mut self, tests: Vec<TestRecord>) {
        // JUnit has a place for a failure in its test.
        if self.format != Format::Junit {
            self.add(tests.iter().filter_map(|test| test.failure.clone()).collect(), Vec::new());
        }
        self.tests.get_or_insert_default().extend(tests);
    }

    pub fn add(&mut self, diagnostics: Vec<Diagnostic>, unreadable: Vec<Unreadable>) {
        let colour = self.console.colours(Stream::Error);
        for diagnostic in &diagnostics {
            match self.format {
                Format::Human => self.console.tell(&format::human(diagnostic, colour)),
                Format::Short => self.console.tell(&format::short(diagnostic)),
                Format::Json | Format::Github | Format::Sarif | Format::Junit => {}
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
        let failed = self.tests.iter().flatten().filter(|test| test.failure.is_some() && self.format == Format::Junit);
        self.count(Severity::Error) + failed.count()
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
            Format::Json => {
                format::json(&self.diagnostics, &self.unreadable, self.tests.as_deref(), self.coverage.as_ref())
            }
            Format::Junit => {
                let tests = self.tests.as_deref().unwrap_or_default();
                format::junit(tests, &self.diagnostics, &self.unreadable, path_in_repository)
            }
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
