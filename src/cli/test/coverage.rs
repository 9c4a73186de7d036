//! The flags of `lambdac test` for coverage, and its reports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cli::console::Console;
use crate::cli::input::path_parser;
use crate::cli::report::{Format, Report};
use crate::cli::{Outcome, Status};
use crate::diagnostic::format::coverage::{self, FileCoverage, Share};
use crate::disk::{self, Disk};
use crate::driver::{Coverage, Files, Tested, describe_io_error};
use crate::source::Language;
use crate::types::Module;

#[derive(clap::Args)]
pub struct CoverageArguments {
    /// Show which functions and branches the tests have run
    #[arg(long)]
    coverage: bool,
    /// Measure coverage, and write it to FILE in the LCOV format; `-` is standard output
    #[arg(long, value_name = "FILE", value_parser = path_parser())]
    lcov: Option<PathBuf>,
    /// Measure coverage, and exit with status 1 if it is below PERCENT
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    min_coverage: Option<f64>,
}

fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|percent| (0.0..=100.0).contains(percent)).ok_or("it must be a number from 0 to 100")
}

impl CoverageArguments {
    pub fn is_on(&self) -> bool {
        self.coverage || self.lcov.is_some() || self.min_coverage.is_some()
    }

    /// Refuses an `--lcov` that would spoil something. `sources` are the files that have been read.
    pub fn check_destination(&self, sources: &[PathBuf], format: Format, console: Console) -> Outcome<()> {
        let Some(path) = &self.lcov else { return Ok(()) };
        if path == Path::new("-") {
            let taken = || console.trouble("this --format writes to standard output, so --lcov needs a file");
            return if format.uses_standard_output() { Err(taken()) } else { Ok(()) };
        }
        let target = Disk.identify(path);
        let is_read = sources.iter().any(|source| Disk.identify(source) == target);
        if is_read || Language::of_path(path).or(Language::of_path(&target)).is_some() {
            return Err(console.trouble(format_args!("refusing to write over the source file {}", path.display())));
        }
        Ok(())
    }

    pub fn measure(&self, roots: &[Arc<Module>]) -> Coverage {
        if self.is_on() { Coverage::of(roots) } else { Coverage::default() }
    }

    /// Adds up the counts of `runs`, also for the JSON document.
    pub fn add_up(
        &self,
        measured: &Coverage,
        runs: &[Tested],
        format: Format,
        report: &mut Report,
    ) -> Vec<FileCoverage> {
        let files = measured.files(runs);
        report.coverage = (self.is_on() && format == Format::Json).then(|| coverage::json(&files));
        files
    }

    /// Shows the table, writes the LCOV file, and gives the status that coverage alone calls for.
    pub fn conclude(&self, files: &[FileCoverage], console: Console) -> Outcome {
        if !self.is_on() {
            return Ok(Status::Success);
        }
        console.tell(&format!("\n{}", coverage::table(files)));
        match self.lcov.as_deref() {
            Some(path) if path == Path::new("-") => console.print(&coverage::lcov(files))?,
            Some(path) => {
                disk::write_atomically(&[(path, coverage::lcov(files).as_bytes())]).map_err(|(_, error)| {
                    console.trouble(format_args!("cannot write {}: {}", path.display(), describe_io_error(&error)))
                })?
            }
            None => {}
        }
        let share = Share::overall(files);
        let Some(least) = self.min_coverage.filter(|&least| share.percent() < least) else {
            return Ok(Status::Success);
        };
        console.tell(&format!("Coverage is {}, below the minimum of {least}%.\n", share.rounded()));
        Ok(Status::Rejected)
    }
}
