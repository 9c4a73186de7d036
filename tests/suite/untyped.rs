//! Imports and the REPL under `--untyped`.

use crate::support::{Finished, Project};

fn project() -> Project {
    Project::new()
        .with("lib/base.lambda", "pub let self x = x x; let hidden = 1; pub let pair = (1, 2); pub let open = free")
        .with("lib/fix.lambda", "import \"./base.lambda\" as base; pub let Y f = base.self (λx. f (x x)); 1 / 0")
}

fn normalize(source: &str) -> Finished {
    project().with("main.lambda", source).lambdac(&["normalize", "--untyped", "main.lambda"])
}

fn repl(entries: &str) -> Finished {
    project().with_input(entries).lambdac(&["repl", "--untyped", "--max-steps", "10000"]).succeeds()
}

const BASE: &str = "import \"lib/base.lambda\" as base;\n";

#[test]
fn an_untyped_file_imports_untyped_files() {
    normalize("import \"lib/fix.lambda\" as m; m.Y (λf n. if iszero n then 1 else n * f (pred n)) 5").prints("120\n");
    // A module's free name is not the importer's definition, and is never captured.
    normalize(&format!("{BASE}let free = 1; base.open; λfree. base.open")).prints("free\nλfree'. free\n");
    let traced = project().lambdac(&["trace", "--untyped", "-e", &format!("{BASE}base.self a")]).succeeds().stdout;
    assert!(traced.starts_with("{base.self} a ") && traced.ends_with("\na a\n"), "{traced}");
}

#[test]
fn a_mistake_in_an_untyped_import_is_located() {
    for (source, message, place) in [
        ("base.hidden", "`hidden` is private to the module `base`", "main.lambda:2:6"),
        ("base.slef", "did you mean `self`?", "main.lambda:2:6"),
        ("base.pair", "cannot handle a tuple", "base.lambda:1:54"),
        ("λbase. base.self", "cannot handle a record", "main.lambda:2:8"),
        ("let base = 1; base.self", "cannot handle a record", "main.lambda:2:15"),
        ("import \"absent.lambda\" as a", "no such file", "main.lambda:2:8"),
        ("import \"main.lambda\" as a", "form a cycle", "main.lambda:2:8"),
    ] {
        normalize(&format!("{BASE}{source}")).exits(1).says(message).says(place);
    }
    project()
        .with("lib/base.lambda", "(")
        .lambdac(&["trace", "--untyped", "lib/fix.lambda"])
        .exits(1)
        .says("base.lambda:1:");
}

#[test]
fn the_repl_keeps_definitions_and_prints_normal_forms() {
    let entries = "let self x = x x\nlet two f x =\n  f (f x)\nself two\nid y\n:normalize --decode self two\n";
    assert_eq!(repl(entries).prints("λx. λx'. x (x (x (x x')))\nid y\n4\n").stderr, "");
    repl("let a = 1\nlet b = a\nlet a = a + 1\na; b\n:normalize let a = 9; a\na\n:reset\na (\\x. x x)")
        .prints("2\n1\n9\n2\na (λx. x x)\n");
}

#[test]
fn a_trace_in_the_repl_uses_the_names_that_still_hold() {
    let traced = repl("let old = 1\nlet one = 1\nlet sum x = old + one\nlet old = 2\n:trace sum old").stdout;
    assert!(traced.starts_with("{sum} old ") && traced.contains("\n(λx. 1 + one) {old} "), "{traced}");
}

#[test]
fn no_mistake_in_the_repl_loses_a_definition() {
    let entries = "let w x = x x\nlet w = (1, 2)\nlet w = )\nlet k = 1; w w\nlet f x = k / x\nf 0\n:type w\n:js w\nw k";
    let finished = repl(entries).prints("1 1\n").says("<entry 2>:1:9").says("<entry 3>:1:9");
    finished.says("no normal form within 10000 steps").says("<entry 5>:1:11").says("this command needs types");
}

#[test]
fn the_repl_imports_and_loads() {
    repl(&format!("{BASE}base.self a\n:reset\n:load lib/fix.lambda\nY (\\r x. x) z; base.self b"))
        .prints("a a\nz\nb b\n");
    let typed = project().with_input(format!(":normalize --untyped {} base.self a", BASE.trim_end()));
    typed.lambdac(&["repl"]).prints("a a\n");
}

#[test]
fn a_definition_that_failed_in_a_typed_session_is_not_seen_without_types() {
    let entries = "let a = 1\nlet a = 1 / 0; let b = 2\n:normalize --untyped a; b";
    Project::new().with_input(entries).lambdac(&["repl"]).prints("a : Nat\n1\nb\n");
}
