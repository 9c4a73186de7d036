//! How editors differ: in their URIs, in the text that they can hold, and in what they declare.

use serde_json::{Value, json};

use super::client::{Editor, MAIN, capabilities, edited, list};
use super::protocol::range;
use super::{IMPORT, SHAPES, editor};
use crate::support::Project;

fn format(editor: &mut Editor) -> Value {
    editor.ask("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}}))
}

#[test]
fn a_uri_is_understood_and_given_back_as_the_client_spells_it() {
    for (start, written, folder) in [
        ("file://", "[id]|^", "[id]|^"),
        ("file://", "%5Bid%5D", "[id]"),
        ("file://", "a%20[b] {é} 100%", "a [b] {é} 100%"),
        ("file:", "plain", "plain"),
        ("FILE://localhost", "plain", "plain"),
    ] {
        let mut editor = Editor::new(Project::new().with(format!("{folder}/shapes.lambda"), SHAPES));
        let uri = format!("{start}{}/main.lambda", editor.project.path(written).display());
        assert_eq!(editor.open(&uri, &format!("{IMPORT}let x = shapes.Dot; ‸x + 1")).codes(&uri), ["E0301"], "{uri}");
        assert_eq!(editor.ask("definition", json!({}))["uri"], uri);
        assert_eq!(list(&editor.ask("rename", json!({"newName": "y"}))["changes"][&uri]).len(), 2);

        editor.open(&uri, "‸showw 1");
        let context = json!({"diagnostics": editor.diagnostics(&uri)});
        assert_eq!(
            editor.ask("codeAction", json!({"context": context}))[0]["edit"]["changes"][&uri][0]["newText"],
            "show"
        );
        editor.close(&uri);
        assert_eq!(editor.diagnostics(&uri), [Value::Null; 0]);
    }
}

#[test]
fn a_folder_with_a_raw_uri_is_searched() {
    let mut editor = editor();
    let outside = Project::new().with("[a]/user.lambda", format!("import {:?} as m; m.x", editor.project.path(MAIN)));
    let added = json!([{"uri": format!("file:{}", outside.path("[a]").display()), "name": "a"}]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": added, "removed": []}}));
    let found =
        editor.open(MAIN, "pub let ‸x = 1").ask("references", json!({"context": {"includeDeclaration": false}}));
    assert_eq!(list(&found).len(), 1);
}

/// Replaces `range` by the contents of a JSON string, as they are given.
fn send_edit(editor: &mut Editor, range: Value, contents: &[u8]) {
    let parameters = json!({"textDocument": {"uri": editor.uri(MAIN), "version": 1}, "contentChanges": [{"range": range, "text": "‸"}]});
    let message = json!({"method": "textDocument/didChange", "params": parameters}).to_string();
    let (before, after) = message.split_once('‸').unwrap();
    editor.send([before.as_bytes(), contents, after.as_bytes()].concat());
}

#[test]
fn an_edit_with_a_lone_surrogate_is_applied() {
    // `?` stands for the half that the editor holds, which formatting must leave alone.
    for (contents, held) in [
        (&br"\ud83d"[..], "?"),
        (br"\uDE00\uD83D", "??"),
        (br"\ud83d\ud83d\ude00", "?😀"),
        (br"\\\\ud83d", r"\\ud83d"),
        (b"\xED\xA0\xBD", "?"),
    ] {
        let mut editor = editor();
        editor.open(MAIN, "(\"old\",1)");
        send_edit(&mut editor, range(0, 2, 5), contents);
        assert_eq!(edited(&format!("(\"{held}\",1)"), &format(&mut editor)), format!("(\"{held}\", 1)\n"));
    }
}

#[test]
fn an_edit_may_replace_half_of_a_pair() {
    for (half, contents, held) in
        [(range(0, 3, 4), r"\ude01", "😁"), (range(0, 2, 3), r"\ud83e", "🨀"), (range(0, 2, 3), "", "?")]
    {
        let mut editor = editor();
        editor.open(MAIN, "(\"😀\",1)");
        send_edit(&mut editor, half, contents.as_bytes());
        assert_eq!(edited(&format!("(\"{held}\",1)"), &format(&mut editor)), format!("(\"{held}\", 1)\n"));
    }
}

#[test]
fn nothing_is_edited_after_a_change_that_cannot_be_read() {
    let mut editor = editor();
    editor.open(MAIN, "‸showw  1").change(MAIN, json!([{"range": "all", "text": "2"}]));
    assert_eq!(format(&mut editor), Value::Null);
    assert_eq!(editor.ask("codeAction", json!({"context": {"diagnostics": []}})), json!([]));
    assert_eq!(edited("3+3", &format(editor.open(MAIN, "3+3"))), "3 + 3\n");
}

/// Each part of the server's answers that depends on what the client has declared.
fn answers_to(capabilities: Value) -> Value {
    let mut editor = Editor::launch(Project::new());
    let offered = editor.initialize(capabilities);
    editor.open(MAIN, "alias A = Nat; if true then 1 else false; { let idle = 1; ‸showw 2 }");
    let (diagnostics, actions) =
        (editor.diagnostics(MAIN), editor.ask("codeAction", json!({"context": {"diagnostics": []}})));
    json!({
        "rename": offered["renameProvider"],
        "actions": [offered["codeActionProvider"], list(&actions).len(), actions[0]["isPreferred"]],
        "related": list(&diagnostics[0]["relatedInformation"]).len(),
        "symbol": editor.ask("documentSymbol", json!({}))[0]["kind"],
        "tags": editor.open(MAIN, "{ let idle = 1; ‸2 }").diagnostics(MAIN)[0]["tags"],
        "hover": editor.ask("hover", json!({}))["contents"],
    })
}

#[test]
fn a_client_gets_only_what_it_has_declared() {
    let plain = json!({
        "rename": true, "actions": [false, 0, null], "related": 0, "symbol": 5, "tags": null,
        "hover": {"kind": "plaintext", "value": "Nat"},
    });
    assert_eq!(answers_to(json!({})), plain);
    assert_eq!(answers_to(json!({"textDocument": {"hover": {"contentFormat": ["plaintext", "markdown"]}}})), plain);
    let rich = json!({
        "rename": {"prepareProvider": true}, "actions": [{"codeActionKinds": ["quickfix"]}, 1, true], "related": 1,
        "symbol": 23, "tags": [1], "hover": {"kind": "markdown", "value": "```lambda\nNat\n```"},
    });
    assert_eq!(answers_to(capabilities()), rich);
}
