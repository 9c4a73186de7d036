//! What crosses, and in which forms.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use lambdac::{Function, Handle, Instance};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{assert_fails, assert_refuses, compiled, instance, stressed};

/// The value arrives as what prints as `shown`, and comes back the same.
#[track_caller]
fn crosses<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
    instance: &mut Instance,
    name: &str,
    value: T,
    shown: &str,
) {
    assert_eq!(instance.call::<(T, String)>(name, (&value,)).unwrap(), (value.clone(), shown.to_owned()));
}

/// An export for each type, which gives its argument and shows it.
fn echoes(declarations: &str, types: &[(&str, &str)]) -> String {
    let echoes = types.iter().map(|(name, ty)| format!("pub let {name} (x: {ty}) = (x, show x);\n"));
    declarations.to_owned() + &echoes.collect::<String>()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(u8),
    Line(u8, String),
    Rectangle { width: u8, height: u8 },
    Ring { outer: u8, inner: u8 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Size {
    Small,
    Large,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    size: Size,
    note: Option<String>,
    day: String,
    shapes: Vec<Shape>,
}

fn shapes() -> Vec<Shape> {
    let (rectangle, ring) = (Shape::Rectangle { width: 3, height: 4 }, Shape::Ring { outer: 6, inner: 5 });
    vec![Shape::Dot, Shape::Circle(1), Shape::Line(2, "λ".into()), rectangle, ring]
}

const TYPES: &str = r#"
    pub type Shape = Dot | Circle Nat | Line Nat String | Rectangle {width: Nat, height: Nat} | Ring Nat Nat;
    pub type Size = Small | Large;
    pub opaque type Email = Email String;
    type Email as String with {
      read = λtext. if string.contains "@" text then Ok (Email text) else Err "is no address",
      write = λ(Email text). text,
    };
    pub alias Order = {size: Size, note: Option String, day: Date, shapes: List Shape};
"#;

#[test]
fn derived_structs_and_enums_cross() {
    stressed(&echoes(TYPES, &[("order", "Order"), ("outcome", "Result Email (Nat, Bool)")]), |instance| {
        let order = Order { size: Size::Large, note: None, day: "2024-02-29".into(), shapes: shapes() };
        let shown = r#"{day = 2024-02-29, note = None, shapes = [Dot, Circle 1, Line 2 "λ", Rectangle {height = 4, width = 3}, Ring 6 5], size = Large}"#;
        crosses(instance, "order", order, shown);
        crosses(instance, "outcome", Ok::<_, (u8, bool)>("a@b".to_owned()), r#"Ok (Email "a@b")"#);
        crosses(instance, "outcome", Err::<String, _>((1, true)), "Err (1, true)");
    });
}

#[test]
fn numbers_cross_exactly() {
    stressed(&echoes("", &[("int", "Int"), ("float", "Float"), ("exact", "Rational")]), |instance| {
        for whole in [0, -1, (1 << 62) - 1, 1 << 62, -(1 << 62) - 1, i128::from(u64::MAX), i128::MIN] {
            crosses(instance, "int", whole, &whole.to_string());
        }
        let huge = format!("-{}", "7".repeat(60));
        crosses(instance, "int", huge.clone(), &huge);
        crosses(instance, "float", f64::INFINITY, "Infinity");
        crosses(instance, "float", 0.5_f32, "0.5");
        crosses(instance, "exact", 0.1, "0.1");
        crosses(instance, "exact", 0.1_f32, "0.1");
        crosses(instance, "exact", -7, "-7");
        crosses(instance, "exact", "-1/3".to_owned(), "-1/3");
        let message = "the result of int, at [0], does not fit: invalid value: integer `300`, expected u8";
        assert_fails(instance.call::<(u8, String)>("int", (300,)), "E0708", message);
    });
}

#[test]
fn collections_and_options_cross() {
    let types = [
        ("names", "Dict String Nat"),
        ("grid", "Dict (Nat, Nat) (Set Int)"),
        ("cells", "Array (Option Nat)"),
        ("nested", "Option (Option (Option Nat))"),
        ("flag", "Option Unit"),
        ("nothing", "{}"),
    ];
    stressed(&echoes("", &types), |instance| {
        crosses(
            instance,
            "names",
            BTreeMap::from([("b".to_owned(), 1), ("a".to_owned(), 2)]),
            r#"dict.of_list [("a", 2), ("b", 1)]"#,
        );
        let shown = "dict.of_list [((1, 2), set.of_list [-1, 5])]";
        crosses(instance, "grid", BTreeMap::from([((1, 2), BTreeSet::from([5, -1]))]), shown);
        crosses(instance, "grid", vec![((1, 2), vec![-1, 5])], shown);
        crosses(instance, "cells", vec![Some(1), None], "array.of_list [Some 1, None]");
        crosses(instance, "nested", None::<Option<Option<u8>>>, "None");
        crosses(instance, "nested", Some(None::<Option<u8>>), "Some None");
        crosses(instance, "nested", Some(Some(None::<u8>)), "Some (Some None)");
        crosses(instance, "nested", Some(Some(Some(1))), "Some (Some (Some 1))");
        crosses(instance, "flag", Some(()), "Some ()");
        crosses(instance, "nothing", json!({}), "{}");
    });
}

#[test]
fn serde_accepts_and_refuses_just_what_json_decode_does() {
    let types = "Nat; Int; Float; Rational; Bool; Unit; String; Date; Email; Size; Shape; Order; json.Value; Option Email; \
        Option Unit; List Nat; Set Rational; (Nat, String); Dict String Nat; Dict Nat Bool; Result Nat {tag: Nat}";
    let types: Vec<_> = types.split("; ").collect();
    let exports: String = types.iter().enumerate().map(|(n, ty)| format!("pub let f{n} (x: {ty}) = x;\n")).collect();
    let long = "λ".repeat(50);
    let values = json!([
        null, true, 0, 7, -7, 2.5, -0.125, 1e-7, u64::MAX, "", long, "a\"\n@", "NaN", "0.10", "-2/4", "1/0", "01", "1e400",
        "1e401", "1.", "+1", "1_0", "1/-2", "--1", "2024-02-29", "2023-02-29", "0000-01-01", "2024-1-1", "Small", "small",
        [], [1], [1, "a"], [1, "a", 2], [2, 1, 2, "0.5"], [[1, true], [1, false], [0, true]], [[1], ["a", 1], 3],
        vec![true; 250], {}, {"a b": true, "c": 1, "9": -1}, {"tag": "Dot"}, {"tag": "Some", "_0": null}, {"tag": "None"},
        {"tag": "Line", "_0": 1, "_1": "x", "more": 1}, {"tag": "Line", "_1": 2}, {"tag": "Oval"}, {"tag": 3}, {"Tag": "Dot"},
        {"tag": "Err", "_0": {"tag": 1}}, {"tag": "Rectangle", "_0": {"widht": 1, "height": []}},
        {"size": "Small", "day": "2025-08-20", "shapes": [{"tag": "Circle", "_0": 1}]},
        {"Size": "Small", "note": 1, "day": 1, "shapes": [{"tag": "Circle"}, 2]},
    ]);
    let (compiled, mut accepted) = (compiled(&(TYPES.to_owned() + &exports)), 0);
    let (mut by_serde, mut by_text) =
        (instance(&compiled, |options| options.stress_heap = Some(40)), instance(&compiled, |_| ()));
    for (name, ty) in types.iter().enumerate().map(|(n, ty)| (format!("f{n}"), ty)) {
        // Only serde can give a map whose keys are no strings.
        for value in values.as_array().unwrap().iter().filter(|value| !value.is_object() || *ty != "Dict Nat Bool") {
            let told = |error: lambdac::Error| (error.to_string(), error.problems().to_vec());
            let expected = by_text.call_json(&name, &[&value.to_string()]).map_err(told);
            let given = by_serde.call::<Value>(&name, (value,)).map_err(told);
            if let ("Float", Ok(given)) = (*ty, &given) {
                // `serde_json` writes floats in its own way.
                let float = expected.unwrap().trim_matches('"').parse::<f64>().unwrap();
                assert_eq!(given.as_f64(), Some(float).filter(|float| float.is_finite()));
                continue;
            }
            accepted += usize::from(given.is_ok());
            assert_eq!(given, expected.map(|text| serde_json::from_str(&text).unwrap()), "{value} as {ty}");
        }
    }
    assert!(accepted > 100, "only {accepted} were accepted");
}

#[test]
fn a_wrong_argument_names_the_function_the_argument_and_the_path() {
    #[derive(Serialize)]
    struct Line {
        sku: u8,
        price: bool,
    }
    stressed("pub let quote (rate: Nat) (order: {lines: List {price: Rational, sku: String}}) = rate", |instance| {
        let lines = (json!({"price": 1, "sku": "a"}), Line { sku: 1, price: true });
        let error = assert_refuses(
            instance.call("quote", (1, BTreeMap::from([("lines", lines)]))),
            "quote: argument 2 (order), at .lines[1].price, must be a number, but is true",
        );
        assert_eq!(Vec::from_iter(error.problems().iter().map(|one| &one.path)), ["lines[1].price", "lines[1].sku"]);
        assert!(error.to_string().starts_with("main.lambda:1:9: quote: "), "{error}");
        assert_refuses(instance.call("quote", (1,)), "quote takes 2 arguments, but is given 1");
        assert_refuses(instance.call("quote", (1, 2, 3)), "quote takes 2 arguments, but is given 3");
        assert_refuses(instance.call("qoute", ()), "there is no export `qoute`; is `quote` meant?");
    });
}

#[test]
fn a_hosts_own_values_pass_under_type_variables() {
    let source = "pub let same x = (x, show x);
        pub let distinct xs = set.to_list (set.of_list xs);
        pub let first xs = head xs;
        pub let raised (item: {price: Nat | 'r}) = {item with price = item.price + 1};
        pub let total item = item.price * item.count;";
    stressed(source, |instance| {
        crosses(instance, "same", (1, -2.5, vec!["a".to_owned()], Some(true), ()), r#"[1, -2.5, ["a"], true, ()]"#);
        assert_eq!(instance.call::<(Vec<Shape>, String)>("same", (shapes(),)).unwrap().0, shapes());
        let mixed = json!(["a", [1], 2, null, {"k": 1}, 2, 0.5, true, "a", [1], 1]);
        assert_eq!(
            instance.call::<Value>("distinct", (mixed,)).unwrap(),
            json!([null, true, 0.5, 1, 2, "a", [1], {"k": 1}])
        );
        assert_eq!(instance.call::<Option<Size>>("first", ([Size::Large],)).unwrap(), Some(Size::Large));
        assert_eq!(instance.call::<Value>("first", ([()],)).unwrap(), json!({"tag": "Some", "_0": null}));
        let item = json!({"price": 1, "a": [2], "z": "x", "…": 3});
        assert_eq!(instance.call::<Value>("raised", (item,)).unwrap(), json!({"price": 2, "a": [2], "z": "x", "…": 3}));
        let options = vec![None, Some(None), Some(Some(None)), Some(Some(Some(())))];
        assert_eq!(instance.call::<(Vec<Option<Option<Option<()>>>>, String)>("same", (&options,)).unwrap().0, options);
        let message = "same: argument 1 (x) has a field `tag`, which would hide its constructor";
        assert_refuses(instance.call("same", (Labelled::Parcel { tag: "Letter" },)), message);
    });
}

#[derive(Serialize)]
enum Labelled {
    Parcel { tag: &'static str },
}

#[test]
fn an_export_with_type_variables_gives_the_same_for_json_and_for_serde() {
    let source = r#"pub type Mark = Plain | Marked Date Float;
        pub let greet name = "Hello \(name)";
        pub let first xs = head xs;
        pub let sorted xs = sort xs;
        pub let same a b = a == b;
        pub let counts xs = dict.of_list (map (λx. (x, 1)) xs);
        pub let raised (item: {price: Rational | 'r}) = {item with price = item.price + 1};
        pub let total item = item.price * item.count;
        pub let twins (a: {id: Nat | ''r}) b = a == b;
        pub let beside x (marks: List Mark) (rest: json.Value) = (x, marks, rest);
        pub let next = { var n = 0; λ(). { n <- n + 1; n > 0 } };"#;
    let marks = r#"[{"tag":"Plain"},{"tag":"Marked","_0":"2025-08-20","_1":0.5}]"#;
    let calls: [(&str, &[&str], &str); 15] = [
        ("greet", &[r#""Ann""#], r#""Hello Ann""#),
        ("greet", &["1.5"], r#""Hello 1.5""#),
        ("first", &["[null]"], r#"{"tag":"Some","_0":null}"#),
        ("first", &["[]"], r#"{"tag":"None"}"#),
        ("sorted", &["[3,1.5,2,-0.25]"], "[-0.25,1.5,2,3]"),
        ("same", &["1", "1.0"], "true"),
        ("same", &["1", r#""1""#], "false"),
        ("counts", &[r#"[1,"1",[]]"#], r#"[[1,1],["1",1],[[],1]]"#),
        ("raised", &[r#"{"price":0.5,"a":{"b":[true,"\n"]}}"#], r#"{"price":"1.5","a":{"b":[true,"\n"]}}"#),
        ("total", &[r#"{"price":2,"count":3,"sku":"a"}"#], "6"),
        ("twins", &[r#"{"id":1}"#, r#"{"id":1}"#], "true"),
        ("twins", &[r#"{"id":1,"n":1}"#, r#"{"id":1,"n":1}"#], "true"),
        ("twins", &[r#"{"id":1,"n":1}"#, r#"{"id":1,"n":2}"#], "false"),
        ("beside", &["{}", marks, "[0.5]"], &format!("[{{}},{marks},[0.5]]")),
        ("next", &["null"], "true"),
    ];
    let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    stressed(source, |instance| {
        for (name, texts, expected) in calls {
            assert_eq!(instance.call_json(name, texts).unwrap(), expected);
            let values = Vec::from_iter(texts.iter().copied().map(parse));
            assert_eq!(instance.call::<Value>(name, &values[..]).unwrap(), parse(expected), "{name}");
        }
        let exact = "[0.1000000000000000000001,100000000000000000000000000000000000000001]";
        assert_eq!(instance.call_json("sorted", &[exact]).unwrap(), exact);
        let message = "total: argument 1 (item), at .count, must be a whole number from 0, but is 1.5";
        assert_fails(instance.call_json("total", &[r#"{"price":2,"count":1.5}"#]), "E0708", message);
    });
}

#[test]
fn functions_cross_both_ways() {
    let source = "pub let combine f (xs: List Nat) : Nat = fold f 0 xs;
        pub let adder (n: Nat) = { var total = n; λmore. { total <- total + more; total } };
        pub let lend (borrow: (Nat -> Nat) -> Nat) = borrow (λn. n + 1);
        pub let lazily go $value : Nat = if go then value + value else 0;
        pub let each_of (hooks: List {run: Nat -> Unit}) = for hooks λhook. hook.run 1;
        pub let limit = 7;
        pub let $later = limit + 1;";
    stressed(source, |instance| {
        let add = Function::new(|_, a: u32| Ok(Function::new(move |_, b: u32| Ok(10 * a + b))));
        assert_eq!(instance.call::<u32>("combine", (add, [1, 2, 3])).unwrap(), 123);
        let counter: Handle = instance.call("adder", (10,)).unwrap();
        assert_eq!([1, 2].map(|more| instance.apply::<u8>(&counter, (more,)).unwrap()), [11, 13]);
        assert_eq!(instance.call::<u8>("adder", (10, 5)).unwrap(), 15);
        let borrow =
            Function::new(
                |caller, next: Handle| Ok(caller.apply::<u8>(&next, (1,))? * caller.call::<u8>("limit", ())?),
            );
        assert_eq!(instance.call::<u8>("lend", (borrow,)).unwrap(), 14);
        assert_eq!(instance.call::<u8>("lazily", (true, Function::new(|_, ()| Ok(4)))).unwrap(), 8);
        let hook = BTreeMap::from([("run", Function::new(|_, n: u8| Ok(format!("{n} is passed over"))))]);
        instance.call::<()>("each_of", ([hook],)).unwrap();
        assert_eq!(instance.call::<u8>("later", ()).unwrap(), 8);
    });
}
