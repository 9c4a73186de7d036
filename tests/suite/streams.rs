//! Standard input a line at a time, standard error, and buffered output.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use lambdac::RunOptions;

use crate::support::{LAMBDAC, Project, checked};

const EACH_LINE: &str =
    "let rec each f = match io.read_line () with | None -> () | Some line -> { f line; each f } end;";

/// A built module starts to buffer its output before it has printed so many lines.
const MANY: usize = 3000;

fn numbered(count: usize) -> String {
    (0..count).map(|number| format!("{number}\n")).collect()
}

#[test]
fn lines_end_as_in_string_lines_and_are_decoded_as_by_read_all() {
    let source = format!("{EACH_LINE} each (λline. print [line]); io.read_line ()");
    let project = Project::of(source).with_input(b"a\r\n\n\r\nb\rc\r\r\n\xE2\x82\n\xFF\xCE\xBB\nlast\r");
    let lines = ["a", "", "", "b\\rc\\r", "\u{FFFD}", "\u{FFFD}λ", "last\\r"];
    project.in_both("$program", &(lines.map(|line| format!("[\"{line}\"]\n")).concat() + "None\n"));
}

#[test]
fn lines_of_any_length_mix_with_read_all() {
    let source = "for (range 0 2000) (λ_. option.map print (io.read_line ()) |> const ()); print (io.read_all ());
        (io.read_line (), io.read_all ())";
    let length = |number: usize| if number % 500 == 1 { 32_767 + 65 * number } else { number % 97 };
    let input: String = (0..2500).map(|number| "é".repeat(length(number)) + "\n").collect();
    let project = Project::of(source).with("input", &input);
    for script in ["$program < input", "cat input | $program"] {
        project.in_both(script, &format!("{input}\n(None, \"\")\n"));
    }
    project.shell("lambdac run --stress-heap 5000 main.lambda < input | head -n 2500 | cmp - input").succeeds();
}

#[test]
fn a_long_input_takes_constant_memory_and_a_long_line_stops_at_a_limit() {
    let project = Project::of(format!("{EACH_LINE} var n = 0; each (λline. n <- n + string.length line); n"));
    let lines = format!("yes {} | head -n 60000", "x".repeat(1000));
    project.shell(&format!("{lines} | lambdac run --max-memory 2 main.lambda")).prints("60000000\n");
    let node = "node --max-old-space-size=16 out.mjs";
    project.shell(&format!("lambdac build main.lambda -o out.mjs; {lines} | {node}")).prints("60000000\n");
    project.shell("yes | lambdac run --max-steps 1000 main.lambda").exits(3).says("E0704");
    project.shell("ulimit -d 100000; lambdac run --max-steps 1000 main.lambda < /dev/zero").exits(3).says("E0704");
    project.shell("ulimit -d 100000; lambdac run --max-memory 16 main.lambda < /dev/zero").exits(3).says("E0705");
}

/// Talks to `source` under `run` and under Node. Each question is sent once the answers before it have come.
fn converse(source: &str, exchanges: &[(&str, &str)]) {
    let project = Project::of(source);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    for words in [&[LAMBDAC, "run", "main.lambda"][..], &["node", "out.mjs"]] {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(project.path("")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (output, (sender, receiver)) = (child.stdout.take().unwrap(), mpsc::channel());
        std::thread::spawn(move || BufReader::new(output).lines().try_for_each(|line| sender.send(line.unwrap())));
        let is_answered = exchanges.iter().all(|(question, answer)| {
            child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
            answer.lines().all(|line| receiver.recv_timeout(Duration::from_secs(120)).is_ok_and(|got| got == line))
        });
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(is_answered, "{words:?}");
    }
}

#[test]
fn what_was_printed_is_written_out_before_waiting_for_a_line() {
    let source = format!("{EACH_LINE} for (range 0 {MANY}) print; each print");
    converse(&source, &[("", &numbered(MANY)), ("a\n", "a"), ("b\nc\nhal", "b\nc"), ("f\n", "half")]);
}

#[test]
fn a_long_computation_holds_no_buffered_line_back() {
    converse(&format!("for (range 0 {MANY}) print; while true ()"), &[("", &numbered(MANY))]);
}

#[test]
fn warnings_and_failures_keep_their_place_among_many_lines() {
    let (printing, lines) = (format!("for (range 0 {MANY}) print;"), numbered(MANY));
    let source = format!(r#"{printing} io.warn "100%s λ"; print (string.repeat 99999 "é"); {printing} io.stop "end""#);
    let project = Project::of(source);
    let expected = format!("{lines}100%s λ\n{}\n{lines}end\n", "é".repeat(99_999));
    project.in_both("$program 2>&1 | cat", &expected);
    project.in_both("$program > log 2>&1; cat log", &expected);
    project.in_both("$program 2>&1 > /dev/null; echo $?", "100%s λ\nend\n3\n");
    Project::of(format!("{printing} fail \"no\"")).in_both(&format!("$program 2>&1 | head -n {MANY}"), &lines);
}

#[test]
#[cfg(target_os = "linux")]
fn a_disk_that_fills_up_under_buffered_lines_is_an_error() {
    let script =
        "(ulimit -f 40; $program unused > log 2> errors; echo $?); grep -c 'cannot use a standard stream' errors";
    Project::of("for (range 0 100000) print").in_both(script, "2\n1\n");
}

#[test]
fn running_out_of_memory_under_node_loses_no_line() {
    let source = format!("for (range 0 {MANY}) print; var all = []; while true (all <- 1 :: all)");
    let script = "ulimit -c 0; lambdac build main.lambda -o out.mjs; node --max-old-space-size=64 out.mjs | cat";
    Project::of(source).shell(script).prints(&numbered(MANY)).says("out of memory");
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    // Asking for Node's own streams makes the pipes so, and the last statement undoes what `print` has set.
    let unblock = "process.stdin; const log = console.log;
        console.log = (line) => (log(line), line === '999' && process.stdout._handle.setBlocking(false));";
    let project = Project::of(format!("{EACH_LINE} each print")).with("unblock.cjs", unblock);
    let node = "node -r ./unblock.cjs out.mjs";
    let script = format!("lambdac build main.lambda -o out.mjs; (sleep 1; seq 0 99999) | {node} | (sleep 2; cat)");
    project.shell(&script).prints(&numbered(100_000));
}

#[test]
fn a_module_that_is_imported_or_bundled_keeps_to_console_log() {
    let host = "import './out.mjs'; console.log('host');";
    let project = Project::of(format!("for (range 0 {MANY}) print")).with("host.mjs", host);
    project.under_node("main.lambda", &[]).prints(&numbered(MANY));
    project.tool("esbuild", &["--bundle", "--outfile=bundle.cjs", "host.mjs"]).succeeds();
    for main in ["host.mjs", "bundle.cjs"] {
        project.node(&[main]).prints(&(numbered(MANY) + "host\n"));
    }
}

#[test]
fn the_repl_shares_its_input_with_a_program() {
    let entries = "io.read_line ()\nsome data\nio.warn \"careful\"\nio.read_file \"a\"\n";
    let answers = "Some \"some data\" : Option String\n\
        Err \"cannot read a: it is not one of the program's arguments\" : Result String String\n";
    Project::new().with_input(entries).lambdac(&["repl"]).prints(answers).says("careful");
}

#[test]
fn a_test_has_no_input_and_no_files_and_its_warnings_count_as_printed() {
    let source = r#"test "a" { io.warn "\(io.read_line ())"; print (io.write_file "main.lambda" ""); fail "no" };"#;
    let printed = "None\n  Err \"cannot write main.lambda: it is not one of the program's arguments\"";
    for target in [&["test", "--format", "json"][..], &["test", "--format", "json", "--target", "js"]] {
        let report = Project::of(source).with_input("line\n").lambdac(target).exits(1).stdout;
        assert!(report.contains(serde_json::json!(printed).to_string().trim_matches('"')), "{report}");
    }
}

#[test]
fn the_rust_api_has_input_and_no_files() {
    let mut options = RunOptions::default();
    (options.input, options.arguments) = ("a\r\nb\nc".to_owned(), vec!["Cargo.toml".to_owned()]);
    let source = r#"io.warn "dropped"; (io.read_line (), io.read_all ()); io.read_file "Cargo.toml""#;
    let expected = "(Some \"a\", \"b\\nc\")\nErr \"cannot read Cargo.toml: there are no files here\"\n";
    assert_eq!(checked(source).run(&options).output, expected);
}
