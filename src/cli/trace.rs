//! `lambdac trace`.

use super::Outcome;
use super::console::Console;
use super::input::Program;
use super::normalize::{conclude, steps_help, terms};
use super::run::{LimitArguments, Process};
use crate::calculus::{self, Highlight, Line, Tracing};
use crate::eval::{Host, Limits, Stop};
use crate::system::Stream;

/// The column at which rules line up, after all terms that are short enough.
const RULE_COLUMN: usize = 56;

#[derive(clap::Args)]
#[command(mut_arg("max_steps", |steps| steps.help(steps_help(calculus::TRACE_STEPS))))]
pub struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(clap::Args)]
pub struct Options {
    /// Do not check types, and allow free names
    #[arg(long)]
    pub untyped: bool,
    /// Which redex comes next
    #[arg(long, value_enum, default_value_t = Strategy::Value)]
    strategy: Strategy,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// Call by value, as under `run`
    Value,
    /// Normal order: leftmost and outermost first, also under lambdas
    Normal,
}

impl Options {
    pub fn print(&self, program: calculus::Program, limits: &Limits, console: Console) -> Result<(), Stop> {
        let strategy = match self.strategy {
            Strategy::Value => calculus::Strategy::Value,
            Strategy::Normal => calculus::Strategy::Normal,
        };
        let highlight = if console.colours(Stream::Output) { Highlight::Range } else { Highlight::Braces };
        let (mut process, mut starts_item) = (Process::new(Vec::new()), false);
        let outcome = calculus::trace(program, Tracing { strategy, highlight }, limits, &mut |line| {
            if std::mem::replace(&mut starts_item, line.rule.is_none()) {
                process.print_line("")?;
            }
            process.print_line(&show(line, highlight))
        });
        outcome.and(process.flush().map_err(Stop::Io))
    }
}

pub fn trace(arguments: &Arguments, console: Console) -> Outcome {
    let program = terms(&arguments.program, arguments.options.untyped, "`trace`", console)?;
    conclude(arguments.options.print(program, &arguments.limits.limits(), console), console)
}

/// The rule is a comment, so that every line is a program.
fn show(Line { text, redex, rule }: Line, highlight: Highlight) -> String {
    let Some(rule) = rule else { return text };
    let gap = " ".repeat(RULE_COLUMN.saturating_sub(text.chars().count()).max(2));
    match highlight {
        Highlight::Braces => format!("{text}{gap}-- {rule}"),
        Highlight::Range => {
            let (before, after) = (&text[..redex.start], &text[redex.end..]);
            format!("{before}\x1B[1;4;33m{}\x1B[0m{after}{gap}\x1B[2m-- {rule}\x1B[0m", &text[redex])
        }
    }
}
