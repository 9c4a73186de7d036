//! Hover, definitions, references, symbols and hints.

use serde_json::{Value, json};

use super::client::{Editor, MAIN, edited, end_of, list, string};
use super::{IMPORT, editor};
use crate::support::{Project, checked};

#[test]
fn hover() {
    let mut editor = Editor::launch(Project::new().with("shapes.lambda", super::SHAPES));
    editor.initialize(json!({"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}));
    for (text, expected) in [
        ("-- Twice.\n-- Really.\nlet double n = 2 * n; dou‸ble", "double : Nat -> Nat\n\nTwice.\nReally."),
        ("-- Twice.\nlet double ‸n = 2 * n", "n : Nat"),
        ("let rec f x = g x\n-- The other.\nand ‸g x = x + 1", "g : Nat -> Nat\n\nThe other."),
        ("let first x ‸y = x", "y : 'b"),
        ("‸id 1", "id : 'a -> 'a\n-- here: Nat -> Nat\n\nIts argument."),
        ("shapes.‸area", "area : Shape -> Nat\n\nHow much it covers."),
        ("λs. match s with | shapes.‸Square _ -> 1 | _ -> 0 end", "Square : Nat -> Shape\n\nBy its side."),
        ("λ(s: shapes.‸Size). s", "pub alias Size = Nat"),
        ("‸shapes.area", "import \"./shapes.lambda\" as shapes"),
        ("\"😀\"; ‸λx. x + 1", "Nat -> Nat"),
        ("1 ‸< 2", "Bool"),
        ("‸[(1, true)]", "List (Nat, Bool)"),
        ("{‸x = 1}", "x : Nat"),
        ("{x = [1]}.‸x", "x : List Nat"),
        ("let (‸_, a) = (\"\", 1)", "String"),
        ("let a = (; let b = 1 + true; let c = \"\"; ‸c", "c : String"),
        ("let f n = { let m = n + 1; if ‸m > (", "m : Nat"),
        ("1 -- a ‸comment", ""),
        ("‸nope", ""),
        (
            "sample.ass‸ume",
            "assume : Bool -> Unit\n\nEnds the case unless its argument is true. Such a case neither passes nor fails.",
        ),
        ("{ let x : ‸Nat = 1; true }", ""),
    ] {
        let hover = editor.open(MAIN, &format!("{IMPORT}{text}")).ask("hover", json!({}));
        assert_eq!(hover["contents"]["value"].as_str().unwrap_or_default(), expected, "{text}");
    }
}

#[test]
fn definitions() {
    let mut editor = editor();
    for (text, expected) in [
        ("let x = 1; let x = ‸x; x", "main.lambda: let «x» = 1; let x = x; x"),
        ("λx. λx. x‸", "main.lambda: λx. λ«x». x"),
        ("var v = 1; ‸v <- 2", "main.lambda: var «v» = 1; v <- 2"),
        ("type T = A; type T = B ‸T", "main.lambda: type T = A; type «T» = B T"),
        ("type T = A; alias T = List ‸T", "main.lambda: type «T» = A; alias T = List T"),
        ("type A 'a = X 'a and B 'a = Y ‸'a", "main.lambda: type A 'a = X 'a and B «'a» = Y 'a"),
        ("‸shapes.Dot", "main.lambda: import \"./shapes.lambda\" as «shapes»;"),
        ("shapes.‸Square", "shapes.lambda:   | «Square» Nat;"),
        ("λs: shapes.‸Shape. s", "shapes.lambda: pub type «Shape» ="),
        ("import \"sha‸pes.lambda\" as again", "shapes.lambda: «»-- A flat figure."),
        ("λn. (‸n +", "main.lambda: λ«n». (n +"),
        ("‸fst", "prelude.lambda: pub let «fst» (x, _) = x;"),
        ("λo: ‸Option Nat. o", "prelude.lambda: pub type «Option» 'a = None | Some 'a;"),
    ] {
        let location = editor.open(MAIN, &format!("{IMPORT}{text}")).ask("definition", json!({}));
        assert_eq!(editor.show_location(&location), expected);
    }
}

#[test]
fn the_library_can_be_read_but_leaves_nothing_behind() {
    let mut editor = editor();
    let location = editor.open(MAIN, "string.‸trim").ask("definition", json!({}));
    let uri = string(&location["uri"]);
    let text = editor.text(uri).replace("let trim", "let ‸trim");
    assert_eq!(editor.open(uri, &text).diagnostics(uri), [Value::Null; 0]);
    let found = editor.ask("references", json!({"context": {"includeDeclaration": false}}));
    assert_eq!(
        list(&found).iter().map(|found| editor.show_location(found)).collect::<Vec<_>>(),
        ["main.lambda: string.«trim»"]
    );
    editor.exit();
    editor.project.shell("ls .tmp").prints("");
}

#[test]
fn references_reach_files_that_are_not_open() {
    let mut editor = editor();
    editor.project.write("sub/user.lambda", "import \"../shapes.lambda\" as s; let Dot = 1; s.Dot; Dot");
    editor.open(MAIN, &format!("{IMPORT}shapes.‸Dot"));
    let mut references = |declaration: bool| {
        let found = editor.ask("references", json!({"context": {"includeDeclaration": declaration}}));
        list(&found).iter().map(|location| editor.show_location(location)).collect::<Vec<_>>()
    };
    let mut expected = vec![
        "main.lambda: shapes.«Dot»",
        "shapes.lambda:   | «Dot»",
        "shapes.lambda: pub let area shape = match shape with | «Dot» -> 0 | Square n -> n * n end;",
        "user.lambda: import \"../shapes.lambda\" as s; let Dot = 1; s.«Dot»; Dot",
    ];
    assert_eq!(references(true), expected);
    expected.remove(1);
    assert_eq!(references(false), expected);

    let highlights = editor.open(MAIN, "λ‸x. (x, λx. x)").ask("documentHighlight", json!({}));
    let columns: Vec<_> = list(&highlights).iter().map(|found| &found["range"]["start"]["character"]).collect();
    assert_eq!(columns, [1, 5]);
}

#[test]
fn symbols() {
    let text =
        "import \"a\" as a; type T = A | B Nat; let rec f x = g x and g x = x + 0; let (p, q) = (1, 2); let bad = (; 1";
    let names = |symbols: &Value| list(symbols).iter().map(|one| string(&one["name"])).collect::<Vec<_>>().join(" ");
    assert_eq!(names(&editor().open(MAIN, text).ask("documentSymbol", json!({}))), "a T A B f g p q bad");

    let mut editor = Editor::launch(Project::new());
    editor.initialize(json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}));
    let symbols = editor.open(MAIN, text).ask("documentSymbol", json!({}));
    assert_eq!((&*names(&symbols), &*names(&symbols[1]["children"])), ("a T f g p q bad", "A B"));
    assert_eq!((&symbols[3]["detail"], &symbols[3]["kind"]), (&json!("Nat -> Nat"), &json!(12)));
    assert!(editor.show(&editor.uri(MAIN), &symbols[3]["range"]).contains("«g x = x + 0»"));
}

#[test]
fn hints_are_annotations_that_would_check() {
    let mut editor = editor();
    let mut hinted = |text: &str, shown: &str| {
        let range = json!({"start": end_of(""), "end": end_of(shown)});
        let hints = editor.open(MAIN, text).ask("inlayHint", json!({"range": range}));
        let insertion = |hint: &Value| json!({"range": {"start": hint["position"], "end": hint["position"]}, "newText": hint["label"]});
        edited(text, &list(&hints).iter().map(insertion).collect())
    };
    for (text, expected) in [
        ("let first x y = x", "let first (x: 'a) (y: 'b) : 'a = x"),
        (
            "var n = 0; λs. s ++ \"😀\"; let $l = [n]",
            "var n : Nat = 0; λ(s: String). s ++ \"😀\"; let $l : List Nat = [n]",
        ),
        ("let f (x: Nat) $y : Nat = x + y", "let f (x: Nat) ($y: Nat) : Nat = x + y"),
    ] {
        assert_eq!(hinted(text, text), expected);
        checked(expected);
    }
    assert_eq!(
        hinted("let a = nope; let b = 1;\nlet c = 2", "let a = nope; let b = 1;"),
        "let a = nope; let b : Nat = 1;\nlet c = 2"
    );
}
