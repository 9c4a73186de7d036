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
fn the_billing_page_waits_for_its_rates_and_gives_the_invoices_of_the_rules() {
    let rules = r#"import "./examples/billing/billing.lambda" as billing;
        let rows : List {country: String, vat_percent: Rational} = result.default (fail "no table") (csv.decode TABLE);
        let rates = dict.of_list (map (λ{country, vat_percent}. (country, vat_percent)) rows);
        for (string.split "\n" (string.trim (io.read_all ()))) λline.
          match result.try (json.decode line) (billing.quote rates) with
          | Ok invoice -> print (json.encode {invoice = invoice})
          | Err [{path = ""}] -> print (json.encode {problems = [{message = "is not JSON", path = ""}]})
          | Err problems -> print (json.encode {problems = problems})
          end"#;
    let rules = rules.replace("TABLE", &format!("{:?}", read("examples/billing/vat.csv")));
    let project = Project::of(rules).with_copy_of("examples/billing").with_input(read("examples/billing/orders.jsonl"));
    let expected = project.lambdac(&["run", "main.lambda"]).succeeds().stdout;
    assert_eq!((expected.matches("invoice").count(), expected.matches("problems").count()), (4, 3));
    let tools = node_modules().join(".bin");
    let script = format!("PATH='{}':$PATH; cd examples/billing && sh build.sh && node built/page.js", tools.display());
    project.shell(&script).prints(&expected);
}

#[test]
fn the_json_example_says_what_is_wrong_with_its_input() {
    let refuses = |input: &str, message| {
        let project = Project::of(read("examples/json.lambda")).with_input(input);
        project.lambdac(&["run", "main.lambda"]).exits(3).says(message);
    };
    refuses("[1, 2 3]", "expected ], but found \"3]\"");
    for input in ["1-e+.", "01", "1.", "-", "+1", "\u{A0}1", "[1,]"] {
        refuses(input, "expected a value");
    }
    refuses(r#""\x""#, "expected an escape");
    refuses(r#""\u12g4""#, "expected an escape");
    refuses("\"\t\"", "expected the end of the string");
}

#[test]
fn the_billing_batch_writes_invoices_and_rejects() {
    let project = Project::new().with_copy_of("examples/billing");
    for command in ["lambdac run main.lambda --", "lambdac build main.lambda -o main.mjs && node main.mjs"] {
        let script =
            format!("cd examples/billing && rm rejects.jsonl && {command} vat.csv rejects.jsonl < orders.jsonl");
        project.shell(&script).prints(&read("examples/billing/invoices.csv")).says("3 orders were rejected");
        assert_eq!(project.read("examples/billing/rejects.jsonl"), read("examples/billing/rejects.jsonl"));
    }
}
