//! `lambdac lsp`.

use std::io::{self, BufReader};

use super::console::Console;
use super::{Outcome, Status};
use crate::lsp::{Ending, serve};

#[derive(clap::Args)]
pub struct Arguments {
    /// Changes nothing; some clients always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn lsp(_: &Arguments, console: Console) -> Outcome {
    match serve(BufReader::new(io::stdin()), &mut io::stdout().lock()) {
        Ok(Ending::ShutDown) => Ok(Status::Success),
        // The protocol asks for status 1.
        Ok(Ending::Abrupt) => Ok(Status::Rejected),
        Err(error) => Err(console.stream_failed(&error)),
    }
}
