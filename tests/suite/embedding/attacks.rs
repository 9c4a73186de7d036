//! A host that misbehaves, in every way that safe Rust allows. No wrong value may reach the heap, which the stress
//! mode verifies, and the instance must work afterwards.

use std::cell::Cell;
use std::error::Error as _;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lambdac::{Function, Handle, Instance};
use serde::de::IgnoredAny;
use serde::ser::{Error, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::{assert_fails, assert_refuses, compiled, instance, stressed};

const BAGS: &str = r#"
    pub opaque type Bag ''a = Bag (Set ''a);
    pub opaque type Token = Token Nat;
    pub let prices (all: List Rational) = Bag (set.of_list all);
    pub let total (Bag all: Bag Rational) = sum (set.to_list all);
    pub let bag all = Bag (set.of_list all);
    pub let items (Bag all) = set.to_list all;
    pub let token n = Token n;
    pub let number (Token n) = n;
    pub let greeter (greeting: String) = { let start = greeting ++ " "; λname. start ++ name };
    pub let on_number (f: Nat -> Nat) = f 1;
    pub let on_text (f: String -> String) = f "you";
"#;

#[test]
fn a_handle_works_only_at_a_type_that_it_fits() {
    stressed(BAGS, |instance| {
        let prices: Handle = instance.call("prices", ([0.5, 2.0],)).unwrap();
        let [words, token, greet]: [Handle; 3] =
            [instance.call("bag", (["b", "a"],)), instance.call("token", (7,)), instance.call("greeter", ("hi",))]
                .map(Result::unwrap);
        let wrong = "total: argument 1 (argument1) must be a handle of the type Bag Rational, but is";
        let part = r#"and a part of it must be a number, such as "0.19" or "1/3", but is "a""#;
        assert_refuses(instance.call("total", (&words,)), &format!("{wrong} a handle of the type Bag ''a, {part}"));
        assert_refuses(instance.call("total", (&token,)), &format!("{wrong} a handle of the type Token"));
        assert_refuses(instance.call("total", (json!({"tag": "Bag", "_0": []}),)), &format!("{wrong} an object"));
        assert_refuses(instance.call("total", (Function::new(|_, ()| Ok(())),)), &format!("{wrong} a function"));
        assert_eq!(instance.call::<Vec<String>>("items", (&prices,)).unwrap(), ["0.5", "2"]);
        assert_refuses(
            instance.call("on_number", (&greet,)),
            "on_number: argument 1 (f) must be a function of the type Nat -> Nat, but is a handle of the type String -> String",
        );
        assert_refuses(
            instance.call("bag", ([&token],)),
            "bag: argument 1 (all), at [0], must be plain data, but is a handle of the type Token",
        );
        assert_refuses(instance.apply(&token, (1,)), "a handle of the type Token is no function");
        assert_refuses(instance.apply(&greet, (1,)), "a function from greeter: argument 1 must be a string, but is 1");
        let why = "number cannot be called with JSON: its type has an opaque type without a conversion";
        assert_fails(instance.call_json("number", &[r#"{"tag":"Token","_0":1}"#]), "E0708", why);
        assert!(serde_json::to_string(&token).is_err() && serde_json::from_str::<Handle>("null").is_err());

        assert_eq!(instance.call::<String>("total", (&prices,)).unwrap(), "2.5");
        assert_eq!(instance.call::<Vec<String>>("items", (&words,)).unwrap(), ["a", "b"]);
        assert_eq!(instance.call::<String>("on_text", (&greet,)).unwrap(), "hi you");
    });
}

#[test]
fn a_handle_works_only_in_its_own_instance_and_is_never_stale() {
    let compiled = compiled(BAGS);
    let make = || instance(&compiled, |options| options.stress_heap = Some(0));
    let (token, greet): (Handle, Handle) = {
        let mut gone = make();
        (gone.call("token", (1,)).unwrap(), gone.call("greeter", ("hi",)).unwrap())
    };
    let mut other = make();
    // Slots are freed and used again, while each handle that is kept must keep its value.
    let mut kept = Vec::new();
    for n in 0..60_u8 {
        let handle: Handle = other.call("token", (n,)).unwrap();
        kept.extend((n % 3 == 0).then(|| (n, handle.clone())));
        std::thread::spawn(move || drop(handle)).join().unwrap();
    }
    kept.iter().for_each(|(n, handle)| assert_eq!(other.call::<u8>("number", (handle,)).unwrap(), *n));
    let message =
        "number: argument 1 (argument1) must be a handle of the type Token, but is a handle of another instance";
    assert_refuses(other.call("number", (token,)), message);
    assert_refuses(other.apply(&greet, ("you",)), "the function is a handle of another instance");
}

const CALLBACKS: &str = r#"
    var hook = λ(n: Nat). n;
    pub let set_hook f = hook <- f;
    pub opaque type Even = Even (List Nat);
    type Even as Nat with {
      read = λn. if hook n % 2 == 0 then Ok (Even (range 0 n)) else Err "is odd",
      write = λ(Even all). if length all == 6 then fail "six" else hook (length all),
    };
    pub let evens (all: List (String, Even, Rational)) = all;
    pub let tagged (f: Nat -> List String) n = map (λk. (show k, f k, show (k + 1))) (range 0 n);
    pub let rec nest (f: Nat -> Nat) n : Nat = if n == 0 then 0 else 1 + f (n - 1);
    pub let words n = map show (range 0 n);
"#;

#[track_caller]
fn assert_works(instance: &mut Instance) {
    instance.call::<()>("set_hook", (Function::new(|_, n: u8| Ok(n)),)).unwrap();
    let all = json!([["a", 2, "1/3"], ["b", 4, "0.5"]]);
    assert_eq!(instance.call::<serde_json::Value>("evens", (&all,)).unwrap(), all);
}

#[test]
fn a_function_can_call_back_in_also_during_a_conversion() {
    stressed(CALLBACKS, |instance| {
        let words = Function::new(|caller, n: u8| {
            assert!(caller.call::<IgnoredAny>("evens", ([("a", 1, 1)],)).is_err());
            assert!(caller.call::<serde_json::Value>("evens", ([("a", 6, 1)],)).is_err());
            Ok(caller.call::<Vec<String>>("words", (n,))?)
        });
        let expected = json!([["0", [], "1"], ["1", ["0"], "2"], ["2", ["0", "1"], "3"]]);
        assert_eq!(instance.call::<serde_json::Value>("tagged", (words, 3)).unwrap(), expected);

        let hook = Function::new(|caller, n: u8| Ok(caller.call::<Vec<String>>("words", (n,))?.len()));
        instance.call::<()>("set_hook", (hook,)).unwrap();
        let all = json!([["a", 2, "1/3"], ["b", 8, "0.5"], ["c", 4, "7"]]);
        assert_eq!(instance.call::<serde_json::Value>("evens", (&all,)).unwrap(), all);
        let error = assert_refuses(
            instance.call("evens", (json!([["a", 2, 1], [1, 3, 1]]),)),
            "evens: argument 1 (all), at [1][0], must be a string, but is 1",
        );
        assert_eq!(error.problems()[1].message, "is odd");
    });
}

#[test]
fn calls_back_in_nest_to_any_depth_that_memory_allows() {
    fn again() -> Function {
        Function::new(|caller, n: u32| Ok(caller.call::<u32>("nest", (again(), n))?))
    }
    let mut instance = instance(&compiled(CALLBACKS), |options| options.max_memory_mib = 32);
    assert_eq!(instance.call::<u32>("nest", (again(), 2000)).unwrap(), 2000);
    assert_eq!(instance.call::<u32>("nest", (again(), u32::MAX)).unwrap_err().diagnostic().code(), "E0705");
    assert_works(&mut instance);
}

#[test]
fn a_wrong_result_an_error_or_a_panic_of_a_function_stops_only_its_call() {
    stressed(CALLBACKS, |instance| {
        let error = assert_refuses(
            instance.call("tagged", (Function::new(|_, n: u8| Ok([n])), 2)),
            "tagged: argument 1 (f) returns a value that, at [0], must be a string, but is 0",
        );
        assert_eq!(error.diagnostic().start().line, 10);
        assert_refuses(
            instance.call("nest", (Function::new(|_, truth: bool| Ok(truth)), 1)),
            "what nest: argument 1 (f) is given does not fit: invalid type: integer `0`, expected a boolean",
        );
        let failing = Function::new(|_, _: u8| Ok("x".parse::<u8>()?));
        let error = assert_fails(
            instance.call::<u8>("nest", (failing, 1)),
            "E0709",
            "stopped by the host: invalid digit found in string",
        );
        assert!(error.source().unwrap().is::<std::num::ParseIntError>());
        assert_works(instance);

        let panicking = Function::new(|_, n: u8| if n == 4 { std::panic::resume_unwind(Box::new(n)) } else { Ok(n) });
        instance.call::<()>("set_hook", (panicking,)).unwrap();
        let call = AssertUnwindSafe(|| instance.call::<IgnoredAny>("evens", ([("a", 2, 1), ("b", 4, 1)],)));
        assert_eq!(catch_unwind(call).unwrap_err().downcast_ref(), Some(&4_u8));
        assert_works(instance);
    });
}

#[test]
fn a_sink_may_fail_or_panic_in_either_tier() {
    let compiled = compiled("pub let count n = { for (range 0 n) print; n }");
    for tiers in [None, Some(0)] {
        let mut instance = instance(&compiled, |options| {
            (options.stress_heap, options.stress_native) = (Some(30), tiers);
            let calls = std::sync::atomic::AtomicU8::new(0);
            options.print =
                Some(Arc::new(move |line| match calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) {
                    2 => Err(std::io::Error::other(format!("no room for {line}"))),
                    4 => std::panic::resume_unwind(Box::new(())),
                    _ => Ok(()),
                }));
        });
        assert_fails(instance.call::<u8>("count", (9,)), "E0709", "stopped by the host: no room for 2");
        assert!(catch_unwind(AssertUnwindSafe(|| instance.call::<u8>("count", (9,)))).is_err());
        assert_eq!(instance.call::<u8>("count", (9,)).unwrap(), 9);
    }
}

/// A `Serialize` that breaks serde's rules.
enum Rogue {
    Fails,
    Panics,
    /// Passes over the failure of its first element.
    Hides(Box<Rogue>),
    KeyAlone,
    ValueAlone,
    /// Has another tag and argument each time that it is asked.
    Changes(Cell<bool>),
}

impl Serialize for Rogue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fails | Self::Panics => {
                let mut parts = serializer.serialize_seq(None)?;
                parts.serialize_element("half")?;
                if let Self::Panics = self {
                    std::panic::resume_unwind(Box::new(()))
                } else {
                    Err(S::Error::custom("no"))
                }
            }
            Self::Hides(inner) => {
                let mut parts = serializer.serialize_seq(None)?;
                _ = catch_unwind(AssertUnwindSafe(|| parts.serialize_element(inner)));
                _ = parts.serialize_element(&["whole"]);
                parts.end()
            }
            Self::KeyAlone | Self::ValueAlone => {
                let mut entries = serializer.serialize_map(None)?;
                _ = if let Self::KeyAlone = self { entries.serialize_key("a") } else { entries.serialize_value("a") };
                entries.end()
            }
            Self::Changes(was_asked) if was_asked.replace(true) => {
                json!({"tag": "Err", "_0": "a"}).serialize(serializer)
            }
            Self::Changes(_) => json!({"tag": "Ok", "_0": 1}).serialize(serializer),
        }
    }
}

#[test]
fn a_serialize_that_breaks_the_rules_makes_no_value() {
    let source = "pub let rows (x: List (List String)) = show x; pub let table (x: Dict String String) = show x;
        pub let outcome (x: Result Nat String) = show x;";
    stressed(source, |instance| {
        let hides = |inner| (Rogue::Hides(Box::new(inner)),);
        assert_refuses(
            instance.call("rows", hides(Rogue::Fails)),
            "rows: argument 1 (x), at [0], cannot be serialized: no",
        );
        assert_refuses(instance.call("rows", hides(Rogue::Panics)), "rows: argument 1 (x) was given only in part");
        for rogue in [Rogue::KeyAlone, Rogue::ValueAlone] {
            assert_refuses(instance.call("table", (rogue,)), "table: argument 1 (x) was given only in part");
        }
        let message = r#"outcome: argument 1 (x), at ._0, must be a whole number from 0, but is "a""#;
        assert_refuses(instance.call("outcome", (Rogue::Changes(Cell::new(false)),)), message);
        assert_eq!(instance.call::<String>("rows", ([["a"]],)).unwrap(), r#"[["a"]]"#);
    });
}

#[test]
fn a_type_without_an_end_of_instances_is_refused() {
    let source = "pub type Nest 'a = Flat 'a | Deep (Nest ('a, 'a));
        pub let one = Flat 1; pub let take (_: Nest Nat) = 1; pub let plain = 2;";
    stressed(source, |instance| {
        let why = "has a type that recurs at growing arguments";
        assert_refuses(instance.call("one", ()), &format!("the result of one {why}, which cannot cross"));
        assert_refuses(
            instance.call("take", (json!({"tag": "Flat", "_0": 1}),)),
            &format!("take: argument 1 (argument1) {why}, which cannot cross"),
        );
        assert_eq!(instance.call::<u8>("plain", ()).unwrap(), 2);
    });
}
