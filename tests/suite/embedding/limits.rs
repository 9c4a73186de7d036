//! Steps, memory, interrupts and depth.

use std::sync::{Arc, Mutex, mpsc};

use lambdac::{Function, Handle, InstanceOptions, Interrupter};
use serde::de::{IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use super::{assert_fails, compiled, instance};

#[test]
fn steps_hold_for_each_call_and_a_failure_has_its_place() {
    let source =
        "let rec spin n = if n == 0 then 0 else spin (n - 1);\npub let work n = spin n;\npub let share n = 10 / n";
    let mut instance = instance(&compiled(source), |options| options.max_steps = Some(1000));
    for _ in 0..3 {
        assert_eq!(instance.call::<u8>("work", (900,)).unwrap(), 0);
        assert_eq!(instance.call::<u8>("work", (1100,)).unwrap_err().diagnostic().code(), "E0704");
        let error = assert_fails(instance.call::<u8>("share", (0,)), "E0701", "division by zero");
        assert_eq!(error.diagnostic().start().line, 3);
    }
    let failing = compiled("pub let x : Nat = fail \"at the top\"").instantiate(&InstanceOptions::default());
    assert_fails(failing, "E0702", "at the top");
}

#[test]
fn an_instance_works_after_running_out_of_steps_at_any_point() {
    let source = r#"
        var steps = 0;
        pub opaque type Code = Code String;
        type Code as String with {
          read = λtext. if regex.matches "[a-c]+\\d" text then Ok (Code text) else Err "is no code",
          write = λ(Code text). string.upper text,
        };
        pub let burn n (f: Code -> Code) (codes: Dict String Code) = { for (range 0 n) λ_. steps <- steps + 1; dict.map (λ_. f) codes };
    "#;
    let (compiled, lower) = (compiled(source), Function::new(|_, code: String| Ok(code.to_lowercase())));
    let (codes, expected, mut stopped) = (json!({"x": "ab1", "y": "c2"}), json!({"x": "AB1", "y": "C2"}), 0);
    // The first calls fill the caches of the pattern, so a low limit stops several of them on the way.
    for limit in (1..400).step_by(7).chain([100_000]) {
        let mut instance =
            instance(&compiled, |options| (options.max_steps, options.stress_heap) = (Some(limit + 20), Some(200)));
        for burnt in [40, 20, 10, 5, 0, 0] {
            match instance.call::<Value>("burn", (burnt, &lower, &codes)) {
                Ok(result) => assert_eq!(result, expected),
                Err(error) => {
                    assert!(error.diagnostic().code() == "E0704" && limit < 400, "{error}");
                    stopped += 1;
                }
            }
        }
    }
    assert!(stopped > 50);
}

#[test]
fn memory_holds_for_the_instance_and_for_what_crosses() {
    let source = r#"
        pub type Tree = Leaf | Fork Tree Tree;
        pub type Ring = Ring (Array Ring);
        pub let grow n = length (range 0 n |> map show |> reverse);
        pub let size (xs: List String) = length xs;
        pub let rec shared n = if n == 0 then Leaf else let half = shared (n - 1) in Fork half half;
        pub let rec long n = if n == 0 then "0123456789" else let half = long (n - 1) in half ++ half;
        pub let ring () = { let all = array.of_list []; array.push (Ring all) all; Ring all };
    "#;
    let mut instance = instance(&compiled(source), |options| options.max_memory_mib = 1);
    let calls = [
        ("grow", json!(10_000_000)),
        ("size", json!(vec!["word"; 100_000])),
        ("shared", json!(60)),
        ("long", json!(30)),
        ("ring", json!(null)),
    ];
    for (name, argument) in calls {
        assert_eq!(instance.call::<Value>(name, (&argument,)).unwrap_err().diagnostic().code(), "E0705", "{name}");
        assert_eq!(instance.call::<u32>("grow", (1000,)).unwrap(), 1000);
    }
    assert_eq!(instance.call_json("long", &["30"]).unwrap_err().diagnostic().code(), "E0705");
    assert_eq!(instance.call_json("size", &[r#"["a"]"#]).unwrap(), "1");
}

#[test]
fn another_thread_interrupts_only_the_call_in_progress() {
    let (interrupter, (started, has_started)) = (Interrupter::default(), mpsc::channel());
    let source = r#"pub let forever () = { print "started"; while true () }; pub let sum_to n = sum (range 0 n)"#;
    let mut instance = instance(&compiled(source), |options| {
        options.interrupter = interrupter.clone();
        options.print = Some(Arc::new(move |_| started.send(()).map_err(std::io::Error::other)));
    });
    std::thread::scope(|scope| {
        let interrupter = &interrupter;
        scope.spawn(move || has_started.recv().map(|()| interrupter.interrupt()));
        assert_fails(instance.call::<()>("forever", ()), "E0709", "stopped by the host: interrupted");
    });
    interrupter.interrupt();
    assert_eq!(instance.call::<u64>("sum_to", (1_100_000,)).unwrap(), 604_999_450_000);
}

#[test]
fn a_program_reaches_only_its_sink() {
    let source = r#"print "top"; 1 + 1;
        pub let probe () = { io.warn "warned"; (io.args (), io.read_all (), result.default "none" (io.read_file "Cargo.toml")) }"#;
    let lines = Arc::new(Mutex::new(Vec::new()));
    let kept = lines.clone();
    let sink = move |line: &str| {
        kept.lock().unwrap().push(line.to_owned());
        Ok(())
    };
    let mut instance = instance(&compiled(source), |options| options.print = Some(Arc::new(sink)));
    assert_eq!(instance.call::<Value>("probe", ()).unwrap(), json!([[], "", "none"]));
    assert_eq!(*lines.lock().unwrap(), ["top", "2", "warned"]);
}

/// Lists inside each other, so many deep. It takes no memory, and so no stack to drop.
#[derive(Debug, PartialEq)]
struct Deep(u32);

impl Serialize for Deep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.checked_sub(1).map(Deep))
    }
}

impl<'de> Deserialize<'de> for Deep {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Deep(0))
    }
}

impl<'de> Visitor<'de> for Deep {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self, A::Error> {
        Ok(elements.next_element()?.map_or(self, |Deep(inner)| Deep(inner + 1)))
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let compiled = compiled("pub let same (x: json.Value) = x");
    let mut roomy = instance(&compiled, |_| ());
    assert_eq!(roomy.call::<Deep>("same", (Deep(50_000),)).unwrap(), Deep(50_000));
    let mut small = instance(&compiled, |options| options.max_memory_mib = 8);
    assert_eq!(small.call::<IgnoredAny>("same", (Deep(u32::MAX),)).unwrap_err().diagnostic().code(), "E0705");
}

#[test]
fn a_function_is_dropped_soon_after_the_program_lets_go_of_it() {
    let source = "var kept = λ(n: Nat). n; pub let keep f = kept <- f; pub let use_kept n = kept n;
        pub let use (f: Nat -> Nat) = f 1; pub let wrap (f: Nat -> Nat) = { let one = f 1; λn. one + f n };";
    let (mut instance, count) = (instance(&compiled(source), |_| ()), Arc::new(7_u8));
    let function = || {
        let count = count.clone();
        Function::new(move |_, n: u8| Ok(n + *count))
    };
    instance.call::<()>("keep", (function(),)).unwrap();
    for _ in 0..5000 {
        assert_eq!(instance.call::<u8>("use", (function(),)).unwrap(), 8);
        instance.call::<Handle>("wrap", (function(),)).unwrap();
        assert!(Arc::strong_count(&count) < 500);
    }
    assert_eq!(instance.call::<u8>("use_kept", (2,)).unwrap(), 9);
    drop(instance);
    assert_eq!(Arc::strong_count(&count), 1);
}

#[test]
fn a_dropped_handle_takes_no_memory_for_the_rest_of_its_call() {
    let source = "pub opaque type T = T (List Nat);
        pub let many k = map (λn. T [n]) (range 0 k);
        pub let each (f: T -> Unit) = for (range 0 200) (λ_. f (T (range 0 8000)));";
    let mut instance = instance(&compiled(source), |options| options.max_memory_mib = 4);
    assert_eq!(instance.call::<Vec<lambdac::Handle>>("many", (1000,)).unwrap().len(), 1000);
    instance.call::<()>("each", (lambdac::Function::new(|_, _: lambdac::Handle| Ok(())),)).unwrap();
}

#[test]
fn the_names_in_a_result_count_against_its_size() {
    let name = "a".repeat(2000);
    let source = format!(
        "pub type T = A{name} | B; let row = {{{name} = 1}};
         pub let tags k = map (λ_. A{name}) (range 0 k); pub let rows k = map (λ_. row) (range 0 k);"
    );
    let mut instance = instance(&compiled(&source), |options| options.max_memory_mib = 2);
    for export in ["tags", "rows"] {
        assert_eq!(instance.call::<Vec<serde_json::Value>>(export, (100,)).unwrap().len(), 100);
        assert_eq!(instance.call::<serde_json::Value>(export, (5000,)).unwrap_err().diagnostic().code(), "E0705");
    }
}
