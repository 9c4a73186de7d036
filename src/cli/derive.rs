//! `lambdac derive`.

use super::console::Console;
use super::input::Program;
use super::report::{Format, Report};
use super::{Outcome, Status};
use crate::calculus::{self, Derivation, Selection};
use crate::system::Stream;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub struct Options {
    /// Write LaTeX, for the package bussproofs
    #[arg(long)]
    latex: bool,
}

impl Options {
    pub fn print(&self, derivations: &[Derivation], console: Console) -> Outcome<()> {
        if self.latex {
            return console.print(&calculus::latex(derivations));
        }
        let colour = console.colours(Stream::Output);
        console.print(&derivations.iter().map(|derivation| derivation.tree(colour)).collect::<Vec<_>>().join("\n"))
    }
}

pub fn derive(arguments: &Arguments, console: Console) -> Outcome {
    let mut report = Report::new(console, Format::Human);
    match calculus::derive(&*arguments.program.checked(console, &mut report)?, Selection::default()) {
        Ok(derivations) => arguments.options.print(&derivations, console).map(|()| Status::Success),
        Err(refusal) => report.end_with(*refusal, Status::Rejected),
    }
}
