//! A host in JavaScript. It has what `process.rs` and `signals.rs` have. A request is a JSON list of the name
//! of one of the host's methods and its arguments, and a reply is bytes or JSON.

mod link;

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use super::{Kind, Metadata, Stream};

fn send(request: Value, bytes: &[u8]) -> io::Result<Vec<u8>> {
    link::exchange(&request.to_string(), bytes).map_err(|reply| {
        let error: Value = serde_json::from_slice(&reply).unwrap_or_default();
        let kind = match error["code"].as_str() {
            Some("ENOENT") => ErrorKind::NotFound,
            Some("EISDIR") => ErrorKind::IsADirectory,
            Some("EPIPE") => ErrorKind::BrokenPipe,
            Some("ENOTDIR") => ErrorKind::NotADirectory,
            Some("EACCES" | "EPERM" | "EROFS") => ErrorKind::PermissionDenied,
            Some("ENOSPC" | "EDQUOT" | "EFBIG") => ErrorKind::StorageFull,
            Some("ENOSYS") => ErrorKind::Unsupported,
            _ => ErrorKind::Other,
        };
        io::Error::new(kind, text(&error["message"]))
    })
}

fn ask(request: Value) -> io::Result<Value> {
    Ok(serde_json::from_slice(&send(request, &[])?)?)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn elements(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn kind(value: &Value) -> Kind {
    match text(value) {
        "file" => Kind::File,
        "folder" => Kind::Folder,
        _ => Kind::Other,
    }
}

impl Stream {
    fn descriptor(self) -> u8 {
        if let Self::Output = self { 1 } else { 2 }
    }
}

pub fn arguments() -> Vec<OsString> {
    let given = ask(json!(["arguments"])).unwrap_or_default();
    ["lambdac"].into_iter().chain(elements(&given).map(text)).map(OsString::from).collect()
}

/// Here `Path` splits at `/` alone, whatever system the host runs on.
pub fn parse_path(given: PathBuf) -> PathBuf {
    ask(json!(["slashed", given])).map_or(given, |slashed| text(&slashed).into())
}

pub fn variable(name: &str) -> Option<OsString> {
    ask(json!(["variable", name])).ok()?.as_str().map(OsString::from)
}

pub fn is_terminal(stream: Stream) -> bool {
    ask(json!(["isTerminal", stream.descriptor()])).is_ok_and(|answer| answer == true)
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        send(json!(["print", self.descriptor()]), bytes).map(|_| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn writer(stream: Stream) -> Box<dyn Write> {
    Box::new(stream)
}

struct Input;

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        send(json!(["input", buffer.len()]), &[])?.as_slice().read(buffer)
    }
}

/// What it has read ahead is lost with it.
pub fn input() -> impl BufRead {
    BufReader::with_capacity(1 << 16, Input)
}

pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    send(json!(["read", path, most]), &[])
}

pub fn metadata(path: &Path) -> Option<Metadata> {
    ask(json!(["metadata", path])).ok().map(|found| Metadata {
        kind: kind(&found["kind"]),
        length: found["length"].as_u64().unwrap_or(0),
        modified: found["modified"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
        is_read_only: found["isReadOnly"] == true,
    })
}

pub fn real_path(path: &Path) -> Option<PathBuf> {
    ask(json!(["realPath", path])).ok().map(|real| text(&real).into())
}

pub fn follow_link(path: &Path) -> Option<PathBuf> {
    ask(json!(["followLink", path])).ok().map(|target| text(&target).into())
}

pub fn standard_stream(path: &Path) -> Option<Stream> {
    let descriptor = ask(json!(["standardStream", path])).ok()?;
    [Stream::Output, Stream::Error].into_iter().find(|stream| descriptor == stream.descriptor())
}

pub fn open_to_write(path: &Path) -> io::Result<()> {
    ask(json!(["openToWrite", path])).map(drop)
}

pub fn list(folder: &Path) -> io::Result<Vec<(OsString, Kind)>> {
    Ok(elements(&ask(json!(["list", folder]))?).map(|entry| (text(&entry[0]).into(), kind(&entry[1]))).collect())
}

pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    send(json!(["write", path]), bytes).map(drop)
}

pub fn make_folders(folder: &Path) -> io::Result<()> {
    ask(json!(["makeFolders", folder])).map(drop)
}

pub fn remove(file: &Path) -> io::Result<()> {
    ask(json!(["remove", file])).map(drop)
}

/// `None` once it has replaced another.
pub struct Staged(Option<PathBuf>);

impl Staged {
    pub fn new(folder: &Path, target: &Path, bytes: &[u8]) -> io::Result<Self> {
        let path: Value = serde_json::from_slice(&send(json!(["stage", folder, target]), bytes)?)?;
        Ok(Self(Some(text(&path).into())))
    }

    pub fn replace(mut self, target: &Path) -> io::Result<()> {
        ask(json!(["rename", self.0, target])).map(|_| self.0 = None)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.0.iter().for_each(|path| _ = remove(path));
    }
}

/// The host has caught them already.
pub fn catch_signals() {}

pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    _ = ask(json!(["holdSignals"]));
    let outcome = work();
    _ = ask(json!(["releaseSignals"]));
    outcome
}

pub fn run_node(arguments: &[&str], input: &[u8]) -> io::Result<(String, String)> {
    Ok(serde_json::from_slice(&send(json!(["runNode", arguments]), input)?)?)
}

pub fn sleep(pause: Duration) {
    _ = ask(json!(["sleep", pause.as_secs_f64()]));
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let seconds = || ask(json!(["clock"])).ok().and_then(|now| now.as_f64()).unwrap_or(0.0);
    let started = seconds();
    (work(), Duration::try_from_secs_f64(seconds() - started).unwrap_or_default())
}
