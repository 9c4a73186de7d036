//! `lambdac build`.

mod output;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::output::Outputs;
use super::console::Console;
use super::input::{Inline, is_standard_input, path_parser};
use super::report::{FormatArgument, Report};
use super::{Outcome, Status, watch};
use crate::disk::Disk;
use crate::driver::{self, BuildOptions, Files, Root, Target};
use crate::emit::{JavaScriptOptions, MapOptions, entry_path};
use crate::ir::Boundary;
use crate::source::relative_path;
use crate::system;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("destination").args(["output", "out_dir"])))]
pub struct Arguments {
    /// The program's file, or `-` for standard input; with --out-dir, any number of entries
    #[arg(value_name = "FILE", required_unless_present = "text", conflicts_with = "text", value_parser = path_parser())]
    files: Vec<PathBuf>,
    #[command(flatten)]
    inline: Inline,
    /// Where to write the module [default: standard output]
    #[arg(short, long, value_name = "OUT", value_parser = path_parser())]
    output: Option<PathBuf>,
    /// Write a module for each entry into DIR, and what they share once
    #[arg(long, value_name = "DIR", conflicts_with = "text", value_parser = path_parser())]
    out_dir: Option<PathBuf>,
    /// Write nothing, and exit with status 1 if the outputs are out of date
    #[arg(long, requires = "destination", conflicts_with = "watch")]
    check: bool,
    /// The form of the values that cross to JavaScript [default: exact]
    #[arg(long, value_enum, value_name = "FORM")]
    exports: Option<Exports>,
    /// Give each export that takes a function a twin, NAME.async, whose callbacks may return promises
    #[arg(long = "async")]
    is_async: bool,
    /// What to build
    #[arg(long, value_enum, default_value_t = TargetArgument::Js)]
    target: TargetArgument,
    /// Write a source map: OUT.map, or inside the module if there is no OUT
    #[arg(long)]
    source_map: bool,
    /// Make recursion of any depth work, as by default
    #[arg(long, overrides_with = "no_stack_safe")]
    stack_safe: bool,
    /// Leave recursion to the engine's stack, for a little speed and size
    #[arg(long)]
    no_stack_safe: bool,
    /// Leave out the optimiser, which never changes what a program does
    #[arg(long)]
    no_optimize: bool,
    #[command(flatten)]
    report: FormatArgument,
    /// Build again whenever a source file changes
    #[arg(long, requires = "destination", conflicts_with = "text")]
    watch: bool,
    /// For the bundler plug-in: number the entries that have one name
    #[arg(long, hide = true)]
    number_entries: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TargetArgument {
    /// A JavaScript module
    Js,
    /// TypeScript types, which `tsc` evaluates
    TsTypes,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Exports {
    /// Numbers of any size, and an object for every constructor
    Exact,
    /// `number`, `T | undefined`, and unions of strings
    Plain,
}

impl Arguments {
    fn output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_standard_input(path))
    }

    fn javascript_options(&self) -> JavaScriptOptions {
        let boundary = if self.exports == Some(Exports::Plain) { Boundary::Plain } else { Boundary::Exact };
        JavaScriptOptions {
            stack_safe: !self.no_stack_safe,
            is_async: self.is_async,
            boundary,
            source_map: self.source_map.then(|| self.map_options()),
            is_incremental: self.number_entries,
        }
    }

    fn options(&self) -> BuildOptions {
        let target = match self.target {
            TargetArgument::Js => Target::JavaScript(self.javascript_options()),
            TargetArgument::TsTypes => Target::TypeLevel,
        };
        BuildOptions { target, optimize: !self.no_optimize }
    }

    fn map_options(&self) -> MapOptions {
        let first = self.files.first().map(PathBuf::as_path);
        let in_folder = self.out_dir.as_ref().zip(first).map(|(folder, entry)| folder.join(entry_path(entry)));
        let module = in_folder.as_deref().or(self.output());
        let folder_of =
            |file: Option<&Path>| locate(&Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new(""))));
        MapOptions {
            file: module.and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned()),
            source_folder: relative_path(&folder_of(module), &folder_of(first)),
        }
    }

    /// What is wrong with the combination of arguments.
    fn conflict(&self) -> Option<String> {
        let javascript_flags = [
            ("--source-map", self.source_map),
            ("--stack-safe", self.stack_safe),
            ("--no-stack-safe", self.no_stack_safe),
            ("--exports", self.exports.is_some()),
            ("--async", self.is_async),
            ("--out-dir", self.out_dir.is_some()),
        ];
        let misplaced =
            javascript_flags.into_iter().find(|(_, is_given)| *is_given && self.target == TargetArgument::TsTypes);
        let reads_input = self.files.iter().any(|file| is_standard_input(file));
        let mut names: Vec<String> = self.files.iter().map(|file| entry_path(file).to_lowercase()).collect();
        names.sort();
        Some(match () {
            () if let Some((flag, _)) = misplaced => {
                format!("{flag} is for JavaScript, and does not apply to --target ts-types")
            }
            () if self.files.len() > 1 && self.out_dir.is_none() => "several entries need --out-dir".to_owned(),
            () if reads_input && self.watch => "--watch needs a file to watch".to_owned(),
            () if reads_input && self.out_dir.is_some() => {
                "--out-dir needs files, to name the modules after".to_owned()
            }
            () if self.check && self.output().is_none() && self.out_dir.is_none() => {
                "--check needs a file to compare".to_owned()
            }
            () if let Some(same) = names.windows(2).find(|pair| pair[0] == pair[1] && !self.number_entries) => {
                format!("two entries would both be written to {}", same[0])
            }
            () => return None,
        })
    }
}

/// Where a folder is, or will be once it is made.
fn locate(folder: &Path) -> PathBuf {
    let existing = folder.ancestors().find(|ancestor| system::metadata(ancestor).is_some()).unwrap_or(folder);
    crate::source::tidy_path(&Disk.identify(existing).join(folder.strip_prefix(existing).unwrap_or(folder)))
}

pub fn build(arguments: &Arguments, console: Console) -> Outcome {
    system::catch_signals();
    if let Some(conflict) = arguments.conflict() {
        return Err(console.trouble(conflict));
    }
    if !arguments.watch {
        return build_once(arguments, console, &Disk);
    }
    watch::watch(console, Vec::new, |files| build_once(arguments, console, files))
}

fn build_once(arguments: &Arguments, console: Console, files: &dyn Files) -> Outcome {
    let mut report = Report::new(console, arguments.report.format);
    let paths = arguments.files.iter().map(|file| Some(&**file)).chain(arguments.files.is_empty().then_some(None));
    let roots = paths.map(|path| arguments.inline.root(console, path)).collect::<Outcome<Vec<Root>>>()?;
    let loaded = driver::load(files, roots, Arc::clone);
    report.add(loaded.diagnostics, loaded.unreadable);
    if report.status() != Status::Success {
        return report.finish().map(|()| report.status());
    }
    let built = match &loaded.roots[..] {
        [only] => {
            driver::build(only, &arguments.options()).map(|built| vec![(entry_path(Path::new(&only.file.name)), built)])
        }
        several => driver::build_entries(
            several,
            locate(Path::new(".")),
            &arguments.javascript_options(),
            !arguments.no_optimize,
        ),
    };
    let mut modules = match built {
        Ok(modules) => modules,
        Err(refusal) => return report.end_with(*refusal, Status::Rejected),
    };
    let (destination, outputs) = match (&arguments.out_dir, arguments.output()) {
        (Some(folder), _) => (&**folder, Outputs::in_folder(folder, modules)),
        (None, Some(file)) => (file, Outputs::of_module(file, modules.remove(0).1)),
        (None, None) => {
            console.print(&modules[0].1.code)?;
            report.finish_aside();
            return Ok(Status::Success);
        }
    };
    if arguments.check {
        return report.finish().map(|()| outputs.check(console));
    }
    outputs.write(console, &loaded.paths)?;
    if arguments.watch {
        console.tell(&format!("Built {}.\n", destination.display()));
    }
    report.finish().map(|()| Status::Success)
}
