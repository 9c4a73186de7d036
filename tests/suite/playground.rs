//! The playground's server. `tests/browser` has the tests of its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{LAMBDAC, Project};

const PANES: [&str; 6] = ["result", "types", "javascript", "steps", "normal", "derivation"];

struct Playground {
    process: Child,
    /// `127.0.0.1:PORT`.
    host: String,
    folder: Project,
}

impl Drop for Playground {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

impl Playground {
    fn start() -> Self {
        Self::start_in(Project::new().with("secret.lambda", "pub let secret = 1"), Command::new(LAMBDAC))
    }

    fn start_in(folder: Project, mut command: Command) -> Self {
        command.args(["playground", "--port", "0"]).current_dir(folder.path(""));
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let host = line.strip_prefix("The playground is at http://").unwrap().trim_end_matches('/').to_owned();
        assert!(host.starts_with("127.0.0.1:"), "{line}");
        Self { process, host, folder }
    }

    /// The status, and the whole response.
    fn send(&self, request: &str) -> (u16, String) {
        let (mut connection, mut response) = (TcpStream::connect(&self.host).unwrap(), String::new());
        connection.write_all(request.replace("HOST", &self.host).as_bytes()).unwrap();
        connection.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response)
    }

    fn post(&self, headers: &str, body: &str) -> (u16, String) {
        self.send(&format!("POST /pane HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
    }

    fn ask(&self, pane: &str, source: &str) -> (u16, String) {
        self.post("Host: HOST", &json!({"pane": pane, "source": source}).to_string())
    }

    #[track_caller]
    fn pane(&self, pane: &str, source: &str) -> Value {
        let (status, response) = self.ask(pane, source);
        assert_eq!(status, 200, "{response}");
        serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    #[track_caller]
    fn complains(&self, pane: &str, source: &str, expected: &str) {
        let answer = self.pane(pane, source);
        assert!(answer["diagnostics"].to_string().contains(expected), "{}", answer["diagnostics"]);
    }
}

#[test]
fn it_serves_its_page_and_nothing_else() {
    let playground = Playground::start();
    let get = |path: &str| playground.send(&format!("GET {path} HTTP/1.1\r\nHost: HOST\r\n\r\n"));
    let (status, page) = get("/?from=link");
    assert!(status == 200 && page.contains("<textarea") && page.contains("default-src 'self'"), "{page}");
    assert_eq!(
        ["/main.js", "/secret.lambda", "/../secret.lambda", "/pane"].map(|path| get(path).0),
        [200, 404, 404, 405]
    );
    let port = playground.host.rsplit(':').next().unwrap();
    Project::new().lambdac(&["playground", "--port", port]).exits(2).says("address already in use");
}

#[test]
fn it_refuses_a_foreign_host_or_origin() {
    let playground = Playground::start();
    let port = playground.host.rsplit(':').next().unwrap();
    for (headers, expected) in [
        ("Host: HOST\r\nOrigin: http://HOST", 200),
        ("host: localhost:PORT\r\norigin: http://localhost:PORT", 200),
        ("Host: other.example:PORT", 403),
        ("Host: localhost.example:PORT\r\nOrigin: http://localhost.example:PORT", 403),
        ("Host: 127.0.0.1:1", 403),
        ("Host: HOST\r\nHost: other.example", 403),
        ("Accept: */*", 403),
        ("Host: HOST\r\nOrigin: http://other.example", 403),
        ("Host: HOST\r\nOrigin: http://127.0.0.1:1", 403),
        ("Host: HOST\r\nOrigin: null", 403),
    ] {
        let (status, _) = playground.post(&headers.replace("PORT", port), r#"{"pane": "result", "source": "1"}"#);
        assert_eq!(status, expected, "{headers}");
    }
    assert_eq!(playground.send("GET / HTTP/1.1\r\nHost: other.example\r\n\r\n").0, 403);
}

#[test]
fn a_bad_request_is_refused_and_an_idle_one_holds_nobody_up() {
    let playground = Playground::start();
    let _idle: Vec<_> = (0..20).map(|_| TcpStream::connect(&playground.host).unwrap()).collect();
    assert_eq!(playground.send("nonsense\r\n\r\n").0, 400);
    assert_eq!(playground.send(&format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(100_000))).0, 400);
    assert_eq!(playground.send("POST /pane HTTP/1.1\r\nHost: HOST\r\n\r\n").0, 411);
    assert_eq!(playground.send("POST /pane HTTP/1.1\r\nHost: HOST\r\nContent-Length: 9000000000000000\r\n\r\n").0, 413);
    assert_eq!([playground.post("Host: HOST", "{").0, playground.ask("other", "1").0], [400; 2]);
    assert_eq!([70_000, 2_000_000].map(|size| playground.ask("result", &" ".repeat(size)).0), [413; 2]);
    assert_eq!(playground.pane("result", "6 * 7")["content"], json!(["42"]));
}

#[test]
fn a_program_has_no_files_and_no_input() {
    let playground = Playground::start();
    for pane in PANES {
        playground.complains(pane, "import \"./secret.lambda\" as s; s.secret", "there are no files here");
    }
    playground.complains("result", "let read = io.read_all; read ()", "cannot handle the `io` module");
    playground.complains("result", "io.read_file \"Cargo.toml\"", "no arguments, input or files");
}

#[test]
fn its_page_colours_a_string_over_several_lines() {
    let script = r#"
        import { LAMBDA, stretches } from "./src/playground/page/highlight.js";
        const text = '"""\n " -- """ \\(f "\\(0x1e+1)") \\\\(\n """ if """a" """\nopen';
        console.log(JSON.stringify(stretches(text, LAMBDA).map(({ start, end, kind }) => kind[0] + text.slice(start, end))));
    "#;
    let project = Project::new().with_copy_of("src/playground/page").with("package.json", r#"{"type": "module"}"#);
    let expected = r#"["s\"\"\"\n \" -- \"\"\" \\(","s\"\\(","c0x1e","c1","s)\"","s) \\\\(\n \"\"\"","kif","s\"\"","s\"a\"","s\"\"\"\nopen"]"#;
    project.with("main.js", script).node(&["main.js"]).prints(&format!("{expected}\n"));
}

#[test]
fn every_pane_has_limits() {
    let playground = Playground::start();
    playground.complains("steps", "let rec f n = f n; f 0", "this loops");
    playground.complains("steps", "let rec f n = f n; const 1 (f 0)", "which Normal order leads to");
    for pane in ["result", "steps", "normal"] {
        playground.complains(pane, "let rec f n = f (n + 1); f 0", "steps, the limit set by the playground");
    }
    playground.complains("result", "pow 2 10_000_000_000", "the limit set by the playground is 128 MiB");
    let pairs = format!("let a = 1; {}", "let a = (a, a);".repeat(17));
    let numeral = "let two f x = f (f x); λf. two (two two two two f)";
    for (pane, source) in [
        ("result", "while true (print \"again and again\")"),
        ("types", &pairs),
        ("javascript", &format!("pub let f x = ({}1)", "x/x,".repeat(15_000))),
        ("steps", &vec!["1"; 1000].join(" + ")),
        ("normal", numeral),
        ("derivation", &format!("[{}]", "1,".repeat(10_000))),
    ] {
        let answer = playground.pane(pane, source);
        assert!(answer["truncated"] == true && answer.to_string().len() < 400_000, "{pane}: {}", answer["diagnostics"]);
    }
}

#[test]
fn steps_end_a_program_whose_primitives_are_slow() {
    let answer = Playground::start().pane("result", "while true (assert (pow 3 40_000_000 > 0))");
    assert_eq!(answer["diagnostics"][0]["code"], "E0704");
}

/// No known program outlasts the other limits, so a script that can hang takes the executable's place.
#[cfg(unix)]
#[test]
fn a_worker_that_takes_too_long_is_ended_while_others_are_answered() {
    let worker = format!(
        "#!/bin/sh\nquestion=$(cat)\ncase $question in *hang*) exec sleep 60;; esac\necho \"$question\" | '{LAMBDAC}' \"$@\""
    );
    let folder = Project::new().with("worker", worker);
    folder.shell(&format!("cp '{LAMBDAC}' server")).exits(0);
    let server = Command::new(folder.path("server"));
    let playground = Playground::start_in(folder, server);
    playground.folder.shell("chmod +x worker && cp worker next && mv next server").exits(0);
    std::thread::scope(|scope| {
        let slow = scope.spawn(|| playground.ask("result", "hang"));
        assert_eq!(playground.pane("types", "1")["content"], json!(["- : Nat"]));
        let (status, response) = slow.join().unwrap();
        assert!(status == 503 && response.contains("Stopped after 10 seconds"), "{response}");
    });
    assert_eq!(playground.pane("normal", "1")["content"], json!(["1"]));
}
