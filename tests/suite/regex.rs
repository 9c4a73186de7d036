//! Regular expressions against JavaScript's, and at scale.

use crate::support::{Project, checked, rounds};

#[test]
fn random_patterns_agree_with_a_model_of_perl_and_with_regexp() {
    let project = Project::of(include_str!("regex.lambda")).with("model.mjs", include_str!("regex.mjs"));
    let expected = project.node(&["model.mjs", &rounds(2000).to_string()]).succeeds().stdout;
    let cases = project.read("cases.txt");
    let project = project.with_input(cases.clone());
    for finished in [project.lambdac(&["run", "main.lambda"]), project.under_node("main.lambda", &[])] {
        let found = finished.succeeds().stdout;
        assert_eq!(found.lines().count(), cases.lines().count());
        for ((case, found), expected) in cases.lines().zip(found.lines()).zip(expected.lines()) {
            assert_eq!(found, expected, "{case}");
        }
    }
}

/// The caps are what tell linear from quadratic, and a bounded cache from one that grows.
#[track_caller]
fn within(steps: &str, mebibytes: &str, source: &str, expected: &str) {
    let (project, expected) = (Project::of(source), format!("{expected}\n"));
    project.lambdac(&["run", "main.lambda", "--max-steps", steps, "--max-memory", mebibytes]).prints(&expected);
    project.under_node("main.lambda", &["--no-stack-safe"]).prints(&expected);
}

#[test]
fn no_pattern_makes_a_search_slow() {
    within(
        "60000000",
        "64",
        r#"let text = string.repeat 50_000 "a";
           (regex.find "(a|aa)+b" text, regex.matches "(a*)*b" text, option.map length (regex.find "((a)*)*$" text))"#,
        "(None, false, Some 3)",
    );
}

/// Each search here would otherwise read to the end of the text.
#[test]
fn finding_every_match_is_linear() {
    within(
        "60000000",
        "64",
        r#"let text = string.repeat 20_000 "é😀,";
           (length (regex.split "," text), length (regex.find_all ".*;|." text), length (regex.find_all "(?:é😀,)*;|" text),
            string.length (regex.replace "(é)[^;]*;|(😀)" (const "") text))"#,
        "(20001, 60000, 60001, 40000)",
    );
}

#[test]
fn a_search_reads_no_more_than_it_must() {
    within(
        "30000000",
        "64",
        r#"let rec tokens found rest =
             match (regex.find "^\\d+" rest, regex.find "\\w+ " rest) with
             | (None, Some [word]) -> tokens (found + 1) (string.slice (string.length word) (string.length rest) rest)
             | _ -> found
             end;
           tokens 0 (string.repeat 20_000 "word ")"#,
        "20000",
    );
}

/// The pattern has two million states, and the text meets a new one at almost every character.
#[test]
fn the_states_of_a_pattern_take_bounded_memory() {
    within(
        "100000000",
        "12",
        r#"let rec noise count seed text =
             if count == 0 then text else noise (count - 1) (seed * 48271 % 2147483647) (text ++ show (seed % 2));
           let text = noise 30_000 1 "";
           map (λmark. regex.matches "[01]*1[01]{20}" (text ++ mark ++ string.repeat 20 "0")) ["1", "0"]"#,
        "[true, false]",
    );
}

#[test]
fn a_long_pattern_needs_no_deep_stack() {
    within(
        "100000000",
        "256",
        r#"let words = string.join "|" (map (λn. "w\(n)") (range 0 10_000));
           (regex.find "\\b(?:\(words))\\b" "a w9999 b", regex.matches (string.repeat 20_000 "a??") "aaa")"#,
        "(Some [\"w9999\"], true)",
    );
}

/// Compiling this pattern takes thousands of steps, and matching with it a few dozen.
#[test]
fn a_literal_in_a_function_is_compiled_once() {
    within(
        "3000000",
        "64",
        r#"let is_code text = regex.matches "[a-z]{1,500}\\d" text;
           let has_code text = regex.find "[a-z]{1,500}\\d" text != None;
           count (λn. is_code "a\(n % 10)" && has_code "a1") (range 0 10_000)"#,
        "10000",
    );
}

#[test]
fn several_entries_share_the_compiled_patterns() {
    let project = Project::new()
        .with("a.lambda", r#"pub let digits text = regex.find_all "\\d" text;"#)
        .with("b.lambda", r#"pub let is_word text = regex.matches "\\w+" text; print (is_word "a");"#)
        .with(
            "caller.mjs",
            "console.log((await import('./out/a.mjs')).digits('a1'), (await import('./out/b.mjs')).is_word('-'))",
        );
    project.lambdac(&["build", "a.lambda", "b.lambda", "--out-dir", "out"]).succeeds();
    project.node(&["caller.mjs"]).prints("true\n[ '1' ] false\n");
}

#[test]
fn what_is_not_used_is_not_built() {
    let code = |source| checked(source).build(&Default::default()).unwrap().code;
    let unused = r#"let helper text = (regex.matches "a" text, regex.split "," text, date.parse text); [1]"#;
    assert_eq!(code(unused), code("[1]"));
    let named = code("pub let f regex date = show (regex, date)");
    assert!(!named.contains("$dateWriter") && !named.contains("$dictWriter"), "{named}");
}
