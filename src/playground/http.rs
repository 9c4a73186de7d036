//! As much HTTP as one local page needs: a connection carries one request, of a stated length.
//! Every read is bounded in size and in time.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const HEAD_BYTES: u64 = 64 * 1024;
const MOST_HEADERS: usize = 100;
const PATIENCE: Duration = Duration::from_secs(30);

/// How much of a refused body is still read. Closing on unread bytes would lose the reply.
const DRAINED_BYTES: u64 = 64 << 20;

/// The page can load nothing from elsewhere, run no script but its own, and be framed by no other.
const SAFEGUARDS: &str = "\
    Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-cache\r\n";

pub struct Request<'c> {
    pub method: String,
    /// Without its query.
    pub path: String,
    headers: Vec<(String, String)>,
    reader: BufReader<&'c TcpStream>,
}

pub struct Reply {
    /// The code and its phrase.
    pub status: &'static str,
    pub kind: &'static str,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn refusal(status: &'static str, reason: impl Into<String>) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: reason.into().into_bytes() }
    }
}

impl<'c> Request<'c> {
    /// `None` if the connection does not start with a request.
    fn read(connection: &'c TcpStream) -> io::Result<Option<Self>> {
        let (mut reader, mut head) = (BufReader::new(connection), Vec::new());
        let mut bounded = reader.by_ref().take(HEAD_BYTES);
        while bounded.read_until(b'\n', &mut head)? > "\r\n".len() {}
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        let (Ok(httparse::Status::Complete(_)), Some(method), Some(target)) =
            (parsed.parse(&head), parsed.method, parsed.path)
        else {
            return Ok(None);
        };
        let own =
            |header: &httparse::Header| (header.name.to_owned(), String::from_utf8_lossy(header.value).into_owned());
        let path = target.split('?').next().unwrap_or_default().to_owned();
        Ok(Some(Self { method: method.to_owned(), path, headers: parsed.headers.iter().map(own).collect(), reader }))
    }

    pub fn headers(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    pub fn length(&self) -> Option<u64> {
        self.headers("Content-Length").next()?.parse().ok()
    }

    pub fn body(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let mut body = Vec::new();
        self.reader.by_ref().take(length).read_to_end(&mut body).map(|_| body)
    }
}

/// Reads a request from `connection`, and sends what `route` makes of it.
pub fn converse(mut connection: &TcpStream, route: impl FnOnce(&mut Request) -> Reply) -> io::Result<()> {
    connection.set_read_timeout(Some(PATIENCE))?;
    connection.set_write_timeout(Some(PATIENCE))?;
    let (Reply { status, kind, body }, wants_body) = match Request::read(connection)? {
        Some(mut request) => (route(&mut request), request.method != "HEAD"),
        None => (Reply::refusal("400 Bad Request", "That is not an HTTP request."), true),
    };
    let length = body.len();
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\n{SAFEGUARDS}Connection: close\r\n\r\n"
    );
    connection.write_all(&[head.as_bytes(), if wants_body { &body } else { &[] }].concat())?;
    connection.shutdown(Shutdown::Write)?;
    io::copy(&mut connection.take(DRAINED_BYTES), &mut io::sink()).map(drop)
}
