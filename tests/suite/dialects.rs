//! Toc and TLTSS.

use lambdac::{BuildOptions, RunOptions, Source};

use crate::cases::run_cases;
use crate::support::{Project, read, rounds};

#[test]
fn cases() {
    run_cases("dialects");
}

#[test]
fn a_folder_includes_both_languages() {
    let project = Project::new().with("a/one.toc", "nope;").with("two.tltss", "print 1(2);");
    project.lambdac(&["check", "--format", "short"]).exits(1).says("one.toc:1:1").says("two.tltss:1:7");
}

#[test]
fn the_language_can_be_named() {
    Project::new().lambdac(&["run", "--lang", "toc", "-e", "\"a\" + \"b\";"]).prints("\"ab\"\n");
    Project::new().with_input("print 6 * 7;").lambdac(&["run", "--lang", "tltss", "-"]).prints("42\n");
}

#[test]
fn long_chains_and_deep_nesting_work() {
    let programs = [
        ("main.tltss", format!("print 0{};", " + 1".repeat(100_000)), "100000\n"),
        (
            "main.tltss",
            format!("let a = 1; {} print a; {}", "{ let a = a + 1;".repeat(10_000), "}".repeat(10_000)),
            "10001\n",
        ),
        ("main.toc", format!("0{};", " + 1".repeat(10_000)), "10000\n"),
        ("main.toc", format!("var a = 1; {} {}", "{ var a = a;".repeat(10_000), "}".repeat(10_000)), "1\n"),
        ("main.toc", format!("{} 7;", "if (false) 0; else ".repeat(10_000)), "7\n"),
    ];
    for (name, source, output) in programs {
        Project::new().with(name, source).lambdac(&["run", name]).prints(output);
    }
}

#[test]
fn what_is_too_deep_is_refused() {
    for (name, source) in
        [("a.tltss", "(".repeat(30_000)), ("a.toc", "{".repeat(30_000)), ("a.toc", "!".repeat(600_000) + "1;")]
    {
        Project::new().with(name, source).lambdac(&["check", "--format", "short"]).exits(1).says("error[E0108]");
    }
}

/// Whatever is done to a program, it is refused or it runs and builds, and no message shows a name
/// that the lowering has made up.
#[test]
fn a_damaged_program_is_handled_in_its_own_terms() {
    let has_made_up_name =
        |text: &str| text.as_bytes().windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'\'');
    let (mut accepted, mut refused) = (0, 0);
    for name in ["examples/toc/counters.toc", "examples/tltss/church.tltss"] {
        let original = read(name).lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
        for seed in 0..rounds(500) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut pieces: Vec<&str> = original.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
            for _ in 0..rng.usize(1..3) {
                let (at, other) = (rng.usize(..pieces.len()), pieces[rng.usize(..pieces.len())]);
                pieces[at] = if rng.bool() { other } else { "" };
            }
            let source = pieces.concat();
            let checked = lambdac::check(&Source::new(name, &source));
            let mut reports: Vec<String> = checked.diagnostics().iter().map(ToString::to_string).collect();
            if let Some(program) = checked.program() {
                let mut options = RunOptions::default();
                options.max_steps = Some(100_000);
                reports.extend(program.run(&options).failure.map(|failure| failure.to_string()));
                program.build(&BuildOptions::default()).unwrap();
                accepted += 1;
            } else {
                assert!(!reports.is_empty(), "{source}");
                refused += 1;
            }
            assert!(!reports.iter().any(|report| has_made_up_name(report)), "{source}\n{}", reports.concat());
        }
    }
    assert!(accepted > 50 && refused > 50, "{accepted} accepted and {refused} refused");
}
