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
mod position;
mod rename;
mod scope;
mod server;
mod symbols;
mod workspace;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use lsp_server::Message;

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
    let inbox = read_in_background(input);
    let mut server = Server::new(output);
    loop {
        let next = match inbox.try_recv() {
            Ok(next) => Some(next),
            Err(_) => server.refresh().map(|()| inbox.recv().ok())?,
        };
        match next {
            Some(Ok(Message::Request(request))) => server.request(request)?,
            Some(Ok(Message::Notification(notification))) if notification.method != "exit" => {
                server.notification(notification)?;
            }
            Some(Ok(Message::Response(_))) => {}
            Some(Err(error)) => server.log(format!("ignored a message that cannot be read: {error}"))?,
            Some(Ok(Message::Notification(_))) | None => return Ok(server.ending()),
        }
    }
}

/// Unlike `lsp_server::Connection`, this reads on after a malformed message.
fn read_in_background(mut input: impl BufRead + Send + 'static) -> mpsc::Receiver<io::Result<Message>> {
    let (sender, inbox) = mpsc::channel();
    std::thread::spawn(move || {
        while let Some(message) = Message::read(&mut input).transpose() {
            let is_cut_off = message.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::InvalidData);
            if is_cut_off || sender.send(message).is_err() {
                break;
            }
        }
    });
    inbox
}
