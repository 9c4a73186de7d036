//! `lambdac test`.

mod coverage;
mod node;
mod sampling;

use std::sync::Arc;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rayon::prelude::*;

use self::coverage::CoverageArguments;
use self::sampling::SamplingArguments;
use super::console::Console;
use super::input::Paths;
use super::report::{Format, Report};
use super::run::MachineArguments;
use super::{Outcome, Status};
use crate::diagnostic::counted;
use crate::disk::Disk;
use crate::driver::{self, TestOptions, Tested, describe_io_error};
use crate::source::Language;
use crate::types::Module;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Paths,
    /// Run only the tests whose names contain TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,
    /// Build the tests, and run them there instead
    #[arg(long, value_enum, conflicts_with = "max_steps")]
    target: Option<Target>,
    /// How to report errors, warnings and failures
    #[arg(long, default_value = "human", value_parser = format_parser())]
    format: Format,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    limits: MachineArguments,
    #[command(flatten)]
    coverage: CoverageArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// JavaScript, under `node`
    Js,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let shared = Format::value_variants().iter().filter_map(Format::to_possible_value);
    let junit = PossibleValue::new("junit").help("JUnit XML, on standard output");
    PossibleValuesParser::new(shared.chain([junit])).map(|name| Format::from_str(&name, false).unwrap_or(Format::Junit))
}

pub fn test(arguments: &Arguments, console: Console) -> Outcome {
    let mut report = Report::of_tests(console, arguments.format);
    let (roots, mut unreadable) = arguments.input.roots(console, Language::ALL)?;
    let is_wanted = |module: &Arc<Module>| arguments.coverage.is_on() || driver::is_testable(module);
    let loaded = driver::load(&Disk, roots, |module| is_wanted(module).then(|| Arc::clone(module)));
    arguments.coverage.check_destination(&loaded.paths, arguments.format, console)?;
    unreadable.extend(loaded.unreadable);
    report.add(loaded.diagnostics, unreadable);

    let mut modules: Vec<_> = loaded.roots.into_iter().flatten().collect();
    let measured = arguments.coverage.measure(&modules);
    modules.retain(|module| !arguments.coverage.is_on() || driver::is_testable(module));

    let options = TestOptions {
        filter: arguments.filter.as_deref().unwrap_or_default(),
        sampling: arguments.sampling.sampling(),
        counters: &measured.counters,
        limits: arguments.limits.limits(),
    };
    let run = |module: &Arc<Module>| match arguments.target {
        None => Ok(driver::test(module, &options)),
        Some(Target::Js) => driver::test_as_javascript(module, &options, |code, settings| {
            node::run(code, settings, options.limits.mebibytes)
        }),
    };
    let files: Vec<Tested> = modules.par_iter().map(run).collect::<Result<_, _>>().map_err(|error| {
        console.trouble(format_args!("cannot run `node`, which --target js needs: {}", describe_io_error(&error)))
    })?;

    let tests = || files.iter().flat_map(|file| &file.tests);
    let (count, failed) = (tests().count(), tests().filter(|test| test.failure.is_some()).count());
    let with_tests = files.iter().filter(|file| !file.tests.is_empty()).count();
    let covered = arguments.coverage.add_up(&measured, &files, arguments.format, &mut report);
    for Tested { tests, stop, .. } in files {
        report.add_tests(tests);
        report.add(Vec::from_iter(stop), Vec::new());
    }
    report.finish()?;
    if count == 0 && report.status() == Status::Success {
        return Err(match &arguments.filter {
            Some(filter) => console.trouble(format_args!("found no test whose name contains `{filter}`")),
            None => console.trouble("found no test; one is written `test \"name\" { assert (…) };`"),
        });
    }
    let others = match report.errors() - failed {
        0 => String::new(),
        errors => format!("; {} outside tests", counted(errors, "error")),
    };
    let (ran, passed) = (format!("{} in {}", counted(count, "test"), counted(with_tests, "file")), count - failed);
    console.tell(&format!("Ran {ran}: {passed} passed, {failed} failed{others}.\n"));
    Ok(report.status().max(arguments.coverage.conclude(&covered, console)?))
}
