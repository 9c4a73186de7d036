//! Advice: that it is rare, that it fails nothing unasked, and how each format shows it.

use lambdac::{Severity, Source};
use serde_json::{Value, json};

use crate::cases::run_cases;
use crate::support::Project;

#[test]
fn cases() {
    run_cases("advice");
}

#[test]
fn good_code_gets_none() {
    for text in [
        "let n = 4; n; // 2",
        "let n = 4; n // the count",
        "let n = 4; n // 2 of them",
        "let n = 4; n   // 2",
        "let n = 4; n -- 2",
        "let n = 4; n // TODO: n",
        "let n = 4; n // see https://example.com/2",
        "let n = 4; n // length",
        "let f x = x; 1 // x",
        "print 3 // 3",
        "\"a\" // 2",
        "[1, // 2\n 3]",
        "let n = 4; n--the count",
        "let n = 4; n --\n",
        "\"${HOME} ${length} ${} ${ $5\"",
        "let f name = 1; \"${name}\"",
        "\"${name}\"; let name = 1",
        "let name = \"${name}\"",
        "let name = 1; \"$name {name} ${name:-x}\"",
        "λx. λx. x",
        "let f _ _ _a _a = 1",
        "let x = 1; let x = 2",
        "type Option = Mine; type Box = Box Nat",
        "5 - 3; 5 - 5; λn. 3 - n; λn. n - 5",
        "var n = 3; n <- 9; n - 5",
        "λ(). 1",
        "λa b. to_float a / to_float b",
        "λa b. to_int (a / b)",
        "λ(a: Int) b. to_float (a - b)",
        "λ(a: Rational) b. to_float (a / b)",
        "λxs. to_float (length xs - 1)",
        "λa b. if a > b then to_int (a - b) else 0",
        "λn. let pages = n / 50 in to_float pages",
        "let to_float x = x; λa b. to_float (a / b)",
        "string.slice 0 1 \"a\"; max (-1) (-2)",
        "let f () = 1; f (); [f]; print (f ()); id",
        "let print f = f (); let f () = 1; print f",
    ] {
        let checked = lambdac::check(&Source::new("main.lambda", text));
        assert!(checked.program().is_some(), "{text}");
        assert!(checked.advice().is_empty(), "{text}\n{}", checked.advice()[0]);
    }
}

#[test]
fn the_examples_and_the_benchmarks_get_none() {
    let project = Project::new().with_copy_of("examples").with_copy_of("benches/workloads");
    project.lambdac(&["check", "--deny-advice"]).succeeds();
}

#[test]
fn only_deny_advice_changes_the_status() {
    let project = Project::of("3 - 5");
    project.lambdac(&["check"]).succeeds().says("advice[A0006]: ").says("no problems; 1 piece of advice.");
    project.lambdac(&["check", "--deny-warnings"]).succeeds();
    project.lambdac(&["check", "--deny-advice"]).exits(1);
    assert_eq!(project.lambdac(&["run", "main.lambda"]).prints("0\n").stderr, "");
    Project::of("λx. let y = 1 in x").lambdac(&["check", "--deny-advice"]).succeeds().says("W0001");
}

#[test]
fn each_format_has_its_own_word_for_it() {
    let project = Project::of("3 - 5;\nλx. let y = 1 in x");
    let check = |format| project.lambdac(&["check", "--format", format]).succeeds();
    check("short").says("main.lambda:1:1: advice[A0006]: ");
    assert!(check("github").stdout.starts_with("::notice file=main.lambda,line=1,"));

    let report: Value = serde_json::from_str(&check("json").stdout).unwrap();
    let summary = |list: &Value| {
        list.as_array().unwrap().iter().map(|one| json!([one["severity"], one["code"]])).collect::<Value>()
    };
    assert_eq!(summary(&report["diagnostics"]), json!([["warning", "W0001"]]));
    assert_eq!(summary(&report["advice"]), json!([["advice", "A0006"]]));

    let sarif: Value = serde_json::from_str(&check("sarif").stdout).unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(
        [&result["ruleId"], &result["level"], &rule["defaultConfiguration"]["level"]],
        ["A0006", "note", "note"]
    );
}

#[test]
fn the_api_lists_it_apart_for_each_file_that_checks() {
    let source =
        Source::new("main.lambda", "import \"./a.lambda\" as a; 1 - 2; 1 + true").with_file("a.lambda", "3 - 5");
    let checked = lambdac::check(&source);
    let summary = |list: &[lambdac::Diagnostic]| {
        list.iter().map(|one| (one.file().to_owned(), one.severity())).collect::<Vec<_>>()
    };
    assert_eq!(summary(checked.diagnostics()), [("main.lambda".to_owned(), Severity::Error)]);
    assert_eq!(summary(checked.advice()), [("a.lambda".to_owned(), Severity::Advice)]);
}
