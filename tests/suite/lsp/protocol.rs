//! The life cycle, position encodings, and input that makes no sense.

use fastrand::Rng;
use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::client::{Editor, MAIN, edited, list};
use super::{IMPORT, SHAPES, editor};
use crate::support::{Project, rounds};

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn the_life_cycle() {
    let mut editor = Editor::launch(Project::new());
    let code = |editor: &mut Editor, method| editor.request(method, json!({})).unwrap_err().code;
    assert_eq!(code(&mut editor, "textDocument/hover"), ErrorCode::ServerNotInitialized as i32);
    editor.initialize(json!({"general": 5}));
    assert_eq!(code(&mut editor, "initialize"), ErrorCode::InvalidRequest as i32);
    assert_eq!(code(&mut editor, "textDocument/hover"), ErrorCode::InvalidParams as i32);
    assert_eq!(code(&mut editor, "unheard/of"), ErrorCode::MethodNotFound as i32);
    assert_eq!(editor.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(code(&mut editor, "textDocument/hover"), ErrorCode::InvalidRequest as i32);
    assert_eq!(editor.exit(), Some(0));

    assert_eq!(Editor::new(Project::new()).exit(), Some(1));
    Project::new().with_input("Content-Length: 9\r\n\r\n{").lambdac(&["lsp"]).exits(1);
}

#[test]
fn malformed_messages_are_answered_or_logged_and_passed_over() {
    let mut editor = editor();
    for body in ["{oops", "", "\"\\", "[]", "7", r#"{"id": null, "error": {"code": 1, "message": ""}}"#] {
        editor.send(body);
    }
    editor.write("Content-Length: many\r\n\r\n{}");
    editor.notify("textDocument/didOpen", json!({"textDocument": 1}));
    editor.change("never_opened.lambda", json!([{"text": ""}]));
    assert_eq!(editor.open(MAIN, "1 + true").codes(MAIN), ["E0301"]);
    assert_eq!(editor.refusals, [-32700, -32700, -32700, -32600, -32600, -32700]);
    assert_eq!(editor.heard.iter().filter(|(method, _)| method == "window/logMessage").count(), 1);

    editor.send(r#"{"id": "mine", "method": 5}"#);
    let response = editor.listen().unwrap();
    assert_eq!((response.id, response.response_result.unwrap_err().code), ("mine".to_owned().into(), -32600));
}

#[test]
fn columns_are_in_the_agreed_encoding() {
    let offers = [(json!(null), "utf-16", 14), (json!(["utf-8"]), "utf-8", 20), (json!(["x", "utf-32"]), "utf-32", 12)];
    for (offer, agreed, column) in offers {
        let mut editor = Editor::launch(Project::new());
        assert_eq!(editor.initialize(json!({"general": {"positionEncodings": offer}}))["positionEncoding"], agreed);
        let typo = range(1, column, column + 4);
        assert_eq!(editor.open(MAIN, "1;\r\n\"😀\"; 𝜆é. λa.nope").diagnostics(MAIN)[0]["range"], typo);
        editor.change(MAIN, json!([{"range": typo, "text": "true"}]));
        let hover = editor.ask("hover", json!({"position": typo["start"]}));
        assert_eq!(hover, json!({"range": typo, "contents": {"kind": "plaintext", "value": "Bool"}}));
    }
}

#[test]
fn edits_apply_in_order_and_are_clamped() {
    let mut editor = editor();
    editor.open(MAIN, "\"😀\";\n1");
    let edits = [(range(0, 2, 2), "a"), (range(1, 99, 1), " +"), (range(7, 0, 0), " 2")];
    editor.change(MAIN, edits.map(|(range, text)| json!({"range": range, "text": text})).into());
    let edits = editor.ask("formatting", json!({"options": {"tabSize": 8, "insertSpaces": false}}));
    assert_eq!(edited("\"a😀\";\n1 + 2", &edits), "\"a😀\";\n1 + 2\n");
}

#[test]
fn formatting_keeps_what_the_buffer_has() {
    let mut editor = editor();
    let mut format =
        |text| editor.open(MAIN, text).ask("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}}));
    assert_eq!(format("1;\n"), json!([]));
    assert_eq!(format("(1;\n"), Value::Null);
    assert_eq!(list(&format("1;\n2+2;\n3;\n")).iter().map(|edit| &edit["newText"]).collect::<Vec<_>>(), ["2 + 2;\n"]);
    for (text, expected) in [("1;\r\n2;3", "1;\r\n2;\r\n3\r\n"), ("\u{FEFF}λx.x", "\u{FEFF}λx. x\n"), ("\n\n", "")] {
        assert_eq!(edited(text, &format(text)), expected);
    }
}

/// Makes every request, none of which may hit a fault, and gives how many had an answer.
fn ask_everything(editor: &mut Editor) -> usize {
    let features = "hover definition references documentHighlight prepareRename rename completion documentSymbol \
        inlayHint formatting codeAction";
    let more = json!({
        "newName": "other",
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
        "options": {"tabSize": 2, "insertSpaces": true},
        "range": {"start": {"line": 0, "character": 0}, "end": {"line": u32::MAX, "character": u32::MAX}},
    });
    let answered = features.split(' ').filter(|feature| match editor.try_ask(feature, more.clone()) {
        Ok(answer) => !answer.is_null(),
        Err(error) if error.code == ErrorCode::RequestFailed as i32 => false,
        Err(error) => panic!("{feature}: {error:?}"),
    });
    let count = answered.count();
    assert!(editor.heard.iter().all(|(method, _)| method != "window/logMessage"));
    count
}

#[test]
fn no_request_fails_on_damaged_text() {
    let (mut editor, mut answered) = (editor(), 0);
    let texts =
        [include_str!("../format/style.lambda").to_owned(), format!("{IMPORT}{SHAPES}shapes.area {{x = '𝜆}}.x")];
    for seed in 0..rounds(150) {
        let mut rng = Rng::with_seed(seed);
        let mut text: Vec<char> = texts[seed as usize % 2].chars().collect();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..text.len());
            text.splice(
                at..text.len().min(at + rng.usize(..9)),
                rng.choice("(){}[];.|\"λ😀\r'$".chars().collect::<Vec<_>>()),
            );
        }
        text.insert(rng.usize(..=text.len()), '‸');
        answered += ask_everything(editor.open(MAIN, &String::from_iter(text)));
    }
    assert!(answered > 500, "{answered}");
}

#[test]
fn no_request_fails_on_extreme_text() {
    let mut editor = editor();
    let deep = format!("let x = 1; {}‸x{}", "(".repeat(10_000), ")".repeat(10_000));
    let long = format!("let x = 1; {}‸x", "x + ".repeat(20_000));
    for text in [&deep, &long, &"(".repeat(30_000), "", "\0", "/*", "import \"main.lambda\" as m; m.‸"] {
        assert!(ask_everything(editor.open(MAIN, text)) > 0);
    }
}
