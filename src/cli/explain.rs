//! `lambdac explain`.

use super::console::Console;
use super::{Outcome, Status};
use crate::diagnostic::Code;
use crate::diagnostic::format::plain_explanation;

#[derive(clap::Args)]
pub struct Arguments {
    /// A code from a message, such as E0301
    code: Option<String>,
}

pub fn explain(arguments: &Arguments, console: Console) -> Outcome {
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
