//! Completion, mostly in text that does not parse.

use serde_json::{Value, json};

use super::client::{Editor, MAIN, edited, list, string};
use super::{IMPORT, editor};

const PERSON: &str = "let person = {name = \"A\", home = {city = \"B\"}};\n";

fn complete(editor: &mut Editor, text: &str) -> Vec<Value> {
    list(&editor.open(MAIN, &format!("{IMPORT}{PERSON}{text}")).ask("completion", json!({}))).to_vec()
}

fn labels(items: &[Value]) -> Vec<&str> {
    items.iter().map(|item| string(&item["label"])).collect()
}

#[test]
fn members_and_fields() {
    let mut editor = editor();
    for (text, expected) in [
        ("shapes.‸", "Dot Square area"),
        ("let x = shapes.ar‸ea 1;", "Dot Square area"),
        ("io.‸", "args read_all read_file read_line stop warn write_file"),
        ("test \"t\" { sample.‸", "any assume between list one_of"),
        ("λs: shapes.‸", "Shape Size"),
        ("let f (s: List shapes.‸", "Shape Size"),
        ("λs. match s with | shapes.‸", "Dot Square"),
        ("person.‸", "home name"),
        ("person.‸\nlet next = 1;", "home name"),
        ("print (\"😀\" ++ person.home.c‸", "city"),
        ("(id person).‸;", "home name"),
        ("{person with ‸}", "home name"),
        ("{person with name = \"\", h‸ = 1}", "home name"),
        ("map (λp. p.‸) [person]", "home name"),
        ("[person] |> filter (λp. p.‸", "home name"),
        ("let f r = { print r.size; if r.‸", "size"),
        ("let shapes = {own = 1}; shapes.‸", "own"),
        ("let x = ) 1 + person.home.‸", "city"),
        ("\"at \\(person.home.‸) now\"", "city"),
        ("\"\"\"\n  at\n  \\(person.home.‸)\n  \"\"\"", "city"),
        ("\"\"\"\n  person.‸\n  \"\"\"", ""),
        ("regex.‸", "find find_all matches replace split"),
        ("nfa.‸", ""),
        ("{type = 1}.‸", "type"),
        ("1.‸", ""),
        ("nope.‸", ""),
        ("-- person.‸", ""),
        ("\"person.‸\"", ""),
        ("let ‸ = 1", ""),
        ("λx‸", ""),
    ] {
        assert_eq!(labels(&complete(&mut editor, text)).join(" "), expected, "{text}");
    }
}

#[test]
fn names_in_scope() {
    let mut editor = editor();
    for (text, offered, withheld) in [
        ("‸", "person shapes string map Some match", "area Option"),
        ("let before = 1; let own arg = ‸; let later = 1", "before arg", "own later"),
        ("let rec f x = ‸ and g y = y", "f g x", "y"),
        ("let f a = { let b = 1; { let c = 2; c }; let d = λe. [e, ‸", "a b e", "c d f"),
        ("λo. match o with | Some a -> a | Ok b if ‸", "o b", "a"),
        ("λo. if o then let a = 1 in (let b = ‸", "o a", "b"),
        ("let bad = (;\nλgood. go‸", "good", "bad"),
        ("type T = A; let v = 1; λx: ‸", "T Nat List Option shapes", "A v map"),
        ("type T = A; λx. match x with | ‸ -> 1 end", "A None shapes", "T x map"),
        ("var count = 0; co‸ <- 1", "count", "Nat"),
    ] {
        let items = complete(&mut editor, text);
        let labels = labels(&items);
        assert!(offered.split(' ').all(|name| labels.contains(&name)), "{text}: {labels:?}");
        assert!(withheld.split(' ').all(|name| !labels.contains(&name)), "{text}: {labels:?}");
    }
}

#[test]
fn an_item_has_its_type_its_comment_and_its_place() {
    let mut editor = editor();
    let area = complete(&mut editor, "λx.shapes.ar‸").pop().unwrap();
    assert_eq!((string(&area["detail"]), string(&area["documentation"])), ("Shape -> Nat", "How much it covers."));
    assert!(edited(&editor.text(&editor.uri(MAIN)), &json!([area["textEdit"]])).ends_with("\nλx.shapes.area"));

    let items = complete(&mut editor, "let map = 1; λ(map: Bool). ‸");
    let maps: Vec<_> = items.iter().filter(|item| item["label"] == "map").map(|item| &item["detail"]).collect();
    assert_eq!(maps, ["Bool"]);
}

#[test]
fn the_dot_of_a_lambda_opens_no_list() {
    let typed_dot = json!({"context": {"triggerKind": 2, "triggerCharacter": "."}});
    assert_eq!(editor().open(MAIN, "λx.‸").ask("completion", typed_dot), json!([]));
}
