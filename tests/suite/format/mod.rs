//! `lambdac fmt`. The property test with comments everywhere is beside the formatter, where it can
//! see the tree.

use std::fs;

use lambdac::RunOptions;

use crate::generator::{Fragment, generate};
use crate::support::{Project, checked, rounds};

const STYLE: &str = include_str!("style.lambda");
const UNTIDY: &str = "let  x=1 ;x";
const TIDY: &str = "let x = 1;\nx\n";

fn formatted(source: &str) -> String {
    Project::new().with_input(source).lambdac(&["fmt", "-"]).succeeds().stdout
}

#[test]
fn one_style_whatever_the_layout() {
    let lines: Vec<&str> = STYLE.lines().map(str::trim).collect();
    let matters = |line: &str| line.is_empty() || line.starts_with("--") || line.starts_with("/*");
    let flattened = lines.iter().enumerate().map(|(index, line)| {
        let keeps_break = matters(line) || line.contains("--") || lines.get(index + 1).is_none_or(|next| matters(next));
        format!("{line}{}", if keeps_break { "\n" } else { "  " })
    });
    assert_eq!(formatted(&flattened.collect::<String>()), STYLE);
    assert_eq!(formatted(STYLE), STYLE);
}

#[test]
fn only_idle_punctuation_and_space_change() {
    for (source, expected) in [
        ("", ""),
        (" \n;\n", ""),
        ("\n\n-- alone  ", "-- alone\n"),
        ("#!/bin/x\n;1", "#!/bin/x\n1\n"),
        ("1;;\n\n\n\n2;", "1;\n\n2;\n"),
        ("type T = | A | B; [1, 2,]; {x = 1, | r}", "type T = A | B;\n[1, 2];\n{x = 1 | r}\n"),
        ("{ f x; }; { f x }; ((x))", "{ f x; };\n{ f x };\n((x))\n"),
        ("[ a -- first\n, b -- second\n]", "[\n  a, -- first\n  b, -- second\n]\n"),
        ("[ -- nothing\n]", "[ -- nothing\n]\n"),
        ("let x = -- why\n[1]", "let x = -- why\n  [1]\n"),
        ("λ a : Nat → a; lambda x.x", "λa: Nat → a;\nlambda x. x\n"),
    ] {
        assert_eq!(formatted(source), expected, "{source}");
    }
}

#[test]
fn a_string_over_several_lines_moves_as_a_whole() {
    let source = "let f x = { print\n\"\"\" \n\t\t a \\( x ) \n\n\t\n\t\t \n\t\t\"\"\"; \"\"\"\nb\n\"\"\" }; f 0xfF";
    let tidy = "let f x = {\n  print \"\"\"\n     a \\( x ) \n\n\n     \n    \"\"\";\n  \"\"\"\n    b\n    \"\"\"\n};\nf 0xfF\n";
    assert_eq!(formatted(source), tidy);
    assert_eq!(formatted(tidy), tidy);
    assert_eq!(formatted(&source.replace('\n', "\r\n")), tidy.replace('\n', "\r\n"));
    for text in [source, tidy, &tidy.replace('\n', "\r\n")] {
        assert_eq!(checked(text).run(&RunOptions::default()).output, " a 255 \n\n\n \n\"b\"\n");
    }
}

#[test]
fn a_line_may_have_100_columns() {
    let line = |length: usize| format!("let s = \"{}\";\n", "é".repeat(length - 11));
    assert_eq!(formatted(&line(100)), line(100));
    assert_eq!(formatted(&line(101)), line(101).replace("= ", "=\n  "));
}

#[test]
fn a_try_of_the_program_is_laid_out_as_any_application() {
    let source = "import \"./own.lambda\" as result;\nresult.try a λx. result.try b λy. c\n";
    assert_eq!(formatted(source), source);
}

#[test]
fn random_programs_mean_what_they_did() {
    let project = Project::new();
    let sources: Vec<String> = (0..rounds(60)).map(|seed| generate(seed, Fragment::Everything).source()).collect();
    sources.iter().enumerate().for_each(|(index, source)| project.write(format!("{index}.lambda"), source));
    project.lambdac(&["fmt"]).succeeds();
    project.lambdac(&["fmt", "--check"]).prints("");
    let meaning = |source: &str| {
        let program = checked(source);
        let mut options = RunOptions::default();
        options.max_steps = Some(1_000_000);
        (program.signatures(), program.run(&options).output)
    };
    for (index, source) in sources.iter().enumerate() {
        assert_eq!(meaning(&project.read(&format!("{index}.lambda"))), meaning(source), "{source}");
    }
}

#[test]
fn encodings_and_line_endings_stay() {
    fn utf16(text: &str) -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        utf16,
    ];
    for encode in encoders {
        let (before, after) = (encode("/* é\n */\n1;2"), encode("/* é\n */\n1;\n2\n"));
        let project = Project::of(before);
        project.shell("lambdac fmt - < main.lambda > piped && lambdac fmt && lambdac fmt --check").succeeds();
        assert_eq!(fs::read(project.path("main.lambda")).unwrap(), after);
        assert_eq!(fs::read(project.path("piped")).unwrap(), after);
    }
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let project = Project::of("1;\n2+3;\n").with("tidy.lambda", TIDY);
    let finished = project.lambdac(&["fmt", "--check"]).exits(1).says("Would reformat 1 of 2 files.");
    assert_eq!(finished.stdout, "--- main.lambda\n+++ main.lambda\n@@ -1,2 +1,2 @@\n 1;\n-2+3;\n+2 + 3;\n");
    assert_eq!(project.read("main.lambda"), "1;\n2+3;\n");
    let hostile = project.lambdac(&["fmt", "--check", "-e", "1+1 -- \x1B[2J"]).exits(1);
    assert!(hostile.stdout.contains("␛[2J") && !hostile.stdout.contains('\x1B'));
}

#[test]
fn a_syntax_error_stops_only_its_own_file() {
    let project = Project::of("let  x = (1;").with("sub/ill_typed.lambda", "1+true");
    project.lambdac(&["fmt"]).exits(1).says("main.lambda:1:");
    assert_eq!(project.read("main.lambda"), "let  x = (1;");
    assert_eq!(project.read("sub/ill_typed.lambda"), "1 + true\n");
    assert_eq!(project.lambdac(&["fmt", "-e", "(1"]).exits(1).stdout, "");
}

#[test]
fn what_cannot_be_formatted_is_named() {
    let project = Project::new().with("a.toc", "var  x;").with("b.tltss", "print  1;");
    project.lambdac(&["fmt", "a.toc"]).exits(2).says("does not apply to Toc");
    project.lambdac(&["fmt"]).exits(2).says("found no source files");
    project.write("main.lambda", UNTIDY);
    project.lambdac(&["fmt", "missing.lambda", "."]).exits(2).says("cannot read missing.lambda: no such file");
    assert_eq!((project.read("main.lambda"), project.read("a.toc")), (TIDY.to_owned(), "var  x;".to_owned()));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_respected() {
    let project = Project::new().with("real", UNTIDY).with("locked.lambda", UNTIDY);
    project.shell("chmod 755 real; chmod 444 locked.lambda; ln -s real main.lambda").succeeds();
    project.lambdac(&["fmt"]).exits(2).says("cannot write locked.lambda: it is read-only");
    project.shell("test -L main.lambda && test -x real && ls -A").prints("locked.lambda\nmain.lambda\nreal\n");
    assert_eq!((project.read("real"), project.read("locked.lambda")), (TIDY.to_owned(), UNTIDY.to_owned()));
}

#[test]
fn long_chains_and_deep_nesting() {
    let chains = ["1 + ", "1 :: ", "succ ", "f ", "λx. ", "if a then b else ", "let x = 1 in ", "r.", "x <- "];
    let nests =
        [("(", ")"), ("[a, ", "]"), ("f { ", " }"), ("if a then { ", " } else b"), ("match a with | _ -> ", " end")];
    let chains = chains.map(|link| link.repeat(100_000) + "x");
    let nests = nests.map(|(open, close)| open.repeat(10_000) + "x" + &close.repeat(10_000));
    for source in chains.into_iter().chain(nests) {
        let text = formatted(&source);
        assert!(text.len() < 100 * source.len(), "{}", &source[..40]);
        assert!(
            text.split_whitespace()
                .flat_map(str::chars)
                .filter(|c| *c != ',')
                .eq(source.chars().filter(|c| !" ,".contains(*c)))
        );
    }
}
