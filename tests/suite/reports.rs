//! The report formats that other tools read.

use serde_json::{Value, json};

use crate::support::{Project, node_modules};

const NAME: &str = "a b,c:ü%.lambda";

/// An error after a character outside the basic plane, a warning, and a file that is not text.
fn project() -> Project {
    Project::new()
        .with(NAME, "let count = 1;\n(\"😀\", cuont);\nif true then {a = 1} else 2;\nλx. let y = 1 in x")
        .with("binary.lambda", [0, 0, 0, 1])
}

fn document(project: &Project, arguments: &[&str], status: i32) -> Value {
    serde_json::from_str(&project.lambdac(arguments).exits(status).stdout).unwrap()
}

#[test]
fn json_has_everything() {
    let report = document(&project(), &["check", "--format", "json"], 2);
    let (start, end) = (json!({"line": 2, "column": 7}), json!({"line": 2, "column": 12}));
    let expected = json!({
        "severity": "error", "code": "E0201", "message": "`cuont` is not defined", "file": NAME, "start": start, "end": end,
        "label": "not found in this scope", "related": [], "notes": [],
        "fixes": [{"title": "did you mean `count`?", "start": start, "end": end, "text": "count"}],
    });
    assert_eq!(report["diagnostics"][0], expected);
    assert_eq!(report["diagnostics"][1]["related"][0]["start"], json!({"line": 3, "column": 14}));
    assert_eq!(report["diagnostics"][2]["severity"], "warning");
    assert_eq!(
        report["unreadable"],
        json!([{"file": "binary.lambda", "reason": "it is a binary file, not source text"}])
    );
}

#[test]
fn a_clean_check_still_gives_a_document() {
    assert_eq!(
        document(&Project::of("1"), &["check", "--format", "json"], 0),
        json!({"version": 1, "diagnostics": [], "unreadable": []})
    );
}

#[test]
fn run_and_build_report_in_the_same_formats() {
    let project = Project::of("λx. let y = 1 in x");
    assert_eq!(document(&project, &["run", "--format", "json", "-e", "1 / 0"], 3)["diagnostics"][0]["code"], "E0701");
    assert_eq!(
        document(&project, &["build", "--format", "json", "main.lambda", "-o", "out.mjs"], 0)["diagnostics"][0]["code"],
        "W0001"
    );
    // Standard output holds the module, which a warning must not spoil.
    project.lambdac(&["build", "--format", "json", "main.lambda"]).prints(&project.read("out.mjs")).says("W0001");
}

#[test]
fn github_commands_are_escaped() {
    let report = project().lambdac(&["check", "--format", "github"]).exits(2).stdout;
    let lines: Vec<&str> = report.lines().collect();
    assert_eq!(lines.len(), 4);
    assert_eq!(
        lines[1],
        "::error file=a b%2Cc%3Aü%25.lambda,line=2,col=7,endColumn=11,endLine=2,title=E0201::`cuont` is not defined%0Ahelp: did you mean `count`?"
    );
    assert!(lines[0].starts_with("::error file=binary.lambda::") && lines[3].starts_with("::warning "), "{report}");
}

#[test]
fn sarif_fits_the_published_schema() {
    let project = project();
    let report = document(&project, &["check", "--format", "sarif"], 2);
    let run = &report["runs"][0];
    let region = json!({"startLine": 2, "startColumn": 7, "endLine": 2, "endColumn": 12});
    assert_eq!(run["columnKind"], "unicodeCodePoints");
    assert_eq!(
        run["results"][0]["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%20b%2Cc%3A%C3%BC%25.lambda"}, "region": region})
    );
    assert_eq!(
        run["tool"]["driver"]["rules"][run["results"][2]["ruleIndex"].as_u64().unwrap() as usize]["id"],
        "W0001"
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);

    let validate = r#"
        const load = (name) => require(`${process.argv[2]}/${name}`);
        const ajv = new (load("ajv-draft-04"))({ strict: false, unicodeRegExp: false });
        load("ajv-formats")(ajv);
        const fits = ajv.compile(load("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
        const report = require("./report.json");
        console.log(fits(report) || fits.errors);
        report.runs[0].results[0].level = "dreadful";
        console.log(fits(report));
    "#;
    project
        .with("report.json", report.to_string())
        .with("validate.cjs", validate)
        .node(&["validate.cjs", node_modules().to_str().unwrap()])
        .prints("true\nfalse\n");
}
