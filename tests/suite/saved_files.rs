//! Files as people save them give the same result as a clean one.

use crate::support::Project;

const GOOD: &str = "-- größe\nlet café = λx → x + 1;\n  (café 1, \"😀\");\n";
const BAD: &str = "let café = 1;\n\n(\"😀\", café + true);\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut variants = vec![marked.clone().into_bytes(), text.trim_end().into()];
    variants.extend(
        [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{A0}")]
            .map(|(from, to)| text.replace(from, to).into_bytes()),
    );
    for text in [text, &marked, &marked.replace('\n', "\r\n")] {
        variants.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    variants
}

#[test]
fn every_variant_runs_the_same() {
    for bytes in variants(GOOD).into_iter().chain([GOOD.replacen("café", "cafe\u{301}", 1).into()]) {
        assert_eq!(Project::of(bytes).lambdac(&["run", "main.lambda"]).prints("(2, \"😀\")\n").stderr, "");
    }
}

#[test]
fn every_variant_has_its_error_in_the_same_place() {
    for bytes in variants(BAD) {
        Project::of(bytes).lambdac(&["check", "--format", "short"]).exits(1).says("main.lambda:3:14: error[E0301]");
    }
}

#[test]
fn other_bytes_are_read_as_windows_1252_with_a_warning() {
    Project::of(b"let caf\xE9 = \"\x80\"; caf\xE9")
        .lambdac(&["run", "main.lambda"])
        .prints("\"€\"\n")
        .says("Windows-1252");
}

#[test]
fn a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file() {
    let project = Project::of(["(λx → x) \"".as_bytes(), b"\x92\""].concat());
    project
        .lambdac(&["run", "--format", "short", "main.lambda"])
        .prints("\"’\"\n")
        .says("main.lambda:1:11: warning[W0003]");
}

#[test]
fn paths_may_have_spaces_and_other_scripts() {
    let project = Project::new()
        .with("мои файлы/主 a.lambda", "import \"./τ ύ.lambda\" as t; t.n")
        .with("мои файлы/τ ύ.lambda", "pub let n = 1");
    project.lambdac(&["run", "мои файлы/主 a.lambda"]).prints("1\n");
    project.under_node("мои файлы/主 a.lambda", &["--source-map"]).prints("1\n");
}

#[test]
fn a_binary_file_gets_one_line() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..4000).map(|_| rng.u8(1..)).collect();
    for bytes in [noise, b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01".to_vec(), vec![0; 100]] {
        let report = Project::of(bytes).lambdac(&["check", "main.lambda"]).exits(2).stderr;
        assert_eq!(report, "error: cannot read main.lambda: it is a binary file, not source text\n");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let name = "\x1B[2J.lambda";
    let project = Project::new()
        .with(name, "import \"\\u{1B}]0;x\" as m;\n\"\x1B[31m\u{9B}\x07\" + 1")
        .with("fails.lambda", "fail \"\\u{1B}[31m\"");
    for format in ["human", "short", "json", "github", "sarif"] {
        for finished in [
            project.lambdac(&["check", "--format", format, name]).exits(1),
            project.lambdac(&["run", "--format", format, "fails.lambda"]).exits(3),
        ] {
            let all = finished.stdout + &finished.stderr;
            assert!(!all.contains(|c: char| c.is_control() && c != '\n'), "{all:?}");
        }
    }
}
