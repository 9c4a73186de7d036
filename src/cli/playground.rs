//! `lambdac playground`.

use std::io;
use std::net::{Ipv4Addr, TcpListener};

use super::console::Console;
use super::{Outcome, Status};
use crate::driver::describe_io_error;
use crate::playground;

/// A link to a program names the port, so the usual one is tried first.
const USUAL_PORT: u16 = 7171;

#[derive(clap::Args)]
pub struct Arguments {
    /// The port to listen on, at 127.0.0.1; 0 picks a free one [default: 7171, if it is free]
    #[arg(long)]
    port: Option<u16>,
    /// Answer one question from the server, which starts a process for each
    #[arg(long = playground::WORKER_FLAG, hide = true)]
    worker: bool,
}

pub fn playground(arguments: &Arguments, console: Console) -> Outcome {
    if arguments.worker {
        return console.print(&playground::work()).map(|()| Status::Success);
    }
    let failed = |error: io::Error| {
        let port = arguments.port.map(|port| format!(" on port {port}")).unwrap_or_default();
        console.trouble(format_args!("cannot serve the playground{port}: {}", describe_io_error(&error)))
    };
    let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = arguments.port.map_or_else(|| listen(USUAL_PORT).or_else(|_| listen(0)), listen).map_err(failed)?;
    let address = listener.local_addr().map_err(failed)?;
    console.print(&format!("The playground is at http://{address}/\n"))?;
    console.tell("Ctrl-C stops it.\n");
    playground::serve(&listener).map(|()| Status::Success).map_err(failed)
}
