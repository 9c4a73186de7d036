//! The limits of `docs/limits.md`. Each command runs under a cap on memory and on processor time.
//! The caps are loose: they tell linear from quadratic, and measure nothing.

use crate::shapes::SHAPES;
use crate::support::{Finished, Project};

const LINKS: usize = 100_000;
const DEPTH: usize = 10_000;

fn capped(project: &Project, mebibytes: usize, arguments: &str) -> Finished {
    project.shell(&format!("ulimit -d {}; ulimit -t 100; exec lambdac {arguments}", mebibytes * 1024))
}

/// The program checks, runs and builds, and prints `expected` both ways.
#[track_caller]
fn works(source: String, expected: &str) {
    let (project, expected) = (Project::of(source), format!("{expected}\n"));
    capped(&project, 2000, "run main.lambda").prints(&expected);
    capped(&project, 2000, "build main.lambda -o out.mjs").succeeds();
    project.node(&["out.mjs"]).prints(&expected);
}

/// `check` refuses the program with one short message that has a place.
#[track_caller]
fn refused(source: String, code: &str) {
    let report =
        capped(&Project::of(source), 1000, "check").exits(1).says(code).says("main.lambda:").says("1 error").stderr;
    assert!(report.len() < 2000, "{report}");
}

fn links(link: impl Fn(usize) -> String) -> String {
    (0..LINKS).map(link).collect()
}

/// Hides a number from the optimiser, so that a chain is not simply folded away.
const ONE: &str = "let one = 1 + length (io.args ());\n";

#[test]
#[ignore = "slow"]
fn a_chain_of_items() {
    works(format!("{ONE}let x0 = 0;\n{}x{LINKS}", links(|n| format!("let x{} = x{n} + one;\n", n + 1))), "100000");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_lets() {
    works(format!("{ONE}let f x =\n{}x; f one", "let x = x + one in\n".repeat(LINKS)), "100001");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_statements() {
    works(format!("var x = 0; {{ {}}}; x", "if x < 5 then x <- x + 1 else ();\n".repeat(LINKS)), "5");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_operators() {
    works(format!("{ONE}one{}", " + one".repeat(LINKS)), "100001");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_operators_to_the_right() {
    works(format!("{ONE}length ({}[])", "one :: ".repeat(LINKS)), "100000");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_conditions() {
    works(format!("{ONE}true{}", " && one > 0".repeat(LINKS)), "true");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_succs() {
    works(format!("{ONE}{}one", "succ ".repeat(LINKS)), "100001");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_arguments() {
    works(format!("{}1", "id ".repeat(LINKS)), "1");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_parameters() {
    works(format!("let f {}= x0 + x99999; f {}", links(|n| format!("x{n} ")), links(|n| format!("{n} "))), "99999");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_elements() {
    works(format!("{ONE}sum [{}]", links(|n| format!("one + {n}, "))), "5000050000");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_else_ifs() {
    works(format!("{ONE}let x = one + 99998; 1 + {}0", links(|n| format!("if x == {n} then {n} else\n"))), "100000");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_arms() {
    works(format!("{ONE}match one + 99998 with {}| _ -> 0 end", links(|n| format!("| {n} -> {n}\n"))), "99999");
}

#[test]
#[ignore = "slow"]
fn very_many_of_one_thing() {
    for (_, _, program) in SHAPES.iter().filter(|(what, command, _)| *command == "run" || what.contains("exported")) {
        works(program(20_000), "20000");
    }
}

#[test]
#[ignore = "slow"]
fn a_chain_of_imports() {
    let project =
        Project::of(format!("import \"./m{}.lambda\" as m; m.f 0", DEPTH - 1)).with("m0.lambda", "pub let f x = x + 1");
    (1..DEPTH).for_each(|n| {
        project.write(format!("m{n}.lambda"), format!("import \"./m{}.lambda\" as m; pub let f x = 1 + m.f x", n - 1))
    });
    capped(&project, 2000, "run main.lambda").prints("10000\n");
    project.under_node("main.lambda", &[]).prints("10000\n");
}

#[test]
fn nested_brackets() {
    let nest = |open: &str, inner, close: &str| format!("{}{inner}{}", open.repeat(DEPTH), close.repeat(DEPTH));
    works(nest("(", "1", ")"), "1");
    works(nest("{", "1", "}"), "1");
    works(ONE.to_owned() + &nest("one + (", "one", ")"), "10001");
    works(nest("(λx. x + 1) (", "0", ")"), "10000");
    works(ONE.to_owned() + &nest("(if one > 0 then ", "1", " else 0)"), "1");
    for (open, close) in [("[", "]"), ("(1, ", ")"), ("{a = ", "}")] {
        works(nest(open, "1", close), &nest(open, "1", close));
    }
    works(format!("{} == None", nest("Some (", "None", ")")), "false");
    works(format!("let {} = {}; x", nest("(_, ", "x", ")"), nest("(0, ", "7", ")")), "7");
}

#[test]
fn nesting_that_node_cannot_load_runs_but_is_not_built() {
    let project = Project::of(format!("{}print x{}", "for [1] (λx. ".repeat(DEPTH), ")".repeat(DEPTH)));
    capped(&project, 1000, "run main.lambda").prints("1\n");
    capped(&project, 1000, "build main.lambda -o out.mjs").exits(1).says("E0601");
    assert!(!project.path("out.mjs").exists());
}

#[test]
fn the_deepest_nesting_that_builds_also_loads() {
    for (open, close) in
        [("call (λx. { print x; ", " })"), ("call (λx. λy. ", ") 1"), ("call (λx. { while (x == 0) (", "); print x })")]
    {
        for flags in [&["--no-optimize"][..], &["--no-optimize", "--no-stack-safe"]] {
            let nested = |depth: usize| {
                Project::of(format!("let call f = f 1; {}(){}", open.repeat(depth), close.repeat(depth)))
            };
            let builds =
                |depth: &usize| nested(*depth).lambdac(&[&["build", "main.lambda"], flags].concat()).status == Some(0);
            let deepest = Vec::from_iter(1..=400).partition_point(builds);
            assert!(deepest >= 50, "only {deepest} levels build");
            nested(deepest).under_node("main.lambda", flags).succeeds();
        }
    }
}

#[test]
#[ignore = "slow"]
fn recursion_ten_million_deep() {
    let project = Project::of("let rec depth n = if n == 0 then 0 else 1 + depth (n - 1); depth 10000000");
    capped(&project, 1000, "run main.lambda").prints("10000000\n");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    refused("[".repeat(1_000_000), "E0108");
    refused("1 + ".repeat(600_000) + "1", "E0108");
    refused(
        (1..60).fold("let f0 x = (x, x);".to_owned(), |text, n| format!("{text}let f{n} x = f{0} (f{0} x);", n - 1)),
        "E0309",
    );
    refused(
        (1..60).fold("let p0 = id;".to_owned(), |text, n| format!("{text}let p{n} = (p{0}, p{0});", n - 1)),
        "E0309",
    );
    refused(
        format!(
            "λr. match r with {}| _ -> 0 end",
            (0..60).map(|n| format!("| {{a{n} = true, b{n} = true}} -> 1")).collect::<String>()
        ),
        "E0405",
    );
}

#[test]
fn huge_types_and_long_lines_are_abridged() {
    refused(format!("1 + ({}1)", "1, ".repeat(LINKS)), "E0301");
    refused(format!("{{{}}}.absent", links(|n| format!("field{n} = 1, "))), "E0305");
    refused("x".repeat(1_000_000), "E0201");
}

#[test]
fn the_number_of_messages_is_capped() {
    for mistake in ["1 + true;", "(1 +);", "nope;", "let a = 1\n"] {
        let report = capped(&Project::of(mistake.repeat(LINKS)), 1000, "check --format short").exits(1).stderr;
        assert_eq!(report.lines().count(), 100);
    }
}

#[test]
fn a_file_over_the_limit_is_not_read() {
    let project = Project::of("");
    std::fs::File::options().write(true).open(project.path("main.lambda")).unwrap().set_len((256 << 20) + 1).unwrap();
    assert_eq!(
        capped(&project, 100, "check").exits(2).stderr,
        "error: cannot read main.lambda: it is larger than the limit of 256 MiB\n"
    );
}

#[test]
fn runaway_programs_stop_at_the_memory_limit() {
    for runaway in [
        "let rec f n = 1 + f n; f 0",
        "let rec f n = n :: f (n + 1); f 0",
        "let rec f xs n = 1 + g xs n and g xs n = length xs + f xs (n + 2) + n; f [1] 0",
        "fix (λself n. n + self (n + 1)) 0",
        "let rec f k = f (λx. k (x + 1)); f id",
        "let rec f s = f (s ++ s); f \"ab\"",
        "let rec f n = f (n * n); f 3",
        "pow 10 (pow 10 15)",
        "type T = E | T T T; show (fold (λt _. T t t) E (range 0 100))",
    ] {
        let finished = capped(&Project::of(format!("print 1; {runaway}")), 64, "run --max-memory 32 main.lambda")
            .exits(3)
            .says("--max-memory");
        assert_eq!(finished.stdout, "1\n");
    }
    capped(&Project::of("pow 10 (pow 10 15)"), 64, "run main.lambda").exits(3).says("2048 MiB");
    capped(&Project::of("range 0 100000000"), 200, "run main.lambda").exits(3).says("out of memory");
}

#[test]
fn garbage_does_not_keep_the_stack_from_growing() {
    let source = "let rec depth n = if n == 0 then 0 else n * n % 7 + depth (n - 1);
        let waste () = length (range 0 450000); waste (); depth 980000";
    capped(&Project::of(source), 100, "run --max-memory 32 main.lambda").prints("450000\n1960000\n");
}

#[test]
fn remembered_stores_count_against_the_memory_limit() {
    let source = "let slot () = { var v = None; λx. v <- x };
        for [slot ()] λput. {
          let young = Some (length (range 0 10000));
          var i = 0;
          while (i < 5000000) { put young; put None; i <- i + 1 }
        }";
    capped(&Project::of(source), 32, "run --max-memory 8 main.lambda").prints("");
}

#[test]
fn any_loop_stops_at_the_step_limit() {
    let shared = "type T = E | T T T; let big () = fold (λt _. T t t) E (range 0 100);";
    for endless in [
        "while true ()",
        "let rec f n = f n; f 0",
        "fix (λf n. f n) 0",
        "var f = id; f <- (λx. f x); f 0",
        "big () == big ()",
    ] {
        capped(&Project::of(format!("{shared}{endless}")), 100, "run --max-steps 100000 main.lambda")
            .exits(3)
            .says("--max-steps");
    }
}

#[test]
#[ignore = "slow"]
fn memory_is_returned_while_a_program_runs() {
    let source = "
        var keep = 0;
        var i = 0;
        while (i < 300000) {
          let rec even n = if n == 0 then i else 1 + odd (n - 1) and odd n = 1 + even (n - 1);
          var self = λn. n;
          self <- λn. if n == 0 then even 2 else self (n - 1);
          keep <- self 1 + length (range 0 10) + string.length (show (pow 2 70 + i));
          i <- i + 1
        };
        keep";
    capped(&Project::of(source), 32, "run --max-memory 8 main.lambda").prints("300033\n");
}

#[test]
#[ignore = "slow"]
fn building_a_string_and_huge_numbers_are_not_quadratic() {
    let appended = "var s = \"\"; while (string.length s < 4000000) (s <- s ++ \"ab\"); string.contains \"aa\" s";
    capped(&Project::of(appended), 500, "run main.lambda").prints("false\n");
    capped(&Project::of("let n = pow 10 1000000 - 1; string.length (show (n * n))"), 500, "run main.lambda")
        .prints("2000000\n");
}

#[test]
#[ignore = "slow"]
fn strings_in_loops_are_not_quadratic() {
    let loops = [
        ("while (not (string.ends_with \"!\" s) && string.length s < n) (s <- s ++ piece)", "300000"),
        ("while (not (string.starts_with \"!\" s) && string.length s < n) (s <- piece ++ s)", "300000"),
        ("while (s < \"\\u{10FFFF}\" && string.length (string.trim s) < n) (s <- piece ++ s ++ piece)", "300000"),
        ("s <- long; for (range 0 n) λ_. s <- string.slice 1 n s ++ piece", "300000"),
        ("s <- long; for (range 0 n) λi. s <- string.slice 0 i s ++ \"x\" ++ string.slice (i + 1) n s", "300000"),
        ("s <- long; while (string.contains piece s) (s <- string.slice 1 n s)", "0"),
        ("for (range 0 n) λi. s <- string.slice n (2 * n) (long ++ show i)", "6"),
    ];
    for piece in ["a", "😀"] {
        for (work, expected) in loops {
            let start =
                format!("let n = 300000; let piece = \"{piece}\"; let long = string.repeat n piece; var s = \"\";");
            works(format!("{start} {work}; string.length s"), expected);
        }
    }
}

#[test]
#[ignore = "slow"]
fn a_growing_string_is_not_copied_by_a_comparison_of_any_type() {
    for test in ["less s \"b\"", "less [s] [\"b\"]", "not (set.has s (set.of_list [\"b\"]))"] {
        let start = "let less a b = compare a b == Less; var s = \"\"; var count = 0;";
        let round = format!("s <- s ++ \"abcdefgh\"; when ({test}) (count <- count + 1)");
        works(format!("{start} for (range 0 300000) λ_. {{ {round} }}; count"), "300000");
    }
}

/// Each list function, on five million elements.
const LONG_LISTS: [&str; 3] = [
    "length xs; sum (map (succ) xs); length (filter (λx. x % 2 == 0) xs); fold_right (+) xs 0; head (reverse xs); product xs",
    "length (append xs [0]); length (concat [xs, []]); length (flat_map (λx. [x]) xs); length (take n xs); drop (n - 1) xs; length (zip xs xs)",
    "any (λx. x == n) xs; all (λx. x < n) xs; nth (n - 1) xs; find (λx. x == n) xs; for xs (λ_. ()); compare xs (range 0 n); string.length (show xs)",
];

#[test]
#[ignore = "slow"]
fn the_list_functions_handle_five_million_elements() {
    let expected = [
        "5000000\n12500002500000\n2500000\n12499997500000\nSome 4999999\n0",
        "5000001\n5000000\n5000000\n5000000\n[4999999]\n5000000",
        "false\ntrue\nSome 4999999\nNone\nEqual\n43888890",
    ];
    for (items, expected) in LONG_LISTS.into_iter().zip(expected) {
        works(format!("let n = 5000000; let xs = range 0 n; {items}"), expected);
    }
}

#[test]
#[ignore = "slow"]
fn sorting_handles_five_million_elements() {
    works(
        "let xs = range 0 5000000; head (sort (reverse xs)); head (sort_by (λx. 5000000 - x) xs)".to_owned(),
        "Some 0\nSome 4999999",
    );
}

#[test]
fn a_wide_call_counts_towards_the_depth_in_javascript() {
    let names: Vec<String> = (0..60).map(|n| format!("a{n}")).collect();
    let (parameters, sum) = (names.join(" "), names.join(" + "));
    let deep = format!("let rec deep n = if n == 0 then wide {} else 1 + deep (n - 1);", "n ".repeat(60));
    works(format!("let wide {parameters} = {sum}; {deep} deep 100000"), "100000");

    let captured: String = names.iter().map(|name| format!("let {name} = k + 1 in\n")).collect();
    let deep = format!("let rec deep n = if n == 0 then [{}] else drop 0 (deep (n - 1)) in", names.join(", "));
    works(format!("{ONE}let outer k = {captured} {deep} length (deep 100000); outer one"), "60");

    // Each jump round the loop has temporaries of its own.
    let turned = |by: usize| [&names[by..], &names[..by]].concat().join(" ");
    let arms: String = (1..40).map(|by| format!("| {by} -> deep (n - 1) {} ", turned(by))).collect();
    let deep =
        format!("let rec deep n {parameters} = match n with | 0 -> a0 {arms}| _ -> 1 + deep (n - 1) {parameters} end;");
    works(format!("{deep} deep 10039 {}", "0 ".repeat(60)), "10000");

    // The arguments of each outer call wait in the frame while the inner one runs.
    for width in [8, 30, 900] {
        let names: Vec<String> = (0..width).map(|n| format!("a{n}")).collect();
        let stage = format!("|> mix {}", "1 ".repeat(width));
        let mix = format!("let mix {} x = ({} + x) % {width};", names.join(" "), names.join(" + "));
        works(
            format!("{mix} let rec deep n = if n == 0 then 3 else deep (n - 1) {}; deep 3000", stage.repeat(23)),
            "3",
        );
    }
}

#[test]
fn a_large_literal_is_not_copied_into_each_caller() {
    let calls: String = (0..3000).map(|n| format!("assert (head (table {n}) == Some {n});\n")).collect();
    let project = Project::of(format!("let table k = [k{}];\n{calls}", ", 1".repeat(3000)));
    capped(&project, 200, "run main.lambda").prints("");
}

#[test]
#[ignore = "slow"]
fn many_local_functions_that_call_one_large_one() {
    let each = |write: fn(usize) -> String| (0..30_000).map(write).collect::<String>();
    let large = format!("let large x = match x with\n{}| _ -> 0 end;", each(|n| format!("| {n} -> {n}\n")));
    let (callers, all) = (each(|n| format!("let f{n} x = large (x + {n});\n")), each(|n| format!("f{n}, ")));
    let project = Project::of(format!("let rec outer k = {{ {large}\n{callers} length [{all}] + k }}; outer 1"));
    capped(&project, 2000, "run main.lambda").prints("30001\n");
}

const DOUBLED: &str = "let rec doubled n s = if n == 0 then s else doubled (n - 1) (s ++ s);";

#[test]
fn work_on_a_large_value_counts_as_steps() {
    let works = [
        ("doubled 20 \"a\"", "string.length (show large)"),
        ("doubled 20 \"a\"", "if string.contains large \"b\" then 1 else 0"),
        ("pow 3 300000", "string.length (show large)"),
        ("(pow 2 2000000, pow 2 2000000 + 1)", "if fst large < snd large then 1 else 0"),
        ("pow (-3 : Int) 300000", "if large * large > 0 then 1 else 0"),
        ("pow (2 / 3 : Rational) 20000", "if large + large > 0 then 1 else 0"),
    ];
    for (large, work) in works {
        let rounds = format!("for (range 0 1000) λ_. total <- total + ({work})");
        let project = Project::of(format!("{DOUBLED} var large = {large}; var total = 0; print 1; {rounds}"));
        let stopped = capped(&project, 500, "run --max-steps 50000 main.lambda").exits(3).says("E0704");
        assert_eq!(stopped.stdout, "1\n", "{work}");
    }
}

#[test]
fn a_result_too_large_for_the_memory_limit_is_not_made() {
    let results = [
        r#"string.split "," (doubled 24 ",")"#,
        r#"show (doubled 24 "\u{1F}")"#,
        "pow (-3) 10000000000",
        "pow (2 / 3 : Rational) 10000000000",
        "string.fixed 10000000000 1.5",
    ];
    for result in results {
        let project = Project::of(format!("{DOUBLED} {result}"));
        capped(&project, 150, "run --max-memory 64 main.lambda").exits(3).says("E0705");
    }
}

#[test]
#[ignore = "slow"]
fn a_long_entry_in_the_repl() {
    let definitions: String = (0..10_000).map(|n| format!("let a{n} = {n};\n")).collect();
    let entries = format!(":load many.lambda\nlength [\n{}a9999]\n", "1,\n".repeat(50_000));
    let project = Project::new().with("many.lambda", definitions).with_input(entries);
    assert!(capped(&project, 500, "repl").succeeds().stdout.ends_with("a9999 : Nat\n50001 : Nat\n"));
}

#[test]
fn generic_functions_that_multiply_their_types_are_refused() {
    let parameters: String = (2..26).map(|n| format!(" (x{n}: number{n})")).collect();
    let shifted: String = (3..26).map(|n| format!(" x{n}")).collect();
    let level = |n| format!("let f{}{parameters} = f{n}{shifted} 0.5 + f{n}{shifted} (-1);\n", n + 1);
    let levels: String = (0..24).map(level).collect();
    let project = Project::of(format!("let f0{parameters} = 1;\n{levels}f24{}", " 1".repeat(24)));
    capped(&project, 2000, "build main.lambda").exits(1).says("E0309").says("too many different types");
}

#[test]
fn a_comparison_is_written_once_for_its_type() {
    let row = "let row id = {id, a = id + 1, b = show id, c = (id, id), d = id > 1};";
    let [with_compare, without] = ["compare (row n) (row 2), ".repeat(400), "row n".to_owned()].map(|elements| {
        let project = Project::of(format!("{row}\npub let all n = length [{elements}];"));
        project.lambdac(&["build", "main.lambda"]).succeeds().stdout.len()
    });
    assert!(with_compare - without < 19_000, "{with_compare} bytes against {without}");
}
