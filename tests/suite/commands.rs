//! The command line: inputs, exit statuses, folders, output files and watching.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::{LAMBDAC, Project};

#[test]
fn a_program_comes_from_a_file_the_command_line_or_standard_input() {
    let project = Project::of("succ 0").with_input("1 + 2");
    project.lambdac(&["run", "main.lambda"]).prints("1\n");
    project.lambdac(&["run", "-e", "-- two\n2"]).prints("2\n");
    project.lambdac(&["run", "-"]).prints("3\n");
    project.lambdac(&["check", "--types", "-"]).prints("- : Nat\n");
    assert!(project.lambdac(&["build", "-"]).succeeds().stdout.contains("\n$print(\"3\");\n"));
    project.lambdac(&["run", "-e", "import \"main.lambda\" as m; 4"]).prints("4\n");
}

#[test]
fn exit_statuses() {
    let project = Project::new();
    project.lambdac(&["check", "-e", "let f x = let y = x in x"]).succeeds();
    project.lambdac(&["check", "--deny-warnings", "-e", "let f x = let y = x in x"]).exits(1);
    for command in ["check", "run", "build"] {
        assert_eq!(project.lambdac(&[command, "-e", "print 1; 1 + true"]).exits(1).stdout, "");
        assert_eq!(
            project.lambdac(&[command, "absent.lambda"]).exits(2).stderr,
            "error: cannot read absent.lambda: no such file\n"
        );
        project.lambdac(&[command, "a.lambda", "-e", "1"]).exits(2);
    }
    project.lambdac(&["run"]).exits(2);
    project.lambdac(&["run", "."]).exits(2).says("it is a folder");
    project.lambdac(&["explain", "E9999"]).exits(2).says("no code `E9999`");
    assert_eq!(project.lambdac(&["run", "-e", "1; 1 / 0; 2"]).exits(3).stdout, "1\n");
}

#[test]
fn arguments_and_input_reach_the_program() {
    let project = Project::of("io.args (); io.read_all (); io.read_all ()").with_input(*b"a\r\n\xFF");
    let expected = "[\"-x\", \"two words\"]\n\"a\\r\\n\u{FFFD}\"\n\"\"\n";
    project.lambdac(&["run", "main.lambda", "--", "-x", "two words"]).prints(expected);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.node(&["out.mjs", "-x", "two words"]).prints(expected);
}

#[test]
fn colour_follows_the_flag() {
    let has_colour =
        |flags: &[&str]| Project::new().lambdac(&[&["check", "-e", "x"], flags].concat()).stderr.contains('\x1B');
    assert_eq!(
        [has_colour(&[]), has_colour(&["--color", "always"]), has_colour(&["--color", "never"])],
        [false, true, false]
    );
}

#[cfg(unix)]
#[test]
fn on_a_terminal_colour_is_on_unless_no_color_is_set() {
    let has_colour = |no_colour| {
        let mut command = Command::new(LAMBDAC);
        command.args(["check", "-e", "x"]).env("TERM", "xterm").env("NO_COLOR", no_colour);
        rexpect::session::spawn_command(command, Some(60_000)).unwrap().exp_eof().unwrap().contains('\x1B')
    };
    assert_eq!([has_colour(""), has_colour("1")], [true, false]);
}

#[cfg(unix)]
#[test]
fn long_work_shows_progress_on_a_terminal() {
    // Checking waits for this pipe, so it takes as long as the test likes.
    let project = Project::new();
    project.shell("mkfifo slow.lambda").succeeds();
    let mut command = Command::new(LAMBDAC);
    command.arg("check").arg(project.path("slow.lambda")).env("TERM", "xterm");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000)).unwrap();
    terminal.exp_string("Checking 0/1").unwrap();
    project.write("slow.lambda", "1");
    terminal.exp_string("Checked 1 file: no problems.").unwrap();
}

fn untidy_project() -> Project {
    Project::new()
        .with("b.lambda", "import \"./lib/shared.lambda\" as s;\ns.n + true")
        .with("a.lambda", "import \"./lib/shared.lambda\" as s;\nnope")
        .with("lib/shared.lambda", "pub let n = 1;\nlet f x = let y = 1 in x")
        .with("lib/binary.lambda", b"\x7FELF\0\0\0\x01\x02\0\0\0\0\x03")
        .with("notes.txt", "not a program")
        .with(".gitignore", "generated/\n")
        .with("generated/ignored.lambda", "(")
}

#[test]
fn a_folder_is_checked_in_a_stable_order_past_every_bad_file() {
    let project = untidy_project();
    let expected = "a.lambda:2:1: error[E0201]: `nope` is not defined\n\
        b.lambda:2:7: error[E0301]: expected `Nat`, found `Bool`\n\
        lib/shared.lambda:2:15: warning[W0001]: `y` is never used\n\
        error: cannot read lib/binary.lambda: it is a binary file, not source text\n";
    for threads in ["1", "4"] {
        assert_eq!(project.lambdac(&["check", "--format", "short", "--jobs", threads]).exits(2).stderr, expected);
    }
    let report = project.lambdac(&["check", ".", "b.lambda", "./lib/../a.lambda"]).stderr;
    assert!(report.ends_with("\nChecked 3 files: 2 errors, 1 warning, 1 unreadable file.\n"), "{report}");
    project.lambdac(&["check", "generated/ignored.lambda"]).exits(1);
}

#[test]
fn finding_nothing_to_check_is_trouble() {
    Project::new().with("notes.txt", "").lambdac(&["check"]).exits(2).says("found no source files");
}

#[test]
fn the_types_of_several_files_have_headings() {
    let project = Project::new().with("a.lambda", "let a = 1").with("b.lambda", "true");
    project.lambdac(&["check", "--types"]).prints("-- a.lambda\na : Nat\n-- b.lambda\n- : Bool\n");
}

#[test]
fn a_module_reached_through_a_link_runs_once() {
    let project = Project::of("import \"./real/m.lambda\" as a; import \"./link/m.lambda\" as b; a.T == b.T")
        .with("real/m.lambda", "pub type T = T; print 1");
    project.shell("ln -s real link && lambdac run main.lambda").prints("1\ntrue\n");
}

#[test]
fn a_failed_build_leaves_the_old_output_whole() {
    let project = Project::of("1 + true").with("good.lambda", "pub let big = range 0 10; big").with("out.mjs", "old");
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).exits(1);
    // A limit on the size of files fails a write part-way, as a full disk does.
    project
        .shell("trap '' XFSZ; ulimit -f 1; lambdac build good.lambda -o out.mjs")
        .exits(2)
        .says("cannot write out.mjs");
    assert_eq!(project.read("out.mjs"), "old");
    project.shell("ls -A").prints("good.lambda\nmain.lambda\nout.mjs\n");
    project.lambdac(&["build", "good.lambda", "-o", "absent/out.mjs"]).exits(2).says("there is no folder absent");
}

#[test]
fn a_build_keeps_the_permissions_and_the_link_of_its_output() {
    let script = "echo old > real.mjs; chmod 750 real.mjs; ln -s real.mjs out.mjs; lambdac build -e 1 -o out.mjs; find real.mjs -perm 750; node real.mjs";
    Project::new().shell(script).prints("real.mjs\n1\n");
}

#[test]
fn a_build_refuses_to_overwrite_a_source_file() {
    let project = Project::new()
        .with("program", "import \"./helper.txt\" as h; 1")
        .with("helper.txt", "2")
        .with("other.lambda", "3");
    project.shell("ln -s program link.mjs").succeeds();
    for output in ["program", "./helper.txt", "other.lambda", "link.mjs"] {
        project.lambdac(&["build", "program", "-o", output]).exits(2).says("refusing to write over");
    }
    assert_eq!(project.read("helper.txt") + &project.read("other.lambda"), "23");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let project = Project::of("while true (print 1)").with("many.lambda", "print 1;\n".repeat(20_000));
    for command in ["run main.lambda", "build many.lambda", "check --format short --types many.lambda"] {
        assert_eq!(project.shell(&format!("(lambdac {command}; echo $? >&2) | head -n 1")).stderr, "0\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_trouble() {
    Project::new().shell("lambdac run -e 1 > /dev/full").exits(2).says("no space left");
}

#[test]
fn completions_cover_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Project::new().lambdac(&["completions", shell]).succeeds().stdout.contains("deny-warnings"));
    }
}

/// A command that runs until it is dropped.
struct Watcher(Child, std::io::Lines<BufReader<std::process::ChildStderr>>);

impl Watcher {
    fn start(project: &Project, arguments: &[&str]) -> Self {
        let mut child =
            Command::new(LAMBDAC).args(arguments).current_dir(project.path("")).stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines();
        Self(child, lines)
    }

    fn next_round(&mut self) -> String {
        self.1.by_ref().map(Result::unwrap).take_while(|line| !line.starts_with("Watching")).collect()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Saves a file in one step, as editors do, so that a watcher sees one change.
fn save(project: &Project, name: &str, text: &str) {
    project.write("draft", text);
    std::fs::rename(project.path("draft"), project.path(name)).unwrap();
}

#[test]
fn check_watches_for_edits_and_new_files() {
    let project = Project::of("1");
    let mut watcher = Watcher::start(&project, &["check", "--watch"]);
    assert_eq!(watcher.next_round(), "Checked 1 file: no problems.");
    save(&project, "main.lambda", "1 + true");
    assert!(watcher.next_round().ends_with("Checked 1 file: 1 error."));
    save(&project, "new.lambda", "2");
    assert!(watcher.next_round().ends_with("Checked 2 files: 1 error."));
}

#[test]
fn build_watches_an_import_that_does_not_exist_yet() {
    let project = Project::of("import \"./n.lambda\" as n; n.n");
    let mut watcher = Watcher::start(&project, &["build", "--watch", "main.lambda", "-o", "out.mjs"]);
    assert!(watcher.next_round().contains("E0501"));
    save(&project, "n.lambda", "pub let n = 7");
    assert_eq!(watcher.next_round(), "Built out.mjs.");
    project.node(&["out.mjs"]).prints("7\n");
}

#[test]
fn build_watches_what_entries_share() {
    let entry = "import \"./n.lambda\" as n; print n.n;";
    let project = Project::new().with("a.lambda", entry).with("b.lambda", entry).with("n.lambda", "pub let n = 1");
    let mut watcher = Watcher::start(&project, &["build", "--watch", "a.lambda", "b.lambda", "--out-dir", "out"]);
    assert_eq!(watcher.next_round(), "Built out.");
    save(&project, "n.lambda", "pub let n = 7");
    assert_eq!(watcher.next_round(), "Built out.");
    project.node(&["out/b.mjs"]).prints("7\n");
}

#[test]
fn a_failure_lists_a_long_chain_of_inlined_calls_whole() {
    let chain: String = (1..13).map(|n| format!("let f{n} x = f{} x + 1;\n", n - 1)).collect();
    let project = Project::of(format!("let f0 x = 10 / x;\n{chain}for [1, 0] λx. print (f12 x);"));
    let calls = |flags: &[&str]| {
        let report = project.lambdac(&[&["run", "main.lambda"], flags].concat()).exits(3).stderr;
        report
            .lines()
            .filter(|line| line.contains(" x") && !line.contains("for"))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert_eq!(calls(&[])[..6], calls(&["--no-optimize"])[..6]);
    assert!(calls(&[]).iter().any(|call| call.contains("f11 x")), "{:?}", calls(&[]));
}
