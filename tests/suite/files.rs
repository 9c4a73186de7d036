//! `io.read_file` and `io.write_file`, under `run` and under Node.

use fastrand::Rng;

use crate::support::{Project, rounds};

const READ: &str = "for (io.args ()) λpath. print (io.read_file path)";
const WRITE: &str = r#"for (io.args ()) λpath. print (io.write_file path "new λ\n")"#;

#[test]
fn only_a_path_that_is_an_argument_can_be_opened() {
    let source = r#"map io.read_file ["a", "./a"]; io.write_file "b" "x""#;
    let refusal = "it is not one of the program's arguments";
    let expected = format!("[Ok \"1\", Err \"cannot read ./a: {refusal}\"]\nErr \"cannot write b: {refusal}\"\n2");
    Project::of(source).with("a", "1").with("b", "2").in_both("$program a . --out=b; cat b", &expected);
}

#[test]
fn a_file_is_decoded_as_a_source_file_is_and_keeps_its_line_endings() {
    let files: [(&[u8], &str); 9] = [
        (b"", "Ok \"\""),
        (b"\xEF\xBB\xBF\xCE\xBB\r\n\r", "Ok \"λ\\r\\n\\r\""),
        (b"\xFF\xFE=\xD8\x00\xDE", "Ok \"😀\""),
        (b"\0a\0b", "Ok \"ab\""),
        (b"caf\xE9 \x80", "Ok \"café €\""),
        (b"\xCE\xBB \x93", "Ok \"λ “\""),
        (b"\xFE\xFF\xD8\x00", "Err \"cannot read 6: it is damaged UTF-16 text\""),
        (b"text\0\0\0\0", "Err \"cannot read 7: it is a binary file, not text\""),
        (b"\x01\x02\x03\xFF", "Err \"cannot read 8: it is a binary file, not text\""),
    ];
    let project = Project::of(READ);
    files.iter().enumerate().for_each(|(name, (bytes, _))| project.write(name.to_string(), bytes));
    project.in_both("$program $(seq 0 8)", &files.map(|(_, result)| format!("{result}\n")).concat());
}

#[test]
fn random_bytes_are_decoded_alike() {
    let pieces: [&[u8]; 14] = [
        b"a",
        b"some text",
        b"a\0",
        b"\0b",
        b"\xFF\xFE",
        b"\xFE\xFF",
        b"\xEF\xBB\xBF",
        b"\xCE\xBB",
        b"\xF0\x9F\x98\x80",
        b"\xED\xA0\x80",
        b"\xE2\x82",
        b"=\xD8\x00\xDE",
        b"\x01\xC2\x85",
        b"\r\n",
    ];
    let (project, mut rng, count) = (Project::of(READ), Rng::with_seed(1), rounds(1500));
    project.write("0", Vec::from_iter((128..=255).flat_map(|byte| [b' ', byte])));
    for name in 1..count {
        let few = [(); 3].map(|()| rng.choice(pieces).unwrap());
        let piece = |_| if rng.usize(..8) == 0 { vec![rng.u8(..)] } else { rng.choice(few).unwrap().to_vec() };
        project.write(name.to_string(), Vec::from_iter((0..name % 12).flat_map(piece)));
    }
    let script = format!("$program $(seq 0 {})", count - 1);
    let expected = project.shell(&script.replace("$program", "lambdac run main.lambda --")).succeeds().stdout;
    assert!(["Ok", "binary", "damaged"].iter().all(|outcome| expected.matches(outcome).count() > 20));
    project.in_both(&script, &expected);
}

#[test]
fn the_reasons_for_a_failure_are_the_same() {
    let (paths, long) = ("none/a a/b folder loop '' new/", "x".repeat(300));
    let prepare = "mkdir -p folder; echo old > a; ln -sf loop loop 2> /dev/null;";
    for (source, verb, missing) in [(READ, "read", "no such file"), (WRITE, "write", "no such folder")] {
        let refused = "the system refused";
        let reasons = [missing, missing, "it is a folder", refused, missing, missing, refused];
        let line = |(path, reason): (&str, _)| format!("Err \"cannot {verb} {}: {reason}\"\n", path.trim_matches('\''));
        let expected: String = paths.split(' ').chain([&*long]).zip(reasons).map(line).collect();
        Project::of(source).in_both(&format!("{prepare} $program {paths} {long}; ! ls -A | grep '^[.]'"), &expected);
    }
}

#[test]
fn writing_keeps_links_and_permissions() {
    let script = "rm -rf d; mkdir -p d/in; cd d; echo old | tee secret > fixed; chmod 600 secret; chmod 444 fixed
        ln -s ../secret in/link; ln -s later dangling; cd ..
        $program d/in/link d/dangling d/fixed
        cd d; cat secret later fixed; ls -l secret | cut -c1-10; readlink in/link dangling; ls -A | wc -l | tr -d ' '";
    let expected = "Ok ()\nOk ()\nErr \"cannot write d/fixed: permission denied\"\n\
        new λ\nnew λ\nold\n-rw-------\n../secret\nlater\n5\n";
    Project::of(WRITE).in_both(script, expected);
}

#[test]
fn a_write_that_fails_midway_changes_nothing() {
    let project = Project::of(r#"io.write_file "a" (string.repeat 100000 "x")"#).with("a", "old\n");
    let expected = "Err \"cannot write a: there is no room for it\"\nold\n";
    project.in_both("(ulimit -f 8; $program a); cat a; ! ls -A | grep '^[.]'", expected);
}

#[test]
fn a_stream_is_written_to_in_its_turn_and_not_replaced() {
    let project = Project::of(format!("for (range 0 2000) print; {WRITE}"));
    let expected = "1999\nnew λ\nOk ()\n";
    project.in_both("$program /dev/stdout | tail -n 3", expected);
    project
        .in_both("echo old > log; $program /dev/stdout >> log; sed -n '1p;2001,$p' log", &format!("old\n{expected}"));
    project.in_both("rm -f pipe; mkfifo pipe; $program pipe > log & cat pipe; wait; test -p pipe", "new λ\n");
    project.in_both("{ $program /dev/fd/3 > log; cat /dev/fd/3; } 3> third", "new λ\n");
}

#[test]
fn a_pipe_is_read_whole_or_not_at_all() {
    let mut statuses = Vec::new();
    for (kibibytes, garbage) in [256, 384, 2048].into_iter().flat_map(|size| [0, 15_000, 30_000].map(|n| (size, n))) {
        let source = format!("length (range 0 {garbage}); result.map string.length (io.read_file \"/dev/stdin\")");
        let project = Project::of(source).with_input("x".repeat(kibibytes << 10));
        let finished = project.lambdac(&["run", "--max-memory", "2", "main.lambda", "--", "/dev/stdin"]);
        statuses.push(finished.status.unwrap());
        match finished.status {
            Some(0) => finished.prints(&format!("{garbage}\nOk {}\n", kibibytes << 10)),
            _ => finished.says("E0705"),
        };
    }
    assert_eq!(statuses, [0, 0, 0, 0, 0, 0, 3, 3, 3]);
    let project = Project::of(READ);
    project.shell("lambdac run --max-steps 1000 main.lambda -- /dev/zero").exits(3).says("E0704");
    project.in_both("$program /dev/zero", "Err \"cannot read /dev/zero: it is larger than the limit of 256 MiB\"\n");
}

#[test]
fn under_node_only_the_main_module_has_files() {
    let project = Project::of("import \"./lib.lambda\" as lib; lib.read \"a\"")
        .with("lib.lambda", "pub let read = io.read_file")
        .with("other.lambda", "import \"./lib.lambda\" as lib; pub let read = lib.read")
        .with("host.mjs", "import './out.mjs';")
        .with("entries.mjs", "import './dist/main.mjs';")
        .with("a", "text");
    let build = "lambdac build main.lambda -o out.mjs; lambdac build main.lambda -o script.js
        lambdac build main.lambda other.lambda --out-dir dist; mkdir bin; ln -s ../out.mjs bin/tool";
    project.shell(build).succeeds();
    project.tool("esbuild", &["--bundle", "--format=esm", "--outfile=bundle.mjs", "host.mjs"]).succeeds();
    project.tool("esbuild", &["--bundle", "--minify", "--outfile=small.js", "host.mjs"]).succeeds();
    for main in ["out.mjs", "bin/tool", "script", "dist/main.mjs", "--preserve-symlinks-main out.mjs"] {
        project.shell(&format!("node {main} a")).prints("Ok \"text\"\n");
    }
    for host in ["host.mjs", "entries.mjs", "bundle.mjs", "small.js", "-e 'import(process.argv[1])' \"$PWD/out.mjs\""] {
        project.shell(&format!("node {host} a")).prints("Err \"cannot read a: only the main module has files\"\n");
    }
}

#[test]
fn a_module_with_files_and_lines_loads_in_a_browser() {
    let project = Project::of(r#"io.warn "a"; (io.args (), io.read_line (), io.read_file "a")"#);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    let bundle = project.tool("esbuild", &["--bundle", "--platform=browser", "--log-level=warning", "out.mjs"]);
    assert_eq!(bundle.stderr, "");
    // A new context has the language's own globals, and none of Node's.
    let host = "require('vm').runInNewContext(require('fs').readFileSync('bundle.js', 'utf8'), { console })";
    let expected = "([], None, Err \"cannot read a: it is not one of the program's arguments\")\n";
    project.with("bundle.js", bundle.stdout).node(&["-e", host]).prints(expected).says("a\n");
}
