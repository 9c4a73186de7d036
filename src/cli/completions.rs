//! `lambdac completions`.

use clap::CommandFactory;

use super::console::Console;
use super::{Outcome, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to write the script for
    shell: clap_complete::Shell,
}

pub fn completions(arguments: &Arguments, console: Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "lambdac", &mut script);
    console.print(&String::from_utf8_lossy(&script)).map(|()| Status::Success)
}
