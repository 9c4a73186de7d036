//! An editor, as far as the server can tell. It talks to the real binary over its standard streams.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::support::{LAMBDAC, Project};

pub const MAIN: &str = "main.lambda";

/// Marks the cursor in the text of a test.
const CURSOR: char = '‸';

/// Only a guard against hanging.
const GIVE_UP_AFTER: Duration = Duration::from_secs(300);

pub struct Editor {
    pub project: Project,
    server: Child,
    input: ChildStdin,
    inbox: Receiver<Value>,
    requests: i32,
    texts: BTreeMap<String, String>,
    /// The parameters that point at the last cursor given to [`Self::open`].
    cursor: Value,
    /// Everything that the server has sent unasked.
    pub heard: Vec<(String, Value)>,
    /// The codes of the errors that answer no request that the server could make out.
    pub refusals: Vec<Value>,
}

/// What today's editors declare.
pub fn capabilities() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "rename": {"prepareSupport": true},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}, "isPreferredSupport": true},
        "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        "documentSymbol": {"symbolKind": {"valueSet": Vec::from_iter(1..=26)}},
    }})
}

/// `Message::read` cannot read a response whose id is `null`.
fn read(output: &mut impl BufRead) -> Option<Value> {
    let header: Vec<String> = output.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let length = header.first()?.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let message: Value = serde_json::from_reader(output.take(length)).ok()?;
    assert_eq!(message["jsonrpc"], "2.0");
    Some(message)
}

/// The UTF-16 position at the end of `text`.
pub fn end_of(text: &str) -> Value {
    let line = text.rsplit('\n').next().unwrap();
    json!({"line": text.matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
    let offset = start + String::from_utf16(&units).unwrap().len();
    assert_eq!(end_of(&text[..offset]), *position, "in {text}");
    offset
}

/// `text` after some edits, each with a `range` and a `newText`.
pub fn edited(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in list(edits).iter().rev() {
        let [start, end] = ["start", "end"].map(|edge| offset(text, &edit["range"][edge]));
        result.replace_range(start..end, string(&edit["newText"]));
    }
    result
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[track_caller]
pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

impl Editor {
    pub fn launch(project: Project) -> Self {
        let mut command = Command::new(LAMBDAC);
        command.args(["lsp", "--stdio"]).current_dir(project.path("")).env("TMPDIR", project.path(".tmp"));
        project.write(".tmp/.keep", "");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || while read(&mut output).is_some_and(|read| sender.send(read).is_ok()) {});
        Self {
            project,
            server,
            input,
            inbox,
            requests: 0,
            texts: BTreeMap::new(),
            cursor: Value::Null,
            heard: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let result =
            self.request("initialize", json!({"capabilities": capabilities, "rootUri": self.uri("")})).unwrap();
        self.notify("initialized", json!({}));
        result["capabilities"].clone()
    }

    pub fn new(project: Project) -> Self {
        let mut editor = Self::launch(project);
        editor.initialize(capabilities());
        editor
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    /// Sends a message that need not be well-formed.
    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        self.write(format!("Content-Length: {}\r\n\r\n", body.as_ref().len()));
        self.write(body);
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.to_owned(), parameters)).write(&mut self.input).unwrap();
    }

    /// The server's next message, if it is a response.
    pub fn listen(&mut self) -> Option<lsp_server::Response> {
        let message = self.inbox.recv_timeout(GIVE_UP_AFTER).expect("the server goes on");
        if message.get("id") == Some(&Value::Null) {
            self.refusals.push(message["error"]["code"].clone());
            return None;
        }
        match serde_json::from_value(message).unwrap() {
            Message::Response(response) => return Some(response),
            Message::Notification(Notification { method, params })
            | Message::Request(Request { method, params, .. }) => {
                self.heard.push((method, params));
            }
        }
        None
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.requests += 1;
        Message::from(Request::new(self.requests.into(), method.to_owned(), parameters))
            .write(&mut self.input)
            .unwrap();
        let response = std::iter::repeat_with(|| self.listen()).flatten().next().unwrap();
        assert_eq!(response.id, self.requests.into());
        response.response_result
    }

    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.to_owned() } else { format!("file://{}", self.project.path(name).display()) }
    }

    /// Opens a buffer, or replaces its text, and puts the cursor at its mark.
    pub fn open(&mut self, name: &str, marked: &str) -> &mut Self {
        let (uri, text) = (self.uri(name), marked.replace(CURSOR, ""));
        let position = end_of(marked.split(CURSOR).next().unwrap());
        self.cursor = json!({"textDocument": {"uri": uri}, "position": position});
        if self.texts.insert(uri.clone(), text.clone()).is_some() {
            self.change(name, json!([{"text": text}]));
        } else {
            let document = json!({"uri": uri, "languageId": "lambda", "version": 0, "text": text});
            self.notify("textDocument/didOpen", json!({"textDocument": document}));
        }
        self
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        let document = json!({"uri": self.uri(name), "version": self.requests});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(&self.uri(name));
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// A request about the cursor, with `more` parameters.
    pub fn try_ask(&mut self, feature: &str, more: Value) -> Result<Value, ResponseError> {
        let mut parameters = self.cursor.clone();
        parameters["range"] = json!({"start": parameters["position"], "end": parameters["position"]});
        parameters.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.request(&format!("textDocument/{feature}"), parameters)
    }

    #[track_caller]
    pub fn ask(&mut self, feature: &str, more: Value) -> Value {
        self.try_ask(feature, more).unwrap()
    }

    /// What is showing for a file. The server publishes before it answers any request.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("$/nothing", Value::Null).unwrap_err();
        let last = self.heard.iter().rfind(|(_, published)| published["uri"] == self.uri(name));
        last.map_or(Vec::new(), |(_, published)| list(&published["diagnostics"]).to_vec())
    }

    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name).iter().map(|diagnostic| string(&diagnostic["code"]).to_owned()).collect()
    }

    /// The text of a buffer, or else of the file.
    pub fn text(&self, uri: &str) -> String {
        self.texts.get(uri).cloned().unwrap_or_else(|| self.project.read(uri.strip_prefix("file://").unwrap()))
    }

    /// `file: its line`, with the range between `«` and `»`.
    pub fn show(&self, uri: &str, range: &Value) -> String {
        let text = self.text(uri);
        let [start, end] = ["start", "end"].map(|edge| offset(&text, &range[edge]));
        let (before, after) = (text[..start].rsplit('\n').next().unwrap(), text[end..].split('\n').next().unwrap());
        format!("{}: {before}«{}»{after}", uri.rsplit('/').next().unwrap(), &text[start..end])
    }

    pub fn show_location(&self, location: &Value) -> String {
        self.show(string(&location["uri"]), &location["range"])
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
