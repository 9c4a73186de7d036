//! What differs as WebAssembly: it has no threads, and only the commands that a project's scripts use.

use std::io::Write;

use clap::ColorChoice;

use super::console::Console;
use super::{Outcome, Status};
use crate::system::{self, Stream};

/// Prints help, the version, or what is wrong with the arguments.
pub fn end_with(answer: &clap::Error) -> u8 {
    let (stream, text) = (if answer.use_stderr() { Stream::Error } else { Stream::Output }, answer.render());
    let text = if Console::new(ColorChoice::Auto).colours(stream) { text.ansi().to_string() } else { text.to_string() };
    _ = system::writer(stream).write_all(text.as_bytes());
    answer.exit_code() as u8
}

/// The standard library's own report would go nowhere.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| _ = writeln!(system::writer(Stream::Error), "{panic}")));
}

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Anything {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, hide = true)]
    words: Vec<String>,
}

fn refuse(command: &str, console: Console) -> Outcome {
    Err(console.trouble(format_args!(
        "`lambdac {command}` is not in the npm package; get the binary from a release, or with Rust by \
        `cargo install --locked --path .` in a checkout of lambdac"
    )))
}

macro_rules! only_in_the_binary {
    ($($command:ident),*) => {$(
        pub mod $command {
            pub type Arguments = super::Anything;

            pub fn $command(_: &Arguments, console: super::Console) -> super::Outcome {
                super::refuse(stringify!($command), console)
            }
        }
    )*};
}
only_in_the_binary!(completions, derive, lsp, normalize, repl, trace);

/// The static playground asks its questions as the server does.
pub mod playground {
    use super::{Console, Outcome, Status, system};
    use crate::playground::{WORKER_FLAG, answer};

    pub type Arguments = super::Anything;

    pub fn playground(arguments: &Arguments, console: Console) -> Outcome {
        if arguments.words != [format!("--{WORKER_FLAG}")] {
            return super::refuse("playground", console);
        }
        console.print(&answer(system::input())).map(|()| Status::Success)
    }
}

pub mod progress {
    pub fn with_progress<T>(_files: usize, work: impl FnOnce(&(dyn Fn() + Sync)) -> T) -> T {
        work(&|| ())
    }
}
