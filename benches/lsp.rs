//! How long the language server takes from an edit to its diagnostics.

use std::io::BufReader;
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

const EDITS: usize = 20;
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/');

struct Server {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(&mut self.input).expect("the server is listening");
    }

    /// Sends a notification, and gives how many diagnostics come of it.
    fn diagnose(&mut self, method: &str, parameters: Value) -> usize {
        self.send(Notification::new(method.to_owned(), parameters));
        loop {
            let message = Message::read(&mut self.output).ok().flatten().expect("the server answers");
            if let Message::Notification(Notification { params, .. }) = message
                && let Some(diagnostics) = params["diagnostics"].as_array()
            {
                return diagnostics.len();
            }
        }
    }
}

/// The least time over several edits to `file`, which must be one program without problems. The
/// edits put a type error before its first line, and take it away again.
pub fn edit_seconds(lambdac: &Path, file: &Path) -> f64 {
    let mut command = Command::new(lambdac);
    let mut child = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("lambdac starts");
    let mut server =
        Server { input: child.stdin.take().unwrap(), output: BufReader::new(child.stdout.take().unwrap()) };
    server.send(Request::new(1.into(), "initialize".to_owned(), json!({"capabilities": {}})));

    let text = std::fs::read_to_string(file).expect("the file is readable");
    let path = std::path::absolute(file).expect("the file has a path");
    let uri = format!("file://{}", utf8_percent_encode(&path.to_string_lossy(), ESCAPED));
    let document = json!({"uri": uri, "languageId": "lambda", "version": 0, "text": text});
    assert_eq!(server.diagnose("textDocument/didOpen", json!({"textDocument": document})), 0);

    let seconds = (1..=EDITS).map(|version| {
        let (lines, text, errors) = if version % 2 == 1 { (0, "1 + true;\n", 1) } else { (1, "", 0) };
        let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": lines, "character": 0}});
        let edit = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"range": range, "text": text}]});
        let start = Instant::now();
        assert_eq!(server.diagnose("textDocument/didChange", edit), errors);
        start.elapsed().as_secs_f64()
    });
    let least = seconds.fold(f64::INFINITY, f64::min);
    drop(server);
    child.wait().expect("the server ends with its input");
    least
}
