//! `lambdac test --coverage`.

use serde_json::{Value, json};

use crate::support::Project;

const WAYS: [&str; 4] = ["", "--no-native", "--stress-native 0", "--target js"];

fn document(project: &Project, flags: &str) -> Value {
    serde_json::from_str(&project.shell(&format!("lambdac test --format json {flags}")).stdout).unwrap()
}

/// The text and the count of each function and branch in `file`, in the order of the text, on every target and tier.
#[track_caller]
fn assert_counts(project: &Project, flags: &str, file: &str, expected: &[(&str, u64)]) {
    let source = project.read(file);
    let offset = |position: &Value| {
        let [line, column] = ["line", "column"].map(|key| position[key].as_u64().unwrap() as usize - 1);
        let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
        start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    for way in WAYS {
        let document = document(project, &format!("--coverage {flags} {way}"));
        let files = document["coverage"]["files"].as_array().unwrap_or_else(|| panic!("{document:#}"));
        let own = files.iter().find(|one| one["file"] == file).unwrap_or_else(|| panic!("{document:#}"));
        let parts = ["functions", "branches"].iter().flat_map(|kind| own[kind].as_array().unwrap());
        let mut found: Vec<_> =
            parts.map(|part| (offset(&part["start"]), offset(&part["end"]), part["count"].as_u64().unwrap())).collect();
        found.sort_unstable();
        let found: Vec<_> = found.into_iter().map(|(start, end, count)| (&source[start..end], count)).collect();
        assert_eq!(found, expected, "{way}");
    }
}

#[track_caller]
fn counts(source: &str, expected: &[(&str, u64)]) {
    assert_counts(&Project::of(source), "", "main.lambda", expected);
}

#[test]
fn each_kind_of_branch_is_counted() {
    counts(
        "let f a b = if a && b then 1 else if a || b then 2 else 3;
         test \"t\" (assert (map (f true) [true, false, false] == [1, 2, 2]))",
        &[
            ("f a b = if a && b then 1 else if a || b then 2 else 3", 3),
            ("b", 3),
            ("1", 1),
            ("if a || b then 2 else 3", 2),
            ("b", 0),
            ("2", 2),
            ("3", 0),
        ],
    );
}

#[test]
fn an_arm_counts_once_it_is_taken_by_whichever_alternative() {
    let body = "f p = match p with | (0, n) | (n, 0) if n > 1 && n < 9 -> [n] | (1, _) | (_, 1) -> [] | (7, 7) if false -> [7] | _ -> [0] end";
    counts(
        &format!("let {body};\ntest \"t\" (for [(0, 2), (3, 0), (0, 1), (1, 5), (0, 9), (7, 7)] λp. print (f p))"),
        &[
            (body, 6),
            ("(0, n) | (n, 0) if n > 1 && n < 9 -> [n]", 2),
            ("n < 9", 3),
            ("(1, _) | (_, 1) -> []", 2),
            ("(7, 7) if false -> [7]", 0),
            ("_ -> [0]", 2),
        ],
    );
}

#[test]
fn functions_count_their_calls_whether_generic_curried_inlined_or_unused() {
    counts(
        "let twice (x: number) = x + x;
         let never (x: number) = if x > 0 then x else 0;
         let idle () = ();
         let add = λa. (λb. a + b);
         let outer n = { let inner (x: number) = x; map (λk. inner k + to_int (inner n)) [1, -1] };
         let waiting = add 1;
         test \"t\" { print (twice 1, twice 1.5, twice (-1), add 1 2) };
         test \"u\" { print (twice 2, outer 1) }",
        &[
            ("twice (x: number) = x + x", 4),
            ("never (x: number) = if x > 0 then x else 0", 0),
            ("x", 0),
            ("0", 0),
            ("idle () = ()", 0),
            ("add = λa. (λb. a + b)", 1),
            ("outer n = { let inner (x: number) = x; map (λk. inner k + to_int (inner n)) [1, -1] }", 1),
            ("inner (x: number) = x", 4),
            ("λk. inner k + to_int (inner n)", 2),
        ],
    );
}

#[test]
fn loops_and_deep_recursion_count_every_round() {
    counts(
        "let rec down n = if n == 0 then 0 else down (n - 1);
         let rec deep n = if n == 0 then 0 else 1 + deep (n - 1);
         let rec list n = if n == 0 then [] else n :: list (n - 1);
         test \"t\" (assert (down 300000 + deep 200000 + length (list 100000) == 300000))",
        &[
            ("down n = if n == 0 then 0 else down (n - 1)", 300_001),
            ("0", 1),
            ("down (n - 1)", 300_000),
            ("deep n = if n == 0 then 0 else 1 + deep (n - 1)", 200_001),
            ("0", 1),
            ("1 + deep (n - 1)", 200_000),
            ("list n = if n == 0 then [] else n :: list (n - 1)", 100_001),
            ("[]", 1),
            ("n :: list (n - 1)", 100_000),
        ],
    );
}

#[test]
fn tests_do_not_count_but_their_helpers_do() {
    counts(
        "let check n = test \"\\(n)\" (assert (if n > 0 then true else false));
         for [1, 2] λn. test \"loop\" (match n with | 0 -> () | _ -> () end);
         (if true then () else ()) |> test \"piped\";
         check 1;
         let own test = test (true || false);",
        &[
            ("check n = test \"\\(n)\" (assert (if n > 0 then true else false))", 1),
            ("own test = test (true || false)", 0),
            ("false", 0),
        ],
    );
}

#[test]
fn what_ran_before_a_failure_counts() {
    let source = "let f n = if 1 / n > 0 then 1 else 2;
        test \"fails\" (print (f 0)); test \"passes\" (print (f 1)); print (f 0); test \"never\" (print (f 2))";
    counts(source, &[("f n = if 1 / n > 0 then 1 else 2", 3), ("1", 1), ("2", 0)]);
    let project = Project::of(source);
    project.shell("lambdac test --lcov out.info").exits(1).says("66.6%");
    assert!(project.read("out.info").contains("FNDA:3,f\n"));
}

#[test]
fn a_test_that_reaches_a_limit_loses_no_other_count() {
    let project = Project::of(
        "let f n = n + 1; test \"a\" (print (f 1));
         test \"full\" { var all = []; while true (all <- array.make 100000 0 :: all) }; test \"b\" (print (f 2))",
    );
    assert_counts(&project, "--max-memory 64", "main.lambda", &[("f n = n + 1", 2)]);
}

fn several_files() -> Project {
    let test =
        |argument| format!("import \"../src/sign.lambda\" as s;\ntest \"t{argument}\" (print (s.sign ({argument})));");
    Project::new()
        .with("src/sign.lambda", "pub let sign (n: Int) =\n  if n < 0 then -1\n  else if n > 0 then 1\n  else 0;\n")
        .with("src/alone.lambda", "pub let first x =\n  x;\n\npub let second x = x;\n")
        .with("src/types.lambda", "pub type T = A;")
        .with("src/script.toc", "fun f(a) { if (a) 1; else 2; }\nf(true);")
        .with("src/script.tltss", "let a = 1;")
        .with("tests/a.lambda", test(1))
        .with("tests/b.lambda", test(-1))
}

#[test]
fn the_table_has_every_file_that_is_named_or_imported() {
    let project = several_files();
    for way in WAYS {
        assert_eq!(
            project.shell(&format!("lambdac test --coverage {way}")).prints("").stderr,
            "Ran 2 tests in 2 files: 2 passed, 0 failed.\n\n\
             file              functions  branches  covered  not run\n\
             src/alone.lambda        0/2       0/0     0.0%  1-2, 4\n\
             src/sign.lambda         1/1       3/4    80.0%  4\n\
             total                   1/3       3/4    57.1%\n"
        );
    }
    let whole = "sign (n: Int) =\n  if n < 0 then -1\n  else if n > 0 then 1\n  else 0";
    let inner = "if n > 0 then 1\n  else 0";
    assert_counts(&project, "tests", "src/sign.lambda", &[(whole, 2), ("-1", 1), (inner, 1), ("1", 1), ("0", 0)]);
    assert_counts(&project, "--filter t-", "src/sign.lambda", &[(whole, 1), ("-1", 1), (inner, 0), ("1", 0), ("0", 0)]);
    assert!(!project.shell("lambdac test --coverage tests").stderr.contains("alone"));
    project.write("src/broken.lambda", "let f x = if x then 1 else nope;");
    assert!(!project.shell("lambdac test --coverage").exits(1).says("57.1%").stderr.contains("broken.lambda  "));
}

#[test]
fn the_minimum_is_exact() {
    let project = several_files();
    project.shell("lambdac test tests --min-coverage 80").succeeds();
    project.shell("lambdac test --min-coverage 57.14%").succeeds();
    project
        .shell("lambdac test tests --min-coverage 80.01")
        .exits(1)
        .says("Coverage is 80.0%, below the minimum of 80.01%.");
    for wrong in ["101", "-1", "NaN", "most"] {
        project.lambdac(&["test", &format!("--min-coverage={wrong}")]).exits(2).says("from 0 to 100");
    }
    Project::of("test \"t\" ()").shell("lambdac test --min-coverage 100").succeeds().says("100.0%");
    Project::of("let f x = x;").shell("lambdac test --min-coverage 0").exits(2).says("found no test");
}

#[test]
fn coverage_adds_one_field_to_json_and_nothing_to_other_documents() {
    let project = several_files().with("tests/c.lambda", "test \"wrong\" (assert false)");
    for format in ["human", "short", "github", "sarif", "junit"] {
        let [without, with] =
            ["", "--coverage"].map(|flag| project.shell(&format!("lambdac test --format {format} {flag}")));
        assert_eq!((with.status, &with.stdout), (without.status, &without.stdout));
        assert!(with.stderr.strip_prefix(&without.stderr).unwrap().starts_with("\nfile "), "{format}");
    }
    let mut with = document(&project, "--coverage");
    let coverage = with.as_object_mut().unwrap().remove("coverage").unwrap();
    assert_eq!(with, document(&project, ""));
    assert_eq!([&coverage["ran"], &coverage["total"]], [4, 7]);
    assert_eq!(
        coverage["files"][0]["functions"][1],
        json!({"name": "second", "start": {"line": 4, "column": 9}, "end": {"line": 4, "column": 21}, "count": 0})
    );
}

#[test]
fn lcov_has_functions_branches_and_lines() {
    let project = Project::of(
        "let f n =
           match n with
           | 0 -> {
             when (n > 0)
               (print n);
             map (λx. x) []
           }
           | _ ->
             [n]
           end;
         let f n = f n;
         test \"t\" (print (f 0));",
    );
    let expected = "TN:\nSF:main.lambda\nFN:1,f@1:5\nFN:6,lambda@6:19\nFN:11,f@11:14\n\
        FNDA:1,f@1:5\nFNDA:0,lambda@6:19\nFNDA:1,f@11:14\nFNF:3\nFNH:2\nBRDA:3,0,0,1\nBRDA:8,0,1,-\nBRF:2\nBRH:1\n\
        DA:1,1\nDA:2,1\nDA:3,1\nDA:4,1\nDA:5,0\nDA:6,1\nDA:8,0\nDA:9,0\nDA:11,1\nLF:9\nLH:6\nend_of_record\n";
    project.shell("lambdac test --lcov -").prints(expected);
    project.shell("echo old > out.info; lambdac test --lcov out.info --target js && cat out.info").prints(expected);
}

#[test]
fn lcov_spoils_nothing() {
    let project = several_files().with("other.txt", "test \"t\" ()");
    project.shell("lambdac test --lcov tests/a.lambda").exits(2).says("refusing to write over");
    project.shell("lambdac test other.txt --lcov ./other.txt").exits(2).says("refusing to write over");
    project.shell("lambdac test --lcov - --format json").exits(2).says("needs a file");
    project.shell("lambdac test --lcov nowhere/out.info").exits(2).says("cannot write nowhere/out.info");
    assert!(project.read("tests/a.lambda").starts_with("import") && project.read("other.txt").starts_with("test"));
}
