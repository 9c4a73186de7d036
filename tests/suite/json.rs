//! JSON and CSV against other readers and a model, at scale, and in the tools.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::exports::holds;
use crate::support::{Project, rounds};

const SCALARS: &str = r#"0 -0 7 -12 0.5 1E+2 25e-1 1e400 1e-401 123456789012345678901234567890 0.1000000000000000055
    true false null "" "a" "é😀" "\n\"\\\/" "\u00e9" "\ud83d\ude00" "\ud83d" "\udc00\ud800" "__proto__""#;

fn text(rng: &mut Rng, depth: usize) -> String {
    let (scalars, space) = (Vec::from_iter(SCALARS.split_whitespace()), rng.choice(["", "", " ", "\r\n\t"]).unwrap());
    let (kind, count) = (if depth == 0 { 0 } else { rng.usize(..3) }, rng.usize(..4));
    let mut items = |has_key: bool| {
        let item = |_| match (has_key, rng.choice(&scalars[14..]).unwrap(), text(rng, depth - 1)) {
            (true, key, value) => format!("{space}{key}{space}:{value}"),
            (false, _, value) => value,
        };
        (0..count).map(item).collect::<Vec<_>>().join(",")
    };
    match kind {
        1 => format!("{space}[{}{space}]", items(false)),
        2 => format!("{{{}{space}}}{space}", items(true)),
        _ => format!("{space}{}", rng.choice(scalars).unwrap()),
    }
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    let (mut characters, alphabet) =
        (Vec::from_iter(text.chars()), Vec::from_iter("{}[],:\"\\-+.0e1u \n\0\u{A0}é".chars()));
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..=characters.len());
        characters.splice(
            at..characters.len().min(at + rng.usize(..2)),
            rng.choice(&alphabet).copied().filter(|_| rng.bool()),
        );
    }
    characters.into_iter().collect()
}

/// `serde_json` rounds a number in a way of its own.
fn is_near(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(_), Value::Number(_)) => {
            let [a, b] = [a, b].map(|number| number.as_f64().unwrap());
            (a - b).abs() <= a.abs() * 1e-14 + 1e-300
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_near(a, b)),
        (Value::Object(a), Value::Object(b)) => a.keys().eq(b.keys()) && a.iter().all(|(key, a)| is_near(a, &b[key])),
        _ => a == b,
    }
}

#[test]
fn generated_and_mutated_texts_are_read_as_by_json_parse_and_serde() {
    let mut rng = Rng::with_seed(1);
    let make = |_| {
        let whole = text(&mut rng, 3);
        mutated(&mut rng, &whole)
    };
    let texts: Vec<String> = (0..rounds(3000)).map(make).collect();
    let source = r#"for (string.split "\u{1E}" (io.read_all ())) λtext.
        match json.decode text with
        | Ok (value: json.Value) -> print (json.encode value)
        | Err problems -> for (take 1 problems) λ{message}. print message
        end"#;
    let project = Project::of(source).with("texts.txt", texts.join("\x1E")).with_input(texts.join("\x1E"));
    let verdicts = project.lambdac(&["run", "main.lambda"]).succeeds().stdout;
    project.under_node("main.lambda", &[]).prints(&verdicts);
    project
        .with("verdicts.txt", &verdicts)
        .with("compare.mjs", include_str!("json.mjs"))
        .node(&["compare.mjs"])
        .succeeds();
    let mut accepted = 0;
    for (text, verdict) in texts.iter().zip(verdicts.lines()) {
        match serde_json::from_str::<Value>(text) {
            Ok(_) if verdict.contains("±400") => {}
            Ok(value) => {
                assert!(is_near(&serde_json::from_str(verdict).expect(text), &value), "{text}\n{verdict}");
                accepted += 1;
            }
            Err(error) if ["range", "hex escape"].iter().any(|word| error.to_string().contains(word)) => {}
            Err(_) => assert!(verdict.starts_with("is not JSON"), "{text}\n{verdict}"),
        }
    }
    assert!(accepted > texts.len() / 5 && accepted < texts.len() * 4 / 5, "{accepted}");
}

/// A type, a value of it, and the JSON that the manual gives for that.
#[derive(Clone)]
struct Sample {
    ty: String,
    value: String,
    json: Value,
    can_be_null: bool,
}

/// Adds what the type needs to `declarations`.
fn sample(rng: &mut Rng, depth: usize, declarations: &mut Vec<String>) -> Sample {
    let of = |ty: &str, value: &str, json| Sample { ty: ty.into(), value: value.into(), json, can_be_null: false };
    if depth == 0 {
        return match rng.usize(..9) {
            0 => of("Nat", "9007199254740993", json!(9_007_199_254_740_993_u64)),
            1 => of("Int", "(-3)", json!(-3)),
            2 => of("Float", "0.1", json!(0.1)),
            3 => of("Rational", "(-1 / 3)", json!("-1/3")),
            4 => of("Bool", "true", json!(true)),
            5 => of("String", r#""é, \"😀\";\n""#, json!("é, \"😀\";\n")),
            6 => of("Date", r#"(option.default (fail "") (date.of_parts 987 6 5))"#, json!("0987-06-05")),
            7 => of("Order", "Greater", json!("Greater")),
            _ => Sample { can_be_null: true, ..of("Unit", "()", Value::Null) },
        };
    }
    let [a, b] = [depth - 1, rng.usize(..depth)].map(|depth| sample(rng, depth, declarations));
    let (name, (s, x), (t, y)) = (format!("T{}", declarations.len()), (&a.ty, &a.value), (&b.ty, &b.value));
    let option =
        |value: &str, json| Sample { can_be_null: !a.can_be_null, ..of(&format!("(Option {s})"), value, json) };
    match rng.usize(..9) {
        0 => of(&format!("(List {s})"), &format!("[{x}, {x}]"), json!([a.json, a.json])),
        1 => of(&format!("(Set {s})"), &format!("(set.of_list [{x}])"), json!([a.json])),
        2 => of(&format!("({s}, {t})"), &format!("({x}, {y})"), json!([a.json, b.json])),
        3 => of(&format!("{{z: {s}, é': {t}}}"), &format!("{{z = {x}, é' = {y}}}"), json!({"z": a.json, "é'": b.json})),
        4 => {
            let json =
                if t == "String" { json!({b.json.as_str().unwrap(): a.json}) } else { json!([[b.json, a.json]]) };
            of(&format!("(Dict {t} {s})"), &format!("(dict.of_list [({y}, {x})])"), json)
        }
        5 if a.can_be_null => option(&format!("(Some {x})"), json!({"tag": "Some", "_0": a.json})),
        5 if rng.bool() => option("None", Value::Null),
        5 => option(&format!("(Some {x})"), a.json.clone()),
        6 => {
            declarations.push(format!("type {name} 'a = End{name} | {name} 'a {t} ({name} 'a);"));
            let json = json!({"tag": name, "_0": a.json, "_1": b.json, "_2": {"tag": format!("End{name}")}});
            of(&format!("({name} {s})"), &format!("({name} {x} {y} End{name})"), json)
        }
        7 => of(&format!("(Result {s} {t})"), &format!("(Err {y})"), json!({"tag": "Err", "_0": b.json})),
        _ => {
            let functions = format!("{{read = λx. Ok ({name} x), write = λ({name} x). x}}");
            declarations.push(format!("pub opaque type {name} = {name} {s}; type {name} as {s} with {functions};"));
            Sample { ty: name.clone(), value: format!("({name} {x})"), ..a }
        }
    }
}

#[test]
fn values_of_random_types_have_the_documented_form_and_come_back() {
    for seed in 0..rounds(4) {
        let (mut rng, mut declarations) = (Rng::with_seed(seed), Vec::new());
        let samples: Vec<_> = (0..25).map(|index| sample(&mut rng, index % 5, &mut declarations)).collect();
        let item = |Sample { ty, value, json, .. }: &Sample| format!("try ({value} : {ty}) {:?};", format!("{json:#}"));
        let source = format!(
            "let try x text = {{
               print (json.encode x);
               assert (json.decode text == Ok x && json.decode (json.pretty x) == Ok x);
               assert (csv.decode (csv.row (1, x, x)) == Ok [(1, x, x)])
             }};\n{}\n{}",
            declarations.join("\n"),
            samples.iter().map(item).collect::<Vec<_>>().join("\n")
        );
        let project = Project::of(source);
        let written = project.lambdac(&["run", "main.lambda"]).succeeds().stdout;
        let read: Vec<Value> = written.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
        assert_eq!(read, Vec::from_iter(samples.into_iter().map(|sample| sample.json)), "{seed}");
        project.under_node("main.lambda", &[]).prints(&written);
    }
}

/// The caps are what tell linear from quadratic.
#[test]
fn no_input_is_slow_or_too_deep() {
    let project = Project::of(
        r#"type Chain = End | Link Chain;
           let n = 20_000;
           let count (outcome: Result data _) = print (result.fold (const 0) length outcome);
           count (json.decode (string.repeat n "{\"_0\":" ++ "{\"tag\":\"End\"}" ++ string.repeat n ",\"tag\":\"Link\"}") : Result Chain _);
           count (json.decode (string.repeat n "{\"tag\":\"Link\",\"_0\":" ++ "1" ++ string.repeat n "}") : Result Chain _);
           count (json.decode (string.repeat n "[" ++ string.repeat n "]") : Result json.Value _);
           count (json.decode (string.repeat n "[{\"é\":") : Result json.Value _);
           count (json.decode ("\"" ++ string.repeat n "\\n😀" ++ "\"") : Result String _);
           count (json.decode ("[" ++ string.repeat n "{\"b\":1}," ++ "{}]") : Result (List {a: Nat}) _);
           count (json.decode ("\"" ++ string.repeat n "7" ++ "/" ++ string.repeat n "3" ++ "1\"") : Result Rational _);
           count (csv.decode ("a\n\"" ++ string.repeat n "\"\"\n") : Result (List {a: String}) _);
           count (csv.decode (string.repeat n "b," ++ "a\n" ++ string.repeat 1000 "1\n") : Result (List {a: Option Nat}) _);"#,
    );
    let expected = "0\n1\n0\n1\n0\n100\n1\n1\n0\n";
    project.lambdac(&["run", "main.lambda", "--max-steps", "40000000", "--max-memory", "128"]).prints(expected);
    project.under_node("main.lambda", &[]).prints(expected);
}

#[test]
fn what_a_program_does_not_use_is_not_built() {
    let project = Project::of("pub let next text = result.map (λn. json.encode [n + 1]) (json.decode text)");
    let built = project.lambdac(&["build", "main.lambda"]).succeeds().stdout;
    for unused in ["Fraction", "$insert", "Float", "read_record", "write_string"] {
        assert!(!built.contains(unused), "{unused}");
    }
}

#[test]
fn too_many_types_of_data_are_refused() {
    let types = (1..40).map(|n| format!("type T{n} 'a = T{n} (T{0} (List 'a)) (T{0} (Set 'a));", n - 1));
    let source = format!("type T0 'a = T0 'a; {} json.encode ([] : List (T39 Nat))", types.collect::<String>());
    Project::of(source.replace("'a", "''a")).lambdac(&["run", "main.lambda"]).exits(3).says("E0309");
}

#[test]
fn a_conversion_holds_for_the_later_entries_of_a_repl() {
    let entries = r#"let line x = json.encode x
        type Id = Id Nat
        type Id as Bool with (fail "not yet")
        var reads = 0
        type Id as Nat with {read = λn. { reads <- reads + 1; Ok (Id n) }, write = λ(Id n). n}
        let parse text : Result (List Id) _ = json.decode text
        print (line [Id 1], parse "[2, 3]", reads)"#;
    let printed = Project::new().with_input(entries.replace("        ", "")).lambdac(&["repl"]).stdout;
    assert!(printed.contains(r#"("[1]", Ok [Id 2, Id 3], 2)"#), "{printed}");
}

const CONVERTED: &str = r#"
pub opaque type Email = Email String;
type Email as String with {read = λtext. if string.contains "@" text then Ok (Email text) else Err "is no address", write = λ(Email text). text};
pub type Rose = Rose (List Rose);
type Rose as List Rose with {read = λall. Ok (Rose all), write = λ(Rose all). all};
pub opaque type Box 'a = Box 'a;
pub let shown (letter: {to: List Email, sent: Date}) = show letter;
pub let next day = date.add_days 1 day;
pub let same (rose: Rose) = rose;
pub let boxed (email: Email) = Box email;
pub let swap x (Box old) = if x == old then x else old;
pub let line x = json.encode x;
"#;

#[test]
fn a_type_with_a_conversion_crosses_to_javascript_in_its_outside_form() {
    let script = r#"
        same(m.shown({ to: ["a@b"], sent: "2025-08-20" }), '{sent = 2025-08-20, to = [Email "a@b"]}');
        throws(() => m.shown({ to: ["a@b", "c"], sent: "2025-08-20" }), /^TypeError: shown: argument 1 \(letter\), at \.to\[1\], is no address$/);
        throws(() => m.next(new Date()), /must be a string/);
        same(m.next("2024-02-28"), "2024-02-29");
        same(m.same([[], [[]]]), [[], [[]]]);
        const cycle = [];
        cycle.push(cycle);
        throws(() => m.same(cycle), /contains itself/);
        same(m.swap("c@d", m.boxed("a@b")), "a@b");
        throws(() => m.swap("c", m.boxed("a@b")), /is no address/);
        same(m.line, undefined);"#;
    holds(CONVERTED, script);
}

#[test]
fn entries_share_a_conversion_and_its_declaration() {
    let project = Project::new()
        .with("model.lambda", CONVERTED)
        .with("read.lambda", r#"import "./model.lambda" as m; pub let read text : Result m.Email _ = json.decode text"#)
        .with("write.lambda", r#"import "./model.lambda" as m; pub let write (email: m.Email) = m.line [email]"#)
        .with("app.mjs", r#"import { read } from "./read.mjs"; import { write } from "./write.mjs"; console.log(write(read('"a@b"')._0));"#);
    project.shell("lambdac build read.lambda write.lambda --out-dir . && node app.mjs").prints("[\"a@b\"]\n");
    assert!(project.read("write.d.mts").contains("export type Email = string;"));
}
