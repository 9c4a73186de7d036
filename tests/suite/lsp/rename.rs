//! Rename.

use fastrand::Rng;
use lambdac::RunOptions;
use serde_json::json;

use super::client::{Editor, MAIN, edited};
use super::{IMPORT, SHAPES, editor};
use crate::generator::{Fragment, generate};
use crate::support::{Project, checked, rounds};

/// The new text of each changed file, by its URI; or why not.
fn rename(editor: &mut Editor, text: &str, name: &str) -> Result<Vec<String>, String> {
    let edit = editor.open(MAIN, text).try_ask("rename", json!({"newName": name})).map_err(|error| error.message)?;
    let mut changes: Vec<_> = edit["changes"].as_object().unwrap().iter().collect();
    changes.sort_by_key(|(uri, _)| *uri);
    Ok(changes.into_iter().map(|(uri, edits)| edited(&editor.text(uri), edits)).collect())
}

#[test]
fn within_a_file() {
    let mut editor = editor();
    for (text, name, expected) in [
        ("let ‸x = 1; \"😀\"; λy. x + (λx. x) x", "größe", "let größe = 1; \"😀\"; λy. größe + (λx. x) größe"),
        ("let a = 1; a; let ‸b = 2; b", "a", "let a = 1; a; let a = 2; a"),
        ("let {x, y} = {x = 1, y = 2}; ‸x", "z", "let {x = z, y} = {x = 1, y = 2}; z"),
        ("λp. match p with | (0, n) | (‸n, _) -> n end", "m", "λp. match p with | (0, m) | (m, _) -> m end"),
        (
            "let ‸x = 1; ({x,}, {{x = 0} with x}, \"x\\(x)\")",
            "z",
            "let z = 1; ({x = z,}, {{x = 0} with x = z}, \"x\\(z)\")",
        ),
        ("λ(Ok (Ok n | Err n) | Err (Ok n | Err ‸n)). n", "m", "λ(Ok (Ok m | Err m) | Err (Ok m | Err m)). m"),
        ("var ‸n = 0; n <- n + 1", "i", "var i = 0; i <- i + 1"),
        ("let rec ‸f $x = f x", "F", "let rec F $x = F x"),
        ("type T = ‸T T | E; λ(t: T). T t", "Wrap", "type T = Wrap T | E; λ(t: T). Wrap t"),
        ("type ‸T = T T | E; λ(t: T). T t", "U", "type U = T U | E; λ(t: U). T t"),
        ("let f (x: ‸'a) : 'a = x; let g (x: 'a) = x", "'t", "let f (x: 't) : 't = x; let g (x: 'a) = x"),
        ("let e\u{301} = 1; ‸\u{E9}", "e", "let e = 1; e"),
        ("let broken = (x; let f ‸x = x + true", "y", "let broken = (x; let f y = y + true"),
        (
            "import \"shapes.lambda\" as ‸m; λs: m.Shape. match s with | m.Dot -> m.area s | m -> 0 end",
            "s2",
            "import \"shapes.lambda\" as s2; λs: s2.Shape. match s with | s2.Dot -> s2.area s | m -> 0 end",
        ),
    ] {
        assert_eq!(rename(&mut editor, text, name), Ok(vec![expected.to_owned()]));
    }
}

#[test]
fn across_files() {
    let mut editor = editor();
    let user = "import \"shapes.lambda\" as s;\r\nlet area = s.area; area";
    editor.project.write("user.lambda", user);
    let expected = [format!("{IMPORT}shapes.size"), SHAPES.replace("area", "size"), user.replace("s.area", "s.size")];
    assert_eq!(rename(&mut editor, &format!("{IMPORT}shapes.‸area"), "size").unwrap(), expected);

    editor.project.write("user.lambda", format!("{user} (s.area +"));
    let refusal = rename(&mut editor, &format!("{IMPORT}shapes.‸area"), "size").unwrap_err();
    assert!(refusal.contains("an error hides what `area` means at user.lambda:2:"), "{refusal}");
}

#[test]
fn refusals() {
    let mut editor = editor();
    for (text, name, reason) in [
        ("let ‸x = 1; λy. x + y", "y", "the name at main.lambda:1:16 would then mean something else"),
        ("let x = 1; λ‸y. x + y", "x", "the name at main.lambda:1:16 would then mean something else"),
        ("let ‸f = 1; map", "map", "would then mean something else"),
        ("let ‸f = 1; string.trim", "string", "would then mean something else"),
        ("type ‸T = A; λn: Nat. n", "Nat", "would then mean something else"),
        ("type T = ‸A; None", "None", "would then mean something else"),
        ("λ(x: ‸'a) (y: 'b). x", "'b", "would then mean something else"),
        ("λ(‸a, b). 1", "b", "it would cause an error"),
        ("type T = ‸A | B", "B", "it would cause an error"),
        ("var ‸v = 1; v", "V", "it would cause an error"),
        ("λo. match o with | ‸x -> 1 end", "None", "cannot become `None`"),
        ("pub let ‸a = 1; pub let b = 2", "b", "already has a public member"),
        ("let ‸x = 1; (x +", "y", "an error hides what `x` means at main.lambda:1:13"),
        ("let y = 1; let ‸x = 2; (y +", "y", "an error hides what `y` means"),
        ("let ‸x = 1", "match", "`match` is not a name"),
        ("let ‸x = 1", "a b", "`a b` is not a name"),
        ("let ‸x = 1", "", "is not a name"),
        ("type ‸T = A", "t", "starts with a capital"),
        ("‸map", "each", "the library cannot be changed"),
        ("{x = 1}.‸x", "y", "not a field"),
    ] {
        let refusal = rename(&mut editor, text, name).expect_err(text);
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}

#[test]
fn preparing_gives_the_whole_name() {
    let mut editor = editor();
    let range = editor.open(MAIN, "λx'. ‸x'").ask("prepareRename", json!({}));
    assert_eq!(editor.show(&editor.uri(MAIN), &range), "main.lambda: λx'. «x'»");
}

#[test]
fn random_programs_mean_the_same_after_any_rename() {
    let (mut editor, mut renamed) = (editor(), 0);
    let output = |source: &str| checked(source).run(&RunOptions::default()).output;
    for seed in 0..rounds(20) {
        let (source, mut rng) = (generate(seed, Fragment::Everything).source(), Rng::with_seed(seed));
        let binders: Vec<usize> = source.match_indices("let ").map(|(at, keyword)| at + keyword.len()).collect();
        let words: Vec<&str> = source.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() <= 3).collect();
        for at in rng.choose_multiple(binders, 4) {
            let marked = format!("{}‸{}", &source[..at], &source[at..]);
            let taken =
                rng.choice(words.iter().filter(|word| word.starts_with(char::is_lowercase)).collect::<Vec<_>>());
            for name in ["unused_so_far", taken.unwrap()] {
                match rename(&mut editor, &marked, name) {
                    Ok(texts) => {
                        assert_eq!(output(&texts[0]), output(&source), "{marked}\nto {name}");
                        renamed += 1;
                    }
                    Err(reason) => assert!(name != "unused_so_far" || reason.starts_with("only a known"), "{reason}"),
                }
            }
        }
    }
    assert!(renamed > 40, "{renamed}");
}

#[test]
fn a_gitignore_above_the_repository_hides_no_importer() {
    let project = Project::new().with(".gitignore", "*.lambda").with("repo/.git/HEAD", "");
    let mut editor = Editor::new(project.with("repo/user.lambda", format!("{IMPORT}shapes.x")));
    let renamed = editor.open("repo/shapes.lambda", "pub let ‸x = 1").ask("rename", json!({"newName": "y"}));
    assert_eq!(renamed["changes"][editor.uri("repo/user.lambda")][0]["newText"], "y");
}
