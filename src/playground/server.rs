//! The routes: the page's files, and the one that it posts to.

use std::io;
use std::net::TcpListener;
use std::thread;
use std::time::Duration;

use super::http::{self, Reply, Request};
use super::limits;
use super::pane::Question;
use super::worker::Workers;

const HTML: &str = "text/html; charset=utf-8";
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

/// The path, type and text of each file.
const FILES: [(&str, &str, &str); 11] = [
    ("/", HTML, include_str!("page/index.html")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/ask.js", JAVASCRIPT, include_str!("page/ask.js")),
    ("/dom.js", JAVASCRIPT, include_str!("page/dom.js")),
    ("/editor.js", JAVASCRIPT, include_str!("page/editor.js")),
    ("/examples.js", JAVASCRIPT, include_str!("page/examples.js")),
    ("/highlight.js", JAVASCRIPT, include_str!("page/highlight.js")),
    ("/link.js", JAVASCRIPT, include_str!("page/link.js")),
    ("/main.js", JAVASCRIPT, include_str!("page/main.js")),
    ("/panes.js", JAVASCRIPT, include_str!("page/panes.js")),
];

const OK: &str = "200 OK";

/// Serves for as long as the process lives, unless it cannot start.
pub fn serve(listener: &TcpListener) -> io::Result<()> {
    let (port, workers) = (listener.local_addr()?.port(), &Workers::new()?);
    thread::scope(|scope| {
        for connection in listener.incoming() {
            // A client that is slow, or has gone, troubles only its own thread.
            let started = connection.and_then(|connection| {
                let converse = move || http::converse(&connection, |request| route(request, port, workers));
                thread::Builder::new().spawn_scoped(scope, converse)
            });
            if started.is_err() {
                // The system is out of threads or sockets, until some connection ends.
                thread::sleep(Duration::from_millis(100));
            }
        }
    });
    Ok(())
}

fn route(request: &mut Request, port: u16, workers: &Workers) -> Reply {
    if !is_local(request, port) {
        return Reply::refusal("403 Forbidden", "The playground answers only its own page, at 127.0.0.1 or localhost.");
    }
    match (request.method.as_str(), FILES.iter().find(|(path, ..)| *path == request.path)) {
        ("GET" | "HEAD", Some(&(_, kind, text))) => Reply { status: OK, kind, body: text.into() },
        (_, None) if request.path != "/pane" => Reply::refusal("404 Not Found", "There is no such page."),
        ("POST", None) => pane(request, workers).unwrap_or_else(|refusal| refusal),
        _ => Reply::refusal("405 Method Not Allowed", "That method does not apply here."),
    }
}

/// Another site's page can reach this server through a name of its own that resolves to 127.0.0.1,
/// which `Host` gives away, or by posting to it, which `Origin` does.
fn is_local(request: &Request, port: u16) -> bool {
    let [host] = request.headers("Host").collect::<Vec<_>>()[..] else { return false };
    let (name, stated_port) = host.split_once(':').unwrap_or((host, "80"));
    ["127.0.0.1", "localhost"].iter().any(|own| name.eq_ignore_ascii_case(own))
        && stated_port == port.to_string()
        && request.headers("Origin").all(|origin| origin.strip_prefix("http://") == Some(host))
}

fn pane(request: &mut Request, workers: &Workers) -> Result<Reply, Reply> {
    let malformed = || Reply::refusal("400 Bad Request", "The body must be JSON, with a `source` and a `pane`.");
    let length = request.length().ok_or_else(|| Reply::refusal("411 Length Required", "The body needs a length."))?;
    if length > limits::REQUEST_BYTES as u64 {
        return Err(too_large());
    }
    let question = request.body(length).map_err(|_| malformed())?;
    if Question::parse(&question).ok_or_else(malformed)?.source.len() > limits::SOURCE_BYTES {
        return Err(too_large());
    }
    let body = workers.ask(&question).map_err(|reason| Reply::refusal("503 Service Unavailable", reason))?;
    Ok(Reply { status: OK, kind: "application/json", body })
}

fn too_large() -> Reply {
    let reason = format!("The program is larger than the playground's limit of {} KiB.", limits::SOURCE_BYTES / 1024);
    Reply::refusal("413 Content Too Large", reason)
}
