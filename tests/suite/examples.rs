//! Each example with a `.out` file prints that, under both back ends. A `.in` file is its input.

use std::fs;

use crate::support::{Project, files_under, node_modules, read, repository};

#[test]
fn examples_print_what_they_should() {
    let mut ran = 0;
    for file in files_under("examples") {
        let Some((stem, "lambda" | "toc" | "tltss")) = file.rsplit_once('.') else { continue };
        let Ok(expected) = fs::read_to_string(repository().join(format!("{stem}.out"))) else { continue };
        let input = fs::read(repository().join(format!("{stem}.in"))).unwrap_or_default();
        let project = Project::new().with_copy_of("examples").with_input(input);
        project.lambdac(&["run", &file]).prints(&expected);
        project.under_node(&file, &[]).prints(&expected);
        ran += 1;
    }
    assert!(ran >= 9, "only {ran} examples ran");
}

#[test]
fn the_tests_of_the_examples_pass_on_both_targets() {
    let project = Project::new().with_copy_of("examples");
    project.lambdac(&["test"]).succeeds().says(" 0 failed");
    project.lambdac(&["test", "--target", "js"]).succeeds().says(" 0 failed");
}

#[test]
fn examples_have_no_warnings() {
    Project::new().with_copy_of("examples").lambdac(&["check", "--deny-warnings", "examples"]).succeeds();
}

#[test]
fn a_typescript_app_uses_two_built_entries() {
    let (project, tools) = (Project::new().with_copy_of("examples/from_javascript"), node_modules().join(".bin"));
    let script =
        format!("PATH='{}':$PATH; cd examples/from_javascript && sh build.sh && node built/app.js", tools.display());
    project.shell(&script).prints(&read("examples/from_javascript/app.out"));
}

#[test]
fn the_json_example_says_what_is_wrong_with_its_input() {
    let project = Project::new().with_copy_of("examples").with_input("[1, 2 3]");
    project.lambdac(&["run", "examples/json.lambda"]).exits(3).says("expected ], but found \"3]\"");
}
