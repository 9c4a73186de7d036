//! Messages as bytes. `lsp_server`'s own reader refuses text that editors do send, and does not say
//! which kind of fault a message has.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// The JSON of a message, or why it is none.
pub type Received = Result<Value, String>;

/// Reads until the input ends, and goes on after a malformed message.
pub fn read_in_background(mut input: impl BufRead + Send + 'static) -> mpsc::Receiver<Received> {
    let (sender, inbox) = mpsc::channel();
    std::thread::spawn(move || while read(&mut input).is_some_and(|received| sender.send(received).is_ok()) {});
    inbox
}

fn read(input: &mut impl BufRead) -> Option<Received> {
    let Some(length) = read_header(input)? else { return Some(Err("it has no Content-Length".to_owned())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    replace_lone_surrogates(&mut body);
    Some(serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(|error| error.to_string()))
}

/// The length of the body, if the header has one. What is left of a longer body may come first.
fn read_header(input: &mut impl BufRead) -> Option<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if line.trim().is_empty() => return Some(length),
            None => {}
        }
    }
}

/// Half of a UTF-16 pair can stand in an editor's text, but not in ours. U+FFFD is as long in every
/// encoding, so all positions stay right.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escape_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        let (length, replacement) = match (&json[at..], escape_at(json, at)) {
            (_, Some(0xD800..=0xDBFF)) if matches!(escape_at(json, at + 6), Some(0xDC00..=0xDFFF)) => (12, ""),
            (_, Some(0xD800..=0xDFFF)) => (6, "\\uFFFD"),
            ([0xED, 0xA0..=0xBF, 0x80..=0xBF, ..], _) => (3, "\u{FFFD}"),
            ([b'\\', ..], _) => (2, ""),
            _ => (1, ""),
        };
        json[at..at + replacement.len()].copy_from_slice(replacement.as_bytes());
        at += length;
    }
}

/// The message that `json` is, or else the response that refuses it. Nothing answers a response.
pub fn interpret(json: Value) -> Result<Option<Message>, Value> {
    if json.get("method").is_none() && (json.get("result").is_some() || json.get("error").is_some()) {
        return Ok(None);
    }
    let id = json.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    match (serde_json::from_value(json), id) {
        (Ok(message @ Message::Request(_)), _) | (Ok(message @ Message::Notification(_)), None) => Ok(Some(message)),
        (_, id) => Err(refusal(id, ErrorCode::InvalidRequest, "this is neither a request nor a notification")),
    }
}

/// Unlike an `lsp_server::Response`, this can have `null` for its id.
pub fn refusal(id: Option<Value>, code: ErrorCode, message: &str) -> Value {
    json!({"id": id, "error": {"code": code as i32, "message": message}})
}

pub fn write(output: &mut dyn Write, mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
