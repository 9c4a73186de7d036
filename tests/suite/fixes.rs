//! Every fix that is offered works: on damaged copies of the examples, and on files past the limits.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::cases::with_fix;
use crate::support::{Project, files_under, read, rounds};

/// What other languages have in place of our tokens.
const HABITS: [(&str, &[&str]); 16] = [
    ("let", &["const", "val", "def"]),
    ("type", &["data"]),
    ("alias", &["type"]),
    ("match", &["case"]),
    ("->", &["=>", "=", ":"]),
    ("<-", &["=", ":="]),
    ("==", &["=", "==="]),
    ("!=", &["<>", "/="]),
    ("++", &["+", "^"]),
    ("::", &[":"]),
    ("/", &["//", "div"]),
    ("%", &["mod"]),
    (",", &[";"]),
    ("=", &[":", "=="]),
    ("Some", &["Just"]),
    ("print", &["console.log", "putStrLn"]),
];

/// Words, runs of operator signs and single brackets, outside comments.
fn pieces(text: &str) -> Vec<std::ops::Range<usize>> {
    let class = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || c == '_' => Some('a'),
        _ if "-+*/%<>=!:|&".contains(c) => Some('+'),
        _ => None,
    };
    let (mut pieces, mut previous) = (Vec::<std::ops::Range<usize>>::new(), None);
    for (at, c) in text.char_indices() {
        match pieces.last_mut() {
            Some(last) if class(c).is_some() && class(c) == previous => last.end = at + 1,
            _ if c.is_whitespace() => {}
            _ => pieces.push(at..at + c.len_utf8()),
        }
        previous = class(c);
    }
    pieces.retain(|piece| !text[..piece.end].rsplit('\n').next().unwrap().contains("--"));
    pieces
}

/// `text` with one slip in it.
fn damage(text: &str, rng: &mut fastrand::Rng) -> String {
    let all = pieces(text);
    loop {
        let piece = all[rng.usize(..all.len())].clone();
        let old = &text[piece.clone()];
        let new = match rng.usize(..8) {
            0 => String::new(),
            1 if old.len() > 3 && old.is_ascii() => [&old[..1], &old[2..3], &old[1..2], &old[3..]].concat(),
            2 if rng.bool() => text[all[rng.usize(..all.len())].clone()].to_owned(),
            3.. if let Some((_, others)) = HABITS.iter().find(|(own, _)| *own == old) => {
                others[rng.usize(..others.len())].to_owned()
            }
            _ => continue,
        };
        return [&text[..piece.start], &new, &text[piece.end..]].concat();
    }
}

/// The errors of each of `texts`, from one run of `check`.
fn errors_of(texts: &[String]) -> Vec<Vec<Value>> {
    let project =
        texts.iter().enumerate().fold(Project::new(), |project, (n, text)| project.with(format!("{n}.lambda"), text));
    let report: Value = serde_json::from_str(&project.lambdac(&["check", "--format", "json"]).stdout).unwrap();
    let mut errors = vec![Vec::new(); texts.len()];
    for error in report["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == "error") {
        let number: usize = error["file"].as_str().unwrap().trim_end_matches(".lambda").parse().unwrap();
        errors[number].push(error.clone());
    }
    errors
}

fn tally<'e>(errors: impl Iterator<Item = &'e Value>) -> BTreeMap<&'e str, usize> {
    let mut counts = BTreeMap::new();
    errors.for_each(|error| *counts.entry(error["code"].as_str().unwrap()).or_default() += 1);
    counts
}

#[test]
fn a_fix_removes_its_error_and_brings_no_other() {
    let files = files_under("examples").into_iter().filter(|file| file.ends_with(".lambda"));
    let examples: Vec<String> = files.map(read).filter(|text| !text.contains("import ")).collect();
    let mut rng = fastrand::Rng::with_seed(13);
    let mutant = |round| {
        let once = damage(&examples[rng.usize(..examples.len())], &mut rng);
        if round % 4 == 0 { damage(&once, &mut rng) } else { once }
    };
    let mutants: Vec<String> = (0..rounds(600)).map(mutant).collect();
    let before = errors_of(&mutants);

    let (mut origins, mut mended) = (Vec::new(), Vec::new());
    for (number, errors) in before.iter().enumerate() {
        for (index, error) in errors.iter().enumerate() {
            for fix in error["fixes"].as_array().unwrap() {
                origins.push((number, index));
                mended.push(with_fix(&mutants[number], fix));
            }
        }
    }
    assert!(mended.len() > mutants.len() / 3, "only {} fixes were offered", mended.len());
    for (((number, index), text), after) in origins.into_iter().zip(&mended).zip(errors_of(&mended)) {
        let others = tally(before[number].iter().enumerate().filter(|(own, _)| *own != index).map(|(_, error)| error));
        let is_old = |(code, count): (&str, usize)| others.get(code).is_some_and(|before| count <= *before);
        assert!(
            tally(after.iter()).into_iter().all(is_old),
            "{:#}\nled to {after:#?}\nin\n{text}",
            before[number][index]
        );
    }
}

#[test]
fn fixes_that_do_not_work_are_dropped_and_the_likeliest_is_first() {
    let texts =
        ["let (last, list, lose) = (1, 2, \"a\");\nlost + 1", "let count = \"a\";\ncuont + 1"].map(str::to_owned);
    let fixes =
        |errors: &Vec<Value>| errors[0]["fixes"].as_array().unwrap().iter().map(|fix| fix["text"].clone()).collect();
    assert_eq!(errors_of(&texts).iter().map(fixes).collect::<Vec<Vec<Value>>>(), [vec!["last", "list"], vec![]]);
}

#[test]
fn separate_mistakes_keep_their_own_errors_and_fixes() {
    let text = "let count = 1;\ncuont;\nconst a = 1;\nlenght [a];\n1 <> 2;".to_owned();
    let errors = errors_of(&[text]).remove(0);
    assert_eq!(
        errors.iter().map(|error| &error["fixes"][0]["text"]).collect::<Vec<_>>(),
        ["count", "let", "length", "!="]
    );
}

#[test]
fn missing_arms_use_a_wildcard_where_nothing_else_would_do() {
    for (text, arms) in [
        ("match 1 with | 0 -> 0 end", "| _ ->"),
        ("match (1, true) with | (1, true) -> 0 end", "| (1, false) -> | _ ->"),
        ("match Some 1 with | Some 5 -> 0 end", "| Some _ -> | None ->"),
        ("type T = A | B | C; let t = A; type U = B; match t with | A -> 0 end", "| C -> | _ ->"),
    ] {
        let fix =
            errors_of(&[text.to_owned()])[0][0]["fixes"][0]["text"].as_str().unwrap().replace(" fail \"todo\"", "");
        assert_eq!(fix.trim(), arms);
    }
}

#[test]
fn an_unused_field_is_renamed_without_changing_its_label() {
    let text = "let f r = let {a, b} = r in a; f {a = 1, b = 2}";
    let report: Value =
        serde_json::from_str(&Project::of(text).lambdac(&["check", "--format", "json"]).stdout).unwrap();
    let project = Project::of(with_fix(text, &report["diagnostics"][0]["fixes"][0]));
    assert_eq!(project.lambdac(&["run", "main.lambda"]).prints("1\n").stderr, "");
}

#[test]
fn past_the_limit_on_trials_a_suggestion_is_only_a_note() {
    let padding = format!("/* {} */\n", "a long comment ".repeat(200_000));
    let text = format!("{padding}let (first, second, third) = (1, 2, 3);\nfrist;\nsecnod;\nthrid;");
    let errors = errors_of(&[text]).remove(0);
    assert_eq!(errors.iter().map(|error| error["fixes"].as_array().unwrap().len()).collect::<Vec<_>>(), [1, 1, 0]);
    assert_eq!(errors[2]["notes"][0], "help: did you mean `third`?");
}

#[test]
fn a_file_with_many_errors_gets_fewer_trials() {
    let fields: Vec<String> = (0..1000).map(|n| format!("height{n} = 1")).collect();
    let uses: String = (0..1000).map(|n| format!("r.hieght{n};\n")).collect();
    let errors = errors_of(&[format!("let r = {{{}}};\n{uses}", fields.join(", "))]).remove(0);
    let with_fixes = errors.iter().filter(|error| error["fixes"].get(0).is_some()).count();
    assert!((1..=5).contains(&with_fixes), "{with_fixes} fixes were tried");
    assert_eq!(errors[50]["notes"][0], "help: did you mean `height50`?");
}
