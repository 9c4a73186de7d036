//! Diagnostics and quick fixes.

use serde_json::{Value, json};

use super::client::{Editor, MAIN, edited, list, string};
use super::{IMPORT, SHAPES, editor};
use crate::support::Project;

const NONE: [&str; 0] = [];

#[test]
fn they_come_unasked_and_follow_the_text() {
    let mut editor = editor();
    editor.open(MAIN, "let f = λx. if x then 1 else \"😀\";\n{ let idle = 1; 2 }").listen();
    let [(method, published)] = &editor.heard[..] else { panic!("{:?}", editor.heard) };
    assert_eq!((&**method, &published["version"]), ("textDocument/publishDiagnostics", &json!(0)));
    let [error, warning] = list(&published["diagnostics"]) else { panic!("{published}") };
    assert_eq!(editor.show(&editor.uri(MAIN), &error["range"]), "main.lambda: let f = λx. if x then 1 else «\"😀\"»;");
    assert!(editor.show_location(&error["relatedInformation"][0]["location"]).contains("then «1» else"));
    assert_eq!((&error["severity"], &warning["severity"], &warning["tags"]), (&json!(1), &json!(2), &json!([1])));
    assert_eq!(editor.open(MAIN, "1").codes(MAIN), NONE);
    assert_eq!(editor.open(MAIN, "regex.find \"(\"").codes(MAIN), ["E0407"]);
    assert_eq!(editor.open(MAIN, "nope").codes(MAIN), ["E0201"]);
    editor.close(MAIN);
    assert_eq!(editor.codes(MAIN), NONE);
}

#[test]
fn an_import_reads_the_unsaved_buffer() {
    let mut editor = editor();
    assert_eq!(editor.open(MAIN, &format!("{IMPORT}shapes.area shapes.Dot")).codes(MAIN), NONE);
    assert_eq!(editor.open("shapes.lambda", &SHAPES.replace("area", "size")).codes(MAIN), ["E0205"]);
    editor.close("shapes.lambda");
    assert_eq!(editor.codes(MAIN), NONE);

    assert_eq!(editor.open(MAIN, "import \"new/../n%20é.lambda\" as n; n.x").codes(MAIN), ["E0501"]);
    assert_eq!(editor.open("n%2520%C3%A9.lambda", "pub let x = 1").codes(MAIN), NONE);
}

#[test]
fn changes_on_disk_are_noticed() {
    let mut editor = Editor::launch(Project::new().with("shapes.lambda", "pub let x = nope"));
    editor.initialize(json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}));
    assert_eq!(editor.open(MAIN, IMPORT).codes("shapes.lambda"), ["E0201"]);
    assert_eq!(editor.heard[0].0, "client/registerCapability");
    editor.project.write("shapes.lambda", SHAPES);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(editor.codes("shapes.lambda"), NONE);
}

#[test]
fn a_cycle_shows_in_each_open_file() {
    let mut editor = editor();
    editor.open("a.lambda", "import \"b.lambda\" as b").open("b.lambda", "import \"a.lambda\" as a");
    assert_eq!([editor.codes("a.lambda"), editor.codes("b.lambda")], [["E0502"]; 2]);
}

#[test]
fn other_kinds_of_document() {
    let mut editor = editor();
    assert_eq!(editor.open("untitled:1", "nope").codes("untitled:1"), ["E0201"]);
    assert_eq!(editor.open(MAIN, "\0").codes(MAIN), ["E0501"]);
    for name in ["a.toc", "a.tltss"] {
        assert_eq!(editor.open(name, "‸1; nope;").codes(name), ["E0201"]);
        assert_eq!(editor.ask("hover", json!({})), Value::Null);
        assert_eq!(editor.ask("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}})), Value::Null);
    }
}

#[test]
fn quick_fixes_mend_the_program() {
    let mut editor = editor();
    let partial = format!("{IMPORT}λs. match s with\n  | shapes.Dot -> ‸0\n  end");
    for (text, title, expected) in [
        ("λx. \"😀\" ++ sho‸ww x", "Did you mean `show`?", "λx. \"😀\" ++ show x"),
        ("let x = 1‸\nlet y = 2", "Add a `;`; a line break does not end an item", "let x = 1;\nlet y = 2"),
        (
            "‸match true with\r\n| true -> 1\r\nend",
            "Add the missing arm",
            "match true with\r\n| true -> 1\r\n| false -> fail \"todo\"\r\nend",
        ),
        (&partial, "Add the missing arm", &partial.replace("‸0", "0\n  | shapes.Square _ -> fail \"todo\"")),
    ] {
        let actions = editor.open(MAIN, text).ask("codeAction", json!({"context": {"diagnostics": []}}));
        let [action] = list(&actions) else { panic!("{actions}") };
        assert_eq!((string(&action["title"]), string(&action["kind"])), (title, "quickfix"));
        let mended = edited(&editor.text(&editor.uri(MAIN)), &action["edit"]["changes"][editor.uri(MAIN)]);
        assert_eq!(mended, expected);
        assert_eq!(editor.open(MAIN, &mended).codes(MAIN), NONE);
    }
    assert_eq!(editor.open(MAIN, "showw 1;\n‸2").ask("codeAction", json!({"context": {"diagnostics": []}})), json!([]));
}

#[test]
fn every_importer_notices_a_change_on_disk_that_nobody_announced() {
    for edited in ["a.lambda", "unrelated.lambda"] {
        let mut editor = Editor::new(Project::new().with("shapes.lambda", "pub let x = nope"));
        let importer = format!("{IMPORT}shapes.y");
        editor.open("a.lambda", &importer).open("b.lambda", &importer);
        assert_eq!([editor.codes("shapes.lambda"), editor.codes("b.lambda")], [["E0201"], ["E0205"]]);
        editor.project.write("shapes.lambda", "pub let y = true");
        editor.open(edited, &importer);
        assert_eq!([editor.codes("shapes.lambda"), editor.codes("b.lambda")], [NONE; 2]);
    }
}

#[test]
fn a_table_of_contents_is_not_toc() {
    let mut editor = editor();
    assert_eq!(editor.open("paper.toc", "\\contentsline {section}{Types}{1}{}%\n").codes("paper.toc"), NONE);
    assert_eq!(editor.open("paper.toc", "nope;").codes("paper.toc"), ["E0201"]);
}

#[test]
fn a_copy_of_the_library_is_known_after_a_restart() {
    let mut earlier = editor();
    let location = earlier.open(MAIN, "‸map").ask("definition", json!({}));
    let (uri, mut editor) = (string(&location["uri"]), editor());
    let text = earlier.text(uri);
    earlier.exit();
    assert_eq!(editor.open(uri, &text).codes(uri), NONE);
    assert_eq!(editor.ask("definition", json!({"position": location["range"]["start"]})), location);
    assert_eq!(editor.open(uri, &format!("-- An older version.\n{text}")).codes(uri), NONE);
    assert_eq!(
        editor.open("lambdac-library-mine/prelude.lambda", "nope").codes("lambdac-library-mine/prelude.lambda"),
        ["E0201"]
    );
}
