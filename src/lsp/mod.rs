//! The language server.
//!
//! The `workspace` holds the editor's buffers, and checks them with the same driver as `check`.
//! Each feature is a function from the workspace and a request's parameters to its answer. One
//! thread reads messages and another handles them in order, so a burst of edits is checked once.

mod buffer;
mod capabilities;
mod completion;
mod describe;
mod diagnostics;
mod formatting;
mod hints;
mod hover;
mod library;
mod mend;
mod navigation;
mod occurrences;
mod overlay;
mod position;
mod rename;
mod scope;
mod server;
mod spelling;
mod symbols;
mod transport;
mod workspace;

use std::io::{self, BufRead, Write};

use self::server::Server;

/// How a conversation ended.
pub enum Ending {
    ShutDown,
    /// The client left without asking the server to shut down.
    Abrupt,
}

/// The result of a request: nothing if there is nothing to say, or why the request is refused.
type Answer<T> = Result<Option<T>, String>;

/// Talks to one client, until it leaves.
pub fn serve(input: impl BufRead + Send + 'static, output: &mut dyn Write) -> io::Result<Ending> {
    let inbox = transport::read_in_background(input);
    let mut server = Server::new(output);
    loop {
        let next = match inbox.try_recv() {
            Ok(next) => Some(next),
            Err(_) => server.refresh().map(|()| inbox.recv().ok())?,
        };
        match next {
            Some(Ok(message)) if message["method"] == "exit" => return Ok(server.ending()),
            Some(received) => server.receive(received)?,
            None => return Ok(server.ending()),
        }
    }
}
