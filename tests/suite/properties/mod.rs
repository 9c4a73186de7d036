//! Tests that draw samples: what they draw, how it shrinks, and how it is reported.

mod drawing;
mod shrinking;

use serde_json::{Value, json};

use crate::support::{Project, checked};

const TARGETS: [&[&str]; 2] = [&[], &["--target", "js"]];

/// The JSON report of `lambdac test`.
fn report(project: &Project, flags: &[&str]) -> Value {
    let finished = project.lambdac(&[&["test", "--format", "json"], flags].concat());
    let document: Value = serde_json::from_str(&finished.stdout).expect(&finished.stderr);
    assert_ne!(document["tests"], json!([]), "{document:#}");
    document
}

/// The report, which must be the same on both targets, but for the list of calls that only the machine has.
#[track_caller]
fn common_report(project: &Project, flags: &[&str]) -> Value {
    let [own, node] = TARGETS.map(|target| without_calls(report(project, &[flags, target].concat())));
    assert!(own == node, "{own:#}\n{node:#}");
    own
}

fn without_calls(mut document: Value) -> Value {
    for diagnostic in document["diagnostics"].as_array_mut().unwrap() {
        diagnostic["notes"].as_array_mut().unwrap().retain(|note| !note.as_str().unwrap().starts_with("The calls"));
    }
    document
}

fn all<'v>(document: &'v Value, key: &str) -> &'v [Value] {
    document[key].as_array().unwrap()
}

/// The values of a test's smallest case.
fn drawn(test: &Value) -> Vec<&str> {
    test["drawn"].as_array().into_iter().flatten().map(|one| one["value"].as_str().unwrap()).collect()
}

fn messages(document: &Value) -> Vec<&str> {
    all(document, "diagnostics").iter().map(|diagnostic| diagnostic["message"].as_str().unwrap()).collect()
}

const FAILING: &str = r#"import "./draws.lambda" as draws;
test "small" {
  let prices = sample.list 1 20 (sample.between 0 999);
  let signs = map (λ_. draws.sign ()) [1, 2];
  print "\(length prices) prices";
  assert (sum prices < 500 || signs != ["-", "-"])
};
property "passes" λ(flag: Bool). print flag;
test "plain" ();"#;

fn failing() -> Project {
    Project::of(FAILING).with("draws.lambda", "pub let sign () = sample.one_of [\"+\", \"-\"];")
}

#[test]
fn a_failure_shows_each_value_at_its_place_with_the_seed_and_its_own_output() {
    let document = common_report(&failing(), &["--seed", "7", "--cases", "150"]);
    let (tests, failure) = (all(&document, "tests"), &document["diagnostics"][0]);
    assert_eq!((drawn(&tests[0]), &tests[0]["seed"]), (vec!["[500]", "\"-\"", "\"-\""], &json!(7)));
    assert_eq!(tests[0]["drawn"][1]["file"], "draws.lambda");
    assert_eq!((&tests[1]["cases"], drawn(&tests[1]).len()), (&json!(150), 0));
    assert_eq!(
        tests[2],
        json!({"name": "plain", "file": "main.lambda", "start": {"line": 9, "column": 1}, "passed": true})
    );
    let (start, end) = (json!({"line": 3, "column": 16}), json!({"line": 3, "column": 55}));
    assert_eq!(
        failure["related"],
        json!([{"file": "main.lambda", "start": start, "end": end, "message": "drew [500]"}])
    );
    let seed = format!("Case {} of `--seed 7` was the first to fail.", tests[0]["cases"]);
    let elsewhere = "draws.lambda:1:19 drew \"-\", then \"-\"";
    let last = format!("{seed} This is the smallest that it shrinks to.");
    assert_eq!(failure["notes"], json!([elsewhere, "It printed:\n  1 prices", last]));
    for format in ["human", "junit", "github", "sarif"] {
        let finished = failing().lambdac(&["test", "--seed", "7", "--format", format]).exits(1);
        let text = finished.stdout + &finished.stderr;
        assert!(
            ["drew [500]", "draws.lambda:1:19 drew", "1 prices", &seed].iter().all(|part| text.contains(part)),
            "{text}"
        );
    }
}

#[test]
fn the_seed_comes_from_the_name_unless_it_is_given() {
    let body = "{ when (first == None) (first <- Some (sample.between 0 (pow 10 30))); assert (first == None) }";
    let test = |name| format!("var first = None; test \"{name}\" {body};");
    let project = Project::of([test("a"), test("b"), test("a")].concat());
    let runs = |flags: &[&str]| {
        let document = report(&project, flags);
        let run = |(test, failure): (&Value, &Value)| (test["seed"].to_string(), failure["notes"][0].to_string());
        Vec::from_iter(all(&document, "tests").iter().zip(all(&document, "diagnostics")).map(run))
    };
    let own = runs(&[]);
    assert!(own[0] == own[2] && own[0].0 != own[1].0, "{own:?}");
    assert_eq!(runs(&["--seed", &own[1].0]), vec![own[1].clone(); 3]);
    assert_eq!(common_report(&project, &["--seed", &u64::MAX.to_string()])["tests"][0]["seed"], u64::MAX);
    project.lambdac(&["test", "--cases", "0"]).exits(2);
}

#[test]
fn each_case_sees_what_the_others_have_left_in_a_var() {
    let project = Project::of(
        r#"var runs = 0;
           test "once" { runs <- runs + 1 };
           property "counts" λ(_: Nat). runs <- runs + 1;
           test "total" { assert (runs == 201) };
           property "unsteady" λ(n: Nat). { runs <- runs + 1; assert (runs != 210) };"#,
    );
    let document = common_report(&project, &[]);
    assert_eq!(messages(&document), ["in the test \"unsteady\": assertion failed"]);
    assert_eq!((&document["tests"][3]["cases"], drawn(&document["tests"][3]).len()), (&json!(9), 1));
    assert!(document["diagnostics"][0]["notes"][1].as_str().unwrap().contains("It did not fail so again"));
}

#[test]
fn shrinking_keeps_to_the_same_failure() {
    // The second assertion fails for every small number, but only once the first has failed.
    let project = Project::of(
        r#"var is_found = false;
           test "t" {
             let n = sample.between 0 1000;
             when (n >= 500) { is_found <- true; fail "\(n) is large" };
             assert (not is_found)
           }"#,
    );
    assert_eq!(messages(&common_report(&project, &[])), ["in the test \"t\": 500 is large"]);
}

#[test]
fn limits_hold_for_each_case() {
    let project = Project::of(
        r#"let rec spin n = if n == 0 then () else spin (n - 1); let rec grow n = [n] :: grow (n + 1);
           test "short" { spin (sample.between 800 900) };
           test "endless" { let n = sample.between 0 1000; while (n > 41) () };
           test "memory" { when (sample.between 0 1000 > 41) (print (grow 0)) };
           property "after memory" λ(n: Nat). assert (n + 1 > n);"#,
    );
    let document = report(&project, &["--max-steps", "1200"]);
    let passed = Vec::from_iter(all(&document, "tests").iter().map(|test| test["passed"] == true));
    assert_eq!((passed, drawn(&document["tests"][1])), (vec![true, false, false, true], vec!["42"]));
    let flags = ["test", "--filter", "memory", "--max-memory", "32"];
    project.lambdac(&flags).exits(1).says("out of memory").says("drew ").says("is not shrunk").says("1 passed");
    project.lambdac(&[&flags[..], TARGETS[1]].concat()).exits(1).says("out of memory").says("1 passed");
}

#[test]
fn a_test_that_discards_nearly_all_its_cases_fails_and_says_why() {
    let project = Project::of(
        r#"type Stream = More Nat Stream;
           pub opaque type Code = Code String;
           type Code as String with {read = λt. if t == "open sesame" then Ok (Code t) else Err "no", write = λ(Code t). t};
           let rec forever () : Nat = sample.between 0 1 + forever ();
           test "most" { sample.assume (sample.between 0 9 == 0) };
           test "all" { sample.assume (sample.between 0 9999 > 9999) };
           property "stream" λ(_: (Nat, Stream)). ();
           property "code" λ(_: Code). ();
           test "endless" { when (sample.between 0 15 == 0) (print (forever ())) };"#,
    );
    let document = common_report(&project, &["--cases", "20"]);
    let told = |failure: &Value| format!("{} {}", failure["code"], failure["label"]).replace('"', "");
    assert_eq!(
        Vec::from_iter(all(&document, "diagnostics").iter().map(told)),
        [
            "this is false",
            "`Stream` has no finite value",
            "the conversion of `Code` refuses what is drawn, so it needs a field `sample`"
        ]
        .map(|reason| format!("E0710 the last was discarded because {reason}"))
    );
    assert_eq!(messages(&document)[0], "in the test \"all\": 500 of 500 cases were discarded");
}

#[test]
fn an_empty_range_fails_at_the_call() {
    let project = Project::of(
        "test \"a\" { print (sample.between 2 (-1)) };\ntest \"b\" { sample.one_of [] };\n\
         test \"c\" { print (sample.list 2 1 ()) };\nproperty \"d\" λ(_: Nat). property \"e\" λ(_: Nat). ();",
    );
    for target in TARGETS {
        project
            .lambdac(&[&["test", "--format", "short"], target].concat())
            .says("1:19: error[E0702]: in the test \"a\": there is no number from 2 to -1")
            .says("2:12: error[E0702]: in the test \"b\": there is no element to draw")
            .says("3:19: error[E0702]: in the test \"c\": there is no length from 2 to 1")
            .says("in the test \"d\": a test cannot be inside another");
    }
}

#[test]
fn outside_a_test_a_draw_fails_at_its_place() {
    let message = "`sample` works only inside a test, under `lambdac test`";
    let project = Project::of("pub let roll () = sample.between 1 6;\ntest \"t\" { print (roll ()) };\nroll ()");
    let ends = [
        project.lambdac(&["run", "main.lambda"]).exits(3),
        project.under_node("main.lambda", &[]).exits(1),
        project.lambdac(&["test"]).says("1 passed"),
        project.lambdac(&["test", "--target", "js"]).says("1 passed"),
    ];
    ends.into_iter().for_each(|end| _ = end.says("main.lambda:1:19").says(message));
    Project::new().with_input("(sample.any () : Nat)\n1 + 1\n").lambdac(&["repl"]).says(message);
    let project = Project::of("pub let roll (most: Nat) = sample.between 1 most;");
    let embedded = project.lambdac(&["call", "main.lambda", "roll", "6"]).exits(3);
    assert!((embedded.stdout + &embedded.stderr).contains(message));
    project.lambdac(&["build", "main.lambda", "--target", "ts-types"]).exits(1).says("E0602").says("handle `sample`");
}

#[test]
fn properties_leave_no_trace_in_a_program() {
    let module = |field, rest| {
        format!(
            "pub opaque type Even = Even Nat;\n\
             type Even as Nat with {{read = λn. Ok (Even n), write = λ(Even n). n{field}}};\n\
             pub let half (Even n) = n / 2;\n{rest}"
        )
    };
    let rest = "let roll () = sample.between 1 6; property \"p\" λe. assert (half e * 2 + roll () > 0)";
    let sources = [module("", ""), module(", sample = λ(). Even (2 * sample.any ())", rest)];
    let [plain, tested] = sources.map(|source| checked(&source).build(&Default::default()).unwrap().code);
    assert_eq!(plain, tested);
    let source =
        "let laws (x: Nat) = assert (x < 0); property \"a\" laws; property \"b\" λx. laws (sample.any () + x); 1";
    Project::of(source).in_both("$program", "1\n");
    Project::of(source).lambdac(&["build", "main.lambda", "--target", "ts-types"]).succeeds();
}

#[test]
fn a_program_can_have_the_new_names_for_its_own() {
    let source = r#"import "./sample.lambda" as sample;
        let property name value = print "\(name): \(value)";
        property "size" sample.any;
        property "kind" λx. x;
        test "t" { let sample = {between = 1, property = 2}; assert (sample.between < sample.property) };"#;
    let project = Project::of(source).with("sample.lambda", "pub let any = 3;");
    project.in_both("$program", "size: 3\nkind: <function>\n");
    assert_eq!(project.lambdac(&["check"]).stderr, "Checked 2 files: no problems.\n");
    assert_eq!(common_report(&project, &[])["summary"], json!({"passed": 1, "failed": 0}));
}

#[test]
fn the_checker_asks_for_the_types_that_it_needs() {
    let check = |source| Project::of(source).lambdac(&["check"]).exits(1);
    check("property \"p\" λxs. assert (reverse xs == xs)").says("annotate the parameter");
    check("test \"t\" { print (sample.any ()) }").says("`(sample.any () : List Int)`");
    check("property \"p\" λ(f: Nat -> Nat). ()").says("is not `data`");
    check("type T = T; type T as Nat with {read = λ_. Ok T, write = λ_. 0, sample = λ(). 0}").says("E0301");
}

#[test]
fn a_number_beyond_the_range_of_any_does_not_leak_into_it() {
    let project = Project::of(
        r#"test "t" {
             let _ = sample.between (pow 2 200) (pow 2 201);
             assert ((sample.any () : Nat) < pow 2 130)
           }"#,
    );
    assert_eq!(messages(&common_report(&project, &[])), [""; 0]);
}

#[test]
fn a_failure_in_a_conversion_shows_what_it_was_given() {
    let project = Project::of(
        r#"pub opaque type Share = Share Nat;
           type Share as Nat with {read = λn. Ok (Share (100 / (7 - n))), write = λ(Share n). n};
           property "p" λ(_: List Share). ()"#,
    );
    assert_eq!(drawn(&common_report(&project, &[])["tests"][0]), ["7"]);
}

#[test]
fn a_value_that_is_too_large_does_not_hide_the_failure_or_get_shrunk() {
    let project = Project::of(
        r#"type Tree = Leaf | Fork Tree Tree;
           let rec full n = if n == 0 then Leaf else let side = full (n - 1) in Fork side side;
           test "shown" { let _ = sample.one_of [full 40]; assert (1 == 2) };
           test "made" { print (array.length (array.make (sample.between (pow 2 40) (pow 2 50)) 0)) }"#,
    );
    project.lambdac(&["test", "--filter", "shown", "--max-memory", "8"]).says("assertion failed").says("--seed");
    for target in TARGETS {
        project.lambdac(&[&["test", "--filter", "made"], target].concat()).says("drew ").says("is not shrunk");
    }
}
