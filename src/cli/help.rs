//! `lambdac explain` and `lambdac completions`.

use clap::CommandFactory;

use super::console::Console;
use super::{Outcome, Status};
use crate::diagnostic::Code;
use crate::diagnostic::format::plain_explanation;

#[derive(clap::Args)]
pub struct ExplainArguments {
    /// A code from a message, such as E0301
    code: Option<String>,
}

pub fn explain(arguments: &ExplainArguments, console: Console) -> Outcome {
    let text = match &arguments.code {
        None => Code::ALL.iter().map(|code| format!("{}  {}\n", code.text(), code.title())).collect(),
        Some(written) => {
            let unknown =
                || console.trouble(format_args!("there is no code `{written}`; `lambdac explain` lists them all"));
            plain_explanation(Code::parse(written).ok_or_else(unknown)?)
        }
    };
    console.print(&text).map(|()| Status::Success)
}

#[derive(clap::Args)]
pub struct CompletionsArguments {
    /// The shell to write the script for
    shell: clap_complete::Shell,
}

pub fn completions(arguments: &CompletionsArguments, console: Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "lambdac", &mut script);
    console.print(&String::from_utf8_lossy(&script)).map(|()| Status::Success)
}
