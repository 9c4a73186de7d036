//! `normalize`, `trace` and `derive`, as a user runs them.

use crate::cases::run_cases;
use crate::support::{Finished, Project, read};

const OMEGA: &str = "(λx. x x) (λx. x x)";

fn lambdac(command: &str, source: &str) -> Finished {
    Project::of(source).lambdac(&[&command.split(' ').collect::<Vec<_>>()[..], &["main.lambda"]].concat())
}

/// A trace without the padding before its rules.
fn steps(command: &str, source: &str) -> String {
    let tidy = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    lambdac(command, source).succeeds().stdout.lines().map(tidy).collect()
}

#[test]
fn normal_forms() {
    run_cases("normal");
}

#[test]
fn the_benchmarks_normalize() {
    let numeral = lambdac("normalize --de-bruijn", &read("benches/normalize/numeral.lambda")).succeeds().stdout;
    assert!(numeral == format!("λ λ {}1 0{}\n", "1 (".repeat(4_999_999), ")".repeat(4_999_999)));
    let tree = lambdac("normalize", &read("benches/normalize/tree.lambda")).succeeds().stdout;
    let body = (1..20).fold("n l l".to_owned(), |half, _| format!("n ({half}) ({half})"));
    assert!(tree == format!("λl. λn. {body}\n"));
}

#[test]
fn a_term_without_a_normal_form_stops() {
    lambdac("normalize --untyped", "let rec x = x; x").exits(3).says("no normal form within 50000000 steps");
    for source in [OMEGA, "(λx. x x x) (λx. x x x)", "let rec x = f x; x", "let rec f n = f (n * n); λx. f 2 + 1"] {
        lambdac("normalize --untyped --max-steps 100000", source).exits(3).says("no normal form").says("--max-steps");
    }
    let counting = "let rec f n = f (n + 1); f 0";
    lambdac("trace --strategy normal --max-steps 12", counting).exits(3).says("stopped after 12 steps");
    lambdac("trace", counting).exits(3).says("stopped after 10000 steps");
    lambdac("normalize --untyped --max-memory 2", "(λx. x x x) (λx. x x x)").exits(3).says("--max-memory is 2 MiB");
}

const Y: &str = "let Y f = (λx. f (x x)) (λx. f (x x));";

#[test]
fn a_trace_stops_where_it_loops() {
    let (same, grows) = ("the same term comes back", "the same redex comes back in a larger term");
    for (strategies, source, lines, reason) in [
        ("value normal", OMEGA, 1, format!("{same} after 1 step")),
        ("value normal", "(λx. x x) (λy. y y)", 1, format!("{same} after 1 step")),
        ("value", "let rec f b = f (b == false); f true", 7, format!("{same} after 6 steps")),
        ("value normal", "(λx. x x x) (λx. x x x)", 3, format!("{grows} after 1 step")),
        ("value normal", "let rec f n = 1 + f n; f 3", 4, format!("{grows} after 2 steps")),
        ("value normal", &format!("{Y} Y g"), 4, format!("{grows} after 1 step")),
        ("normal", &format!("{Y} Y (λr x. r)"), 5, format!("{grows} after 2 steps")),
    ] {
        for strategy in strategies.split(' ') {
            let traced = lambdac(&format!("trace --untyped --strategy {strategy}"), source);
            let traced = traced.exits(3).says(&format!("error[E0704]: this loops: {reason}\n"));
            assert_eq!(traced.stdout.lines().count(), lines, "{}", traced.stdout);
            assert!(!traced.stderr.contains("--strategy"), "{}", traced.stderr);
        }
    }
}

#[test]
fn a_repeat_that_is_no_loop_goes_on() {
    for (strategy, source, end) in [
        ("value", "let f x = x + 1; f 1 + f 1; f 1", "2"),
        ("value", "let x = x; x", "x"),
        ("normal", "(λx. x + x) (1 + 1)", "4"),
        // The redex comes back within its own result, but is then called with what drops it.
        ("normal", "let rec r = λx. x (r (λ_. 1)); r", "λx. x 1"),
    ] {
        let traced = steps(&format!("trace --untyped --strategy {strategy}"), source);
        assert_eq!(traced.lines().last(), Some(end), "{traced}");
    }
}

#[test]
fn normal_order_is_named_where_it_would_end() {
    for source in [
        format!("(λx y. y) ({OMEGA})"),
        format!("let omega = {OMEGA}; (λx y. y) omega"),
        format!("{Y} Y (λself n. if iszero n then 1 else n * self (pred n)) 3"),
        "let rec up n = up (n + 1); (λx. 1) (up 0)".to_owned(),
    ] {
        lambdac("trace --untyped --max-steps 50", &source).exits(3).says("`--strategy normal`");
        lambdac("trace --untyped --strategy normal", &source).succeeds();
    }
    let needed = lambdac("trace --untyped", &format!("let omega = {OMEGA}; 1; omega")).exits(3).says("this loops");
    assert!(!needed.stderr.contains("--strategy"));
}

#[test]
fn the_help_gives_the_default_limits() {
    for (command, default) in [("normalize", "50000000]"), ("trace", "10000]")] {
        assert!(Project::new().lambdac(&[command, "--help"]).succeeds().stdout.contains(default));
    }
}

#[test]
fn a_long_computation_takes_little_memory() {
    let source = "let rec count n = if iszero n then 7 else count (pred n); count 300_000";
    lambdac("normalize --max-memory 4", source).prints("7\n");
}

#[test]
fn growth_is_stopped_by_the_limit_on_steps() {
    let squares = "let rec f n = if iszero n then 0 else f (n * n); f 2";
    lambdac("normalize --max-steps 100000", squares).exits(3).says("--max-steps");
    lambdac("trace --max-steps 200", squares).exits(3).says("--max-steps");
    let doubling = format!("let f x = x;\n{}let f = f;\nf", "let f x = f (f x);\n".repeat(60));
    lambdac("trace --max-steps 100", &doubling).exits(3).says("--max-steps");
}

#[test]
fn a_type_error_names_the_flag_that_skips_the_checker() {
    for command in ["normalize", "trace"] {
        lambdac(command, OMEGA).exits(1).says("--untyped");
        lambdac(command, "free").exits(1).says("--untyped");
        assert!(!lambdac(command, "(1 +").exits(1).stderr.contains("--untyped"));
        lambdac(&format!("{command} --untyped"), "(1 +").exits(1).says("E0101");
        Project::new().lambdac(&[command, "--untyped", "absent.lambda"]).exits(2).says("no such file");
    }
}

#[test]
fn a_construct_outside_the_calculus_is_located() {
    for (source, column, construct) in [
        ("id (1, 2)", 4, "a tuple"),
        ("λx. match x with | _ -> 1 end", 5, "a `match`"),
        ("λ(a, _). a", 2, "a pattern"),
        ("λ$a. a", 2, "a deferred name"),
        ("var x = 1; x", 1, "a `var`"),
        ("λr. r.x", 5, "a record"),
        ("λx. x :: []", 5, "a list"),
        ("(++)", 1, "a string"),
        ("Some 1", 1, "a constructor"),
        ("id length", 4, "this function of the library"),
        ("print 1", 1, "this function of the library"),
    ] {
        for command in ["normalize", "trace"] {
            let finished =
                lambdac(command, &format!("0;\n{source}")).exits(1).says(&format!("main.lambda:2:{column}\n"));
            assert_eq!(finished.says(&format!("`{command}` cannot handle {construct}")).stdout, "");
        }
    }
}

#[test]
fn a_division_by_zero_fails_where_it_is_written() {
    for command in ["normalize", "trace", "trace --strategy normal"] {
        lambdac(command, "let f x = 1 / x;\nf 0").exits(3).says("division by zero").says("main.lambda:1:11");
    }
}

#[test]
fn long_chains_and_deep_nesting_work_or_are_refused() {
    let lets = format!("let one = 1 in let x = 0 in {}x", "let x = x + one in ".repeat(100_000));
    let items = format!("let x = 0; {}x", "let x = x + 1; ".repeat(100_000));
    for chain in [lets, items, vec!["1"; 100_000].join(" + ")] {
        lambdac("normalize", &chain).prints("100000\n");
    }
    let nested = format!("{}0{}", "succ (".repeat(10_000), ")".repeat(10_000));
    lambdac("normalize", &nested).prints("10000\n");
    assert_eq!(lambdac("trace --max-steps 100", &nested).exits(3).stdout.lines().count(), 5);
    lambdac("derive", &nested).exits(1).says("500 rules deep");
    let lambdas = format!("{}x\n", "λx. ".repeat(10_000));
    lambdac("normalize --untyped", &lambdas).prints(&lambdas);
}

#[test]
fn a_trace_shows_each_redex_and_rule() {
    let expected = "\
let six = {2 * 3} -- multiply
let six = 6

(λa. succ a) (if {iszero 0} then six else 1) -- iszero
(λa. succ a) {if true then six else 1} -- if-true
(λa. succ a) {six} -- unfold
{(λa. succ a) 6} -- beta
{succ 6} -- succ
7
";
    assert_eq!(steps("trace", "let six = 2 * 3; (λa: Nat → succ a) (if iszero 0 then six else 1)"), expected);
    let coloured = lambdac("trace --color always", "1 + 2 * 3").succeeds().stdout;
    assert!(coloured.starts_with("1 + \x1B[1;4;33m2 * 3\x1B[0m "), "{coloured}");
}

#[test]
fn the_strategies_differ() {
    let source = "(λx y. (λz. z) y) (1 + 2)";
    let by_value = "(λx. λy. (λz. z) y) {1 + 2} -- add\n{(λx. λy. (λz. z) y) 3} -- beta\nλy. (λz. z) y\n";
    assert_eq!(steps("trace", source), by_value);
    let normal = "{(λx. λy. (λz. z) y) (1 + 2)} -- beta\nλy. {(λz. z) y} -- beta\nλy. y\n";
    assert_eq!(steps("trace --strategy normal", source), normal);
}

#[test]
fn a_name_in_a_trace_means_what_it_does_in_the_program() {
    let shadowed = steps("trace", "let x = 1; let f y = min x y; let x = 2; let min = 3; f x");
    assert!(shadowed.contains("\n(λy. (λa. λb. if a <= b then a else b) 1 y) {x} -- unfold\n"), "{shadowed}");
    assert!(steps("trace", "let g x = x; (λf g. f g) g").ends_with("\nλg'. g g'\n"));
    let project = Project::of("import \"./m.lambda\" as m; (λf m. f m) m.one").with("m.lambda", "pub let one _ = 1");
    assert!(project.lambdac(&["trace", "main.lambda"]).succeeds().stdout.ends_with("\nλm'. m.one m'\n"));
}

#[test]
fn a_derivation_shows_what_a_let_generalises() {
    lambdac("derive", "λy. let k x = y in /* twice */\n  k (k 1)").prints(
        "\
⊢ λy. let k x = y in k (k 1) : 'a -> 'a  [Abs]
└─ y : 'a ⊢ let k x = y in k (k 1) : 'a  [Let]
   ├─ y : 'a ⊢ λx. y : 'b -> 'a  [Abs]
   │  └─ y : 'a, x : 'b ⊢ y : 'a  [Var]
   └─ y : 'a, k : ∀'b. 'b -> 'a ⊢ k (k 1) : 'a  [App]
      ├─ y : 'a, k : ∀'b. 'b -> 'a ⊢ k : 'a -> 'a  [Var]
      └─ y : 'a, k : ∀'b. 'b -> 'a ⊢ k 1 : 'a  [App]
         ├─ y : 'a, k : ∀'b. 'b -> 'a ⊢ k : Nat -> 'a  [Var]
         └─ y : 'a, k : ∀'b. 'b -> 'a ⊢ 1 : Nat  [Nat]
",
    );
    let imperative = lambdac("derive", "λ(). let r = { var x = []; λy. x <- y } in r").succeeds().stdout;
    assert!(imperative.contains("r : List 'a -> Unit ⊢ r"), "{imperative}");
}

#[test]
fn latex_escapes_the_source() {
    lambdac("derive --latex", r#"λ_. "\\{$%}""#).prints(
        r#"\begin{prooftree}
\AxiomC{}
\RightLabel{\scriptsize\textsc{String}}
\UnaryInfC{$\vdash \texttt{"\symbol{92}\symbol{92}\symbol{123}\symbol{36}\symbol{37}\symbol{125}"} : \texttt{String}$}
\RightLabel{\scriptsize\textsc{Abs}}
\UnaryInfC{$\vdash \texttt{$\lambda$\symbol{95}. "\symbol{92}\symbol{92}\symbol{123}\symbol{36}\symbol{37}\symbol{125}"} : \texttt{'a $\to$ String}$}
\end{prooftree}
"#,
    );
    assert!(!lambdac("derive", "\"\x1B[2J\"").succeeds().stdout.contains('\x1B'));
}
