//! `lambdac test`, and what a failed assertion says.

use serde_json::{Value, json};

use crate::support::Project;

const TARGETS: [&[&str]; 2] = [&[], &["--target", "js"]];

const SHARED: &str = r#"
pub let adds a b total = test "\(a) + \(b)" { assert (a + b == total) };
test "shared" { print "quiet"; assert true };
for [1] λ_. test "shared, in a loop" ();
"#;

const MAIN: &str = r#"import "./shared.lambda" as shared;
var count = 1;
print "outside";
test "sees the var" { assert (count == 1); count <- 2 };
test "fails <&>" { print "a clue"; assert ([count] == [3]) };
test "divides" { print (1 / (count - 2)) };
test "indexes" { array.get 1 (array.make 1 ()) };
test "nests" { test "inner" () };
shared.adds 1 1 2;
count <- 3;
test "goes on" { assert (count == 3) };
"#;

fn project() -> Project {
    Project::of(MAIN).with("shared.lambda", SHARED).with("plain.lambda", "fail \"it has no tests, so it is not run\"")
}

fn test(project: &Project, flags: &[&str], target: &[&str]) -> crate::support::Finished {
    project.lambdac(&[&["test"], flags, target].concat())
}

#[test]
fn each_test_runs_once_and_a_failure_stops_no_other() {
    for target in TARGETS {
        let report = test(&project(), &["--format", "short"], target).exits(1);
        let lines: Vec<&str> = report.stderr.lines().collect();
        assert_eq!(
            lines[..3],
            [
                "main.lambda:5:36: error[E0703]: in the test \"fails <&>\": assertion failed",
                "main.lambda:6:25: error[E0701]: in the test \"divides\": division by zero",
                "main.lambda:7:18: error[E0707]: in the test \"indexes\": index 1 is out of range for an array of length 1",
            ]
        );
        assert!(lines[3].ends_with("in the test \"nests\": a test cannot be inside another"), "{lines:?}");
        assert_eq!((&lines[4..], &*report.stdout), (&["Ran 9 tests in 2 files: 5 passed, 4 failed."][..], ""));

        let report = test(&project(), &[], target).says("left:  [2]").says("right: [3]").says("a clue");
        assert!(!report.stderr.contains("quiet") && !report.stderr.contains("outside"), "{}", report.stderr);
    }
}

#[test]
fn the_status_tells_what_happened() {
    for target in TARGETS {
        test(&project(), &["--filter", "shared"], target).succeeds().says("2 passed, 0 failed");
        test(&project(), &["--filter", "absent"], target).exits(2).says("found no test whose name contains `absent`");
        test(&project(), &["plain.lambda"], target).exits(2).says("found no test");
        test(&project(), &["missing.lambda"], target).exits(2).says("cannot read");
        let broken = project().with("plain.lambda", "1 + true");
        test(&broken, &["plain.lambda", "shared.lambda"], target).exits(1).says("2 passed, 0 failed; 1 error outside");
        let stops = Project::of("test \"a\" (); fail \"stop\"; test \"b\" ()");
        test(&stops, &[], target).exits(1).says("outside any test").says("1 passed");
    }
    Project::new().lambdac(&["test"]).exits(2);
    project().shell("PATH=/nowhere $(command -v lambdac) test --target js").exits(2).says("cannot run `node`");
}

#[test]
fn limits_hold_for_each_test() {
    let project = Project::of(
        "let rec spin n = if n == 0 then () else spin (n - 1); let rec grow n = [n] :: grow (n + 1);
         let kept = range 0 1000;
         test \"short\" { spin 60_000 }; test \"endless\" { while true () }; test \"again\" { spin 60_000 };
         test \"memory\" { print (grow 0) }; test \"after memory\" { assert (sum (map id kept) == 499_500) };",
    );
    project.lambdac(&["test", "--max-steps", "100000"]).exits(1).says("\"endless\": stopped after").says("3 passed");
    for target in TARGETS {
        let report = test(&project, &["--filter", "memory", "--max-memory", "64"], target);
        report.exits(1).says("in the test \"memory\": out of memory").says("1 passed, 1 failed");
    }
    project.lambdac(&["test", "--target", "js", "--max-steps", "1"]).exits(2);
}

#[test]
fn a_stressed_heap_survives_failures() {
    for interval in ["0", "7"] {
        project().lambdac(&["test", "--stress-heap", interval]).exits(1).says("5 passed, 4 failed");
    }
}

#[test]
fn reports_for_machines() {
    let report = |format| project().with("plain.lambda", "nope").lambdac(&["test", "--format", format]).exits(1).stdout;
    let document: Value = serde_json::from_str(&report("json")).unwrap();
    assert_eq!(document["summary"], json!({"passed": 5, "failed": 4}));
    assert_eq!(
        document["tests"][1],
        json!({"name": "fails <&>", "file": "main.lambda", "start": {"line": 5, "column": 1}, "passed": false})
    );
    assert_eq!(document["diagnostics"].as_array().unwrap().len(), 5);
    assert!(report("github").contains("::error file=main.lambda,line=5,"));
    let sarif: Value = serde_json::from_str(&report("sarif")).unwrap();
    assert_eq!(sarif["runs"][0]["results"].as_array().unwrap().len(), 5);
    let junit = report("junit");
    for part in [
        r#"<testsuites name="lambdac" tests="10" failures="4" errors="1">"#,
        r#"<testcase name="sees the var" classname="main" file="main.lambda"/>"#,
        r#"<testcase name="fails &lt;&amp;&gt;" classname="main" file="main.lambda">"#,
        r#"<error type="E0201""#,
    ] {
        assert!(junit.contains(part), "{junit}");
    }
    project().lambdac(&["check", "--format", "junit"]).exits(2);
}

/// The attributes of each case.
fn junit_cases(report: &str) -> Vec<&str> {
    report
        .lines()
        .filter_map(|line| Some(line.trim().strip_prefix("<testcase ")?.trim_end_matches(['/', '>'])))
        .collect()
}

#[test]
fn junit_cases_are_distinct_for_gitlab_and_grouped_by_folder_for_jenkins() {
    let project = Project::new()
        .with(".git/HEAD", "")
        .with("app/a.lambda", r#"for [1, 2, 3] λn. test "same" { assert (n > 1) }; test "same (2)" ()"#)
        .with("app/v1.2/b.test.lambda", r#"test "same" ()"#)
        .with("app/v1.2/b_test.lambda", r#"test "same" ()"#)
        .with("app/v1.2/broken.toc", ")")
        .with("app/wrong.lambda", "nope");
    for target in TARGETS {
        let script = format!("cd app && lambdac test --format junit {}", target.join(" "));
        let report = project.shell(&script).exits(1).stdout;
        assert_eq!(
            junit_cases(&report),
            [
                r#"name="same" classname="app.a" file="app/a.lambda""#,
                r#"name="same (3)" classname="app.a" file="app/a.lambda""#,
                r#"name="same (4)" classname="app.a" file="app/a.lambda""#,
                r#"name="same (2)" classname="app.a" file="app/a.lambda""#,
                r#"name="same" classname="app.v1_2.b_test" file="app/v1.2/b.test.lambda""#,
                r#"name="same (2)" classname="app.v1_2.b_test" file="app/v1.2/b_test.lambda""#,
                r#"name="v1.2/broken.toc:1:1" classname="app.v1_2.broken_toc" file="app/v1.2/broken.toc""#,
                r#"name="wrong.lambda:1:1" classname="app.wrong" file="app/wrong.lambda""#,
            ]
        );
        assert!(report.contains(r#"<testsuite name="a.lambda" tests="4" failures="1" errors="0">"#), "{report}");
    }
}

#[test]
fn each_of_many_failures_is_at_its_own_place() {
    let tests: String = (0..300).map(|n| format!("test \"t\" {{ assert (zero () > {n}) }};\n")).collect();
    // A message from Node starts with the file's name and then a colon.
    let name = if cfg!(unix) { "odd: name.lambda" } else { "main.lambda" };
    let project = Project::new().with(name, format!("let zero () = length (io.args ());\n{tests}"));
    let [own, node] = TARGETS.map(|target| test(&project, &["--format", "short"], target).says("0 passed, 300 failed"));
    assert_eq!(own, node);
}

#[cfg(unix)]
#[test]
fn what_node_preloads_may_print() {
    let project = project().with("noisy.cjs", "process.stdout.write('banner');");
    project.shell("NODE_OPTIONS='--require ./noisy.cjs' lambdac test --target js").exits(1).says("5 passed, 4 failed");
}

#[test]
fn tests_do_nothing_in_a_program() {
    project().lambdac(&["run", "main.lambda"]).prints("outside\n");
    project().under_node("main.lambda", &[]).prints("outside\n");
}

#[test]
fn both_back_ends_contrast_two_sides_alike() {
    for (comparison, sides) in [
        ("\"a\" > \"b\"", "left:  \"a\"\nright: \"b\"".to_owned()),
        (
            "\"é\" > \"😀\"",
            "left:  \"é\"\nright: \"😀\"\nthe left has `\\u{E9}` where the right has `\\u{1F600}`".to_owned(),
        ),
        (
            "string.repeat 99 \"😀\" ++ \"a\" == string.repeat 199 \"😀\"",
            format!(
                "left:  …{}a\"\nright: …{}…\n{}^ they first differ at character 101\n\
                 the left has `a` where the right has `\\u{{1F600}}`",
                "😀".repeat(32),
                "😀".repeat(72),
                " ".repeat(40)
            ),
        ),
        ("string.repeat 99 \"a\" != string.repeat 99 \"a\"", format!("left:  \"{0}…\nright: \"{0}…", "a".repeat(71))),
    ] {
        let project = Project::of(format!("assert ({comparison})"));
        let report: Value =
            serde_json::from_str(&project.lambdac(&["run", "main.lambda", "--format", "json"]).stdout).unwrap();
        assert_eq!(report["diagnostics"][0]["notes"][0], sides);
        project.under_node("main.lambda", &[]).says(&format!("main.lambda:1:1: assertion failed\n{sides}\n"));
    }
}
