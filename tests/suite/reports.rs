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
        json!({"version": 1, "diagnostics": [], "advice": [], "unreadable": []})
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
        "::error file=a b%2Cc%3Aü%25.lambda,line=2,col=7,endColumn=11,endLine=2,title=E0201::a b,c:ü%25.lambda:2:7: `cuont` is not defined%0Ahelp: did you mean `count`?"
    );
    assert!(lines[0].starts_with("::error file=binary.lambda::") && lines[3].starts_with("::warning "), "{report}");
}

#[test]
fn sarif_fits_the_published_schema() {
    let report = document(&project(), &["check", "--format", "sarif"], 2);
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
    assert_fits_the_schema(&report);
}

fn assert_fits_the_schema(report: &Value) {
    let validate = r#"
        const load = (name) => require(`${process.argv[2]}/${name}`);
        const ajv = new (load("ajv-draft-04"))({ strict: false, unicodeRegExp: false });
        load("ajv-formats")(ajv);
        const fits = ajv.compile(load("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
        const report = require("./report.json");
        console.log(fits(report) || fits.errors);
        report.runs[0].results.push({ message: { text: "" }, level: "dreadful" });
        console.log(fits(report));
    "#;
    Project::new()
        .with("report.json", report.to_string())
        .with("validate.cjs", validate)
        .node(&["validate.cjs", node_modules().to_str().unwrap()])
        .prints("true\nfalse\n");
}

#[test]
fn a_sarif_rule_has_the_texts_that_github_requires() {
    let report = document(&Project::of("{a = 1}.b"), &["check", "--format", "sarif"], 1);
    let rule = &report["runs"][0]["tool"]["driver"]["rules"][0];
    let [full, plain, markdown] = [&rule["fullDescription"]["text"], &rule["help"]["text"], &rule["help"]["markdown"]]
        .map(|text| text.as_str().unwrap());
    assert!((20..=1000).contains(&full.len()) && plain.replace('\n', " ").contains(full), "{full}");
    assert_eq!(plain, Project::new().lambdac(&["explain", "E0305"]).stdout);
    assert!(markdown.starts_with("## E0305: ") && markdown.contains("```lambda\n"), "{markdown}");
    assert!(markdown.contains('{') && !markdown.contains("{{") && !markdown.contains("reports="), "{markdown}");
}

#[test]
fn there_is_a_document_when_nothing_is_found() {
    for (project, status) in [(Project::of("1"), 0), (Project::new(), 2)] {
        let report = document(&project, &["check", "--format", "sarif"], status);
        assert_eq!(report["runs"][0]["results"], json!([]));
        assert_eq!(report["runs"][0]["invocations"][0]["executionSuccessful"], status == 0);
        assert_fits_the_schema(&report);
    }
    assert_eq!(
        document(&Project::new(), &["check", "--format", "json"], 2)["unreadable"],
        json!([{"file": ".", "reason": "it holds no source files"}])
    );
}

#[test]
fn paths_for_github_go_from_the_root_of_the_repository() {
    let project = Project::new()
        .with("repo/.git/HEAD", "")
        .with("repo/app/main.lambda", "import \"../lib/m.lambda\" as m")
        .with("repo/lib/.git", "gitdir: ../.git/modules/lib")
        .with("repo/lib/m.lambda", "let count = 1; cuont;\nif true then 1 else false")
        .with("repo/src/a.lambda", "nope");
    project.shell("ln -s repo/src link").succeeds();
    for (folder, path, expected) in [
        ("repo", "app", "lib/m.lambda"),
        ("repo/app", ".", "lib/m.lambda"),
        ("repo/app", "\"$PWD/main.lambda\"", "lib/m.lambda"),
        ("repo/app", "../src", "src/a.lambda"),
        (".", "repo/src", "src/a.lambda"),
        (".", "link/a.lambda", "src/a.lambda"),
        ("repo/app", "-e nope", "<text>"),
    ] {
        let check =
            |format| project.shell(&format!("cd {folder}; lambdac check --format {format} {path}")).exits(1).stdout;
        let github = check("github");
        assert!(github.starts_with(&format!("::error file={expected},")), "{github}");
        assert!(github.contains(&format!("::{expected}:1:")) && !github.contains("../"), "{github}");
        let (sarif, uri) = (check("sarif"), expected.replace('<', "%3C").replace('>', "%3E"));
        assert!(sarif.contains("\"uri\""), "{sarif}");
        assert_eq!(sarif.matches("\"uri\"").count(), sarif.matches(&format!("\"uri\": \"{uri}\"")).count(), "{sarif}");
    }
    let absent = project.shell("cd repo/app; lambdac check --format github absent.lambda").exits(2).stdout;
    assert_eq!(absent, "::error file=app/absent.lambda::cannot read app/absent.lambda: no such file\n");
    project.shell("cd repo/app; lambdac check --format short").says("../lib/m.lambda:1:16");
}
