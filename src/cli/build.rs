//! `lambdac build`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::input::{self, Program, is_standard_input};
use super::report::{FormatArgument, Report};
use super::{Outcome, Status, watch};
use crate::disk::{self, Disk};
use crate::driver::{self, BuildOptions, Built, Files, Target, describe_io_error};
use crate::emit::{JavaScriptOptions, MapOptions};
use crate::source::{Language, relative_path};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Program,
    /// Where to write the module [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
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
    #[arg(long, requires = "output", conflicts_with = "text")]
    watch: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TargetArgument {
    /// A JavaScript module
    Js,
    /// TypeScript types, which `tsc` evaluates
    TsTypes,
}

impl Arguments {
    fn output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_standard_input(path))
    }

    fn options(&self) -> BuildOptions {
        let source_map = self.source_map.then(|| self.map_options());
        let target = match self.target {
            TargetArgument::Js => Target::JavaScript(JavaScriptOptions { stack_safe: !self.no_stack_safe, source_map }),
            TargetArgument::TsTypes => Target::TypeLevel,
        };
        BuildOptions { target, optimize: !self.no_optimize }
    }

    fn map_options(&self) -> MapOptions {
        let folder_of = |file: Option<&Path>| {
            Disk.identify(&Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new(""))))
        };
        MapOptions {
            file: self.output().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned()),
            source_folder: relative_path(&folder_of(self.output()), &folder_of(self.program.file.as_deref())),
        }
    }
}

pub fn build(arguments: &Arguments, console: Console) -> Outcome {
    let javascript_flags = [
        ("--source-map", arguments.source_map),
        ("--stack-safe", arguments.stack_safe),
        ("--no-stack-safe", arguments.no_stack_safe),
    ];
    if arguments.target == TargetArgument::TsTypes
        && let Some((flag, _)) = javascript_flags.into_iter().find(|(_, is_given)| *is_given)
    {
        return Err(console.trouble(format_args!("{flag} is for JavaScript, and does not apply to --target ts-types")));
    }
    if !arguments.watch {
        return build_once(arguments, console, &Disk);
    }
    if arguments.program.file.as_deref().is_none_or(is_standard_input) {
        return Err(console.trouble("--watch needs a file to watch"));
    }
    watch::watch(console, Vec::new, |files| build_once(arguments, console, files))
}

fn build_once(arguments: &Arguments, console: Console, files: &dyn Files) -> Outcome {
    let mut report = Report::new(console, arguments.report.format);
    let mut loaded = arguments.program.load(console, files)?;
    let sources = std::mem::take(&mut loaded.paths);
    let built = match driver::build(&input::accept(loaded, &mut report)?, &arguments.options()) {
        Ok(built) => built,
        Err(refusal) => return report.end_with(*refusal, Status::Rejected),
    };
    let Some(output) = arguments.output() else {
        console.print(&built.code)?;
        report.finish_aside();
        return Ok(Status::Success);
    };
    write(console, output, &built, &sources)?;
    if arguments.watch {
        console.tell(&format!("Built {}.\n", output.display()));
    }
    report.finish().map(|()| Status::Success)
}

fn write(console: Console, output: &Path, built: &Built, sources: &[PathBuf]) -> Outcome<()> {
    let declarations = match output.extension().and_then(|extension| extension.to_str()) {
        Some("mjs") => Some(output.with_extension("d.mts")),
        Some("js") => Some(output.with_extension("d.ts")),
        _ => None,
    };
    let map = output.with_added_extension("map");
    // The module goes last, so that whatever watches it finds the others ready.
    let contents = [
        (declarations.as_deref(), built.declarations.as_ref()),
        (Some(&*map), built.source_map.as_ref()),
        (Some(output), Some(&built.code)),
    ];
    let files: Vec<(&Path, &[u8])> =
        contents.into_iter().filter_map(|(path, text)| Some((path?, text?.as_bytes()))).collect();

    let sources: Vec<PathBuf> = sources.iter().map(|source| Disk.identify(source)).collect();
    for (path, _) in &files {
        let target = Disk.identify(path);
        if Language::of_path(path).or(Language::of_path(&target)).is_some() || sources.contains(&target) {
            return Err(console.trouble(format_args!("refusing to write over the source file {}", path.display())));
        }
    }
    disk::write_atomically(&files).map_err(|(path, error)| {
        console.trouble(format_args!("cannot write {}: {}", path.display(), describe_io_error(&error)))
    })
}
