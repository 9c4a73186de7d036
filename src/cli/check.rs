//! `lambdac check`.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::console::Console;
use super::input::Paths;
use super::progress::with_progress;
use super::report::{Format, FormatArgument, Report};
use super::{Outcome, Status, watch};
use crate::diagnostic::format::printable;
use crate::diagnostic::{Severity, counted};
use crate::disk::{self, Disk};
use crate::driver::{self, Files};
use crate::source::Language;
use crate::types::Module;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Paths,
    /// Print the type of each top-level definition and expression
    #[arg(long)]
    types: bool,
    #[command(flatten)]
    report: FormatArgument,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Fail on advice too
    #[arg(long)]
    deny_advice: bool,
    /// Pass over LaTeX's .toc files even if they are named, as by a hook
    #[arg(long)]
    skip_latex: bool,
    /// Check again whenever a file changes
    #[arg(long)]
    watch: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn check(arguments: &Arguments, console: Console) -> Outcome {
    if arguments.types && arguments.report.format.uses_standard_output() {
        return Err(console.trouble("--types and this --format both write to standard output; use one of them"));
    }
    // WebAssembly has one thread.
    if let Some(jobs) = arguments.jobs.filter(|_| !cfg!(target_family = "wasm")) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(256)).use_current_thread();
        pool.build_global().map_err(|error| console.trouble(format_args!("cannot start threads: {error}")))?;
    }
    if !arguments.watch {
        return check_once(arguments, console, &Disk);
    }
    if !arguments.input.are_files() {
        return Err(console.trouble("--watch needs files to watch"));
    }
    let listing = || {
        arguments
            .input
            .roots(console, Language::ALL)
            .into_iter()
            .flat_map(|(roots, _)| roots)
            .map(|root| root.path)
            .collect()
    };
    watch::watch(console, listing, |files| check_once(arguments, console, files))
}

fn check_once(arguments: &Arguments, console: Console, files: &dyn Files) -> Outcome {
    let mut report = Report::new(console, arguments.report.format);
    let (mut roots, mut unreadable) = arguments.input.roots(console, Language::ALL)?;
    if roots.is_empty() && unreadable.is_empty() {
        // The next step of a pipeline expects a document, whatever the status.
        report.list_unreadable(arguments.input.as_empty());
        report.finish()?;
        return Err(arguments.input.nothing_found(console, Language::ALL));
    }
    roots.retain(|root| !(arguments.skip_latex && disk::is_latex_file(&root.path)));
    let is_one_file = roots.len() == 1;
    let loaded = with_progress(roots.len(), |count_file| {
        driver::load_with_advice(files, roots, |module| {
            count_file();
            if arguments.types && !module.has_errors() { describe_types(module, is_one_file) } else { String::new() }
        })
    });
    unreadable.extend(loaded.unreadable);
    report.add(loaded.diagnostics, unreadable);
    console.print(&loaded.roots.concat())?;
    report.finish()?;
    if loaded.files_checked > 0 && arguments.report.format != Format::Short {
        console.tell(&summary(loaded.files_checked, &report));
    }
    let denies = |is_asked: bool, severity| is_asked && report.count(severity) > 0;
    let is_denied =
        denies(arguments.deny_warnings, Severity::Warning) || denies(arguments.deny_advice, Severity::Advice);
    let denied = if is_denied { Status::Rejected } else { Status::Success };
    Ok(report.status().max(denied))
}

fn describe_types(module: &Arc<Module>, is_one_file: bool) -> String {
    let mut text = if is_one_file { String::new() } else { format!("-- {}\n", printable(&module.file.name)) };
    module.signatures().iter().for_each(|signature| _ = writeln!(text, "{signature}"));
    text
}

fn summary(files: usize, report: &Report) -> String {
    let warnings = report.count(Severity::Warning);
    let counts = [(report.errors(), "error"), (warnings, "warning"), (report.unreadable(), "unreadable file")];
    let found: Vec<String> =
        counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun)).collect();
    let found = if found.is_empty() { "no problems".to_owned() } else { found.join(", ") };
    let advice = match report.count(Severity::Advice) {
        0 => String::new(),
        count => format!("; {} of advice", counted(count, "piece")),
    };
    format!("Checked {}: {found}{advice}.\n", counted(files, "file"))
}
