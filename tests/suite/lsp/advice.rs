//! Advice, and the names of aliases, in the editor.

use serde_json::json;

use super::client::{MAIN, edited, list, string};
use super::{IMPORT, editor};

#[test]
fn advice_is_information_with_a_quick_fix() {
    let mut editor = editor();
    editor.open(MAIN, "let n = 4;\nn ‸// 2").listen();
    let [advice] = list(&editor.heard[0].1["diagnostics"]) else { panic!("{:?}", editor.heard) };
    assert_eq!((string(&advice["code"]), &advice["severity"]), ("A0001", &json!(3)));
    let actions = editor.ask("codeAction", json!({"context": {"diagnostics": []}}));
    let mended = edited(&editor.text(&editor.uri(MAIN)), &actions[0]["edit"]["changes"][editor.uri(MAIN)]);
    assert_eq!(mended, "let n = 4;\nn / 2");
}

#[test]
fn hover_uses_an_alias_where_the_program_did() {
    const ALIASES: &str = "alias Point = {x: Nat};\nalias Pair 'a = ('a, 'a);\nalias Tagged 'a = Nat;\n";
    let mut editor = editor();
    for (text, expected) in [
        ("let ‸f (p: Point) = [p]", "f : Point -> List Point"),
        ("let f (ps: List Point) = match ps with | ‸p :: _ -> p.x | [] -> 0 end", "p : Point"),
        ("let ‸f (p: Pair 'a) = p", "f : Pair 'a -> Pair 'a"),
        ("let f (p: Pair 'a) = p; let ‸g = f (1, 2)", "g : Pair Nat"),
        ("let ‸f (s: shapes.Size) n = s + n", "f : Size -> Size -> Size"),
        ("let ‸p = {x = 1}; let q : Point = p", "p : {x: Nat}"),
        ("let g (p: Point) = 1; let ‸f p = p.x + g p", "f : Point -> Nat"),
        ("let f (s: shapes.Size) = s; alias Size = Bool; ‸f", "f : shapes.Size -> shapes.Size"),
        ("let ‸f (n: Tagged Bool) = n", "f : Nat -> Nat"),
    ] {
        let hover = editor.open(MAIN, &format!("{IMPORT}{ALIASES}{text}")).ask("hover", json!({}));
        assert_eq!(string(&hover["contents"]["value"]).lines().find(|line| !line.starts_with("```")), Some(expected));
    }
}
