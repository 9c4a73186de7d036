//! Handles that decide type variables, and records under row variables.

use lambdac::{Function, Handle, Instance};
use serde_json::{Value, json};

use super::{assert_refuses, stressed};

const SOURCE: &str = r#"
    pub opaque type Box 'a = Box 'a;
    pub opaque type Bag ''a = Bag (Set ''a);
    pub opaque type Stack 'a = Stack (Array 'a);
    pub opaque type Maker 'a = Maker (Nat -> 'a);
    pub opaque type Loud = Loud Nat;
    var reads = 0;
    type Loud as Nat with {read = λn. { reads <- reads + 1; Ok (Loud n) }, write = λ(Loud n). n};
    pub let read_count () = reads;

    pub let empty = Bag (set.of_list []);
    pub let no_box () : List (Box 'a) = [];
    pub let bag all = Bag (set.of_list all);
    pub let prices (all: List Rational) = bag all;
    pub let add x (Bag all) = Bag (set.add x all);
    pub let add_loudly (_: Loud) x all = add x all;
    pub let merge (Bag a) (Bag b) = Bag (set.union a b);
    pub let shown (Bag all) = show (set.to_list all);
    pub let total (Bag all: Bag Rational) = sum (set.to_list all);
    pub let words (Bag all: Bag String) = set.to_list all;

    pub let box x = Box x;
    pub let open (Box x) = x;
    pub let bind (Box x) (f: _ -> Box _) = f x;
    pub let same (Box a) (Box b) = a == b;
    pub let pair (Box a) (Box b) = Box (a, b);
    pub let third () : Box Rational = Box (1 / 3);
    pub let successor () = Box (λ(n: Nat). n + 1);
    pub let person () = Box {id = 1, name = "Ada", born = option.default (fail "") (date.parse "1815-12-10")};
    pub let renumber (Box item: Box {id: Nat | 'r}) (other: {size: Nat | 'r}) = ({item with id = 2}, show other);
    pub let id_of (Box item: Box {id: Int}) = show item;

    pub let stack () = Stack (array.of_list []);
    pub let push x (Stack all) = array.push x all;
    pub let sum_of (Stack all: Stack Nat) = sum (array.to_list all);
    pub let texts (Stack all: Stack String) = array.to_list all;

    pub let wrap all = Stack all;
    pub let push_nat (n: Nat) (Stack all) = array.push n all;

    pub let row () = Box {a = 123456789, n = (1: Int), s = "hi"};
    pub let reader (_: Box {n: Int, s: String | 'r}) = λ(p: {n: Nat, s: String | 'r}). p.s;
    pub let read_row (Box v: Box {n: Int, s: String | 'r}) (f: {n: Int, s: String | 'r} -> String) = f v;

    pub opaque type Link 'a 'b = Link Nat;
    pub let link () : Link 'a (List 'a) = Link 1;
    pub let chain (Link a: Link 'a 'b) (Link b: Link 'b 'c) : Link 'a 'c = Link (a + b);
    pub let links (Link n) = n;

    pub let constant x = Maker (λ_. x);
    pub let maker f = Maker f;
    pub let make_nat (Maker f: Maker Nat) = f 1 + 1;
    pub let make_text (Maker f: Maker String) = f 1;
"#;

fn handle(instance: &mut Instance, name: &str, arguments: impl lambdac::Arguments) -> Handle {
    instance.call(name, arguments).unwrap()
}

#[track_caller]
fn gives(instance: &mut Instance, name: &str, arguments: impl lambdac::Arguments, expected: Value) {
    assert_eq!(instance.call::<Value>(name, arguments).unwrap(), expected);
}

#[test]
fn a_handle_decides_the_other_arguments_the_callbacks_and_the_result() {
    stressed(SOURCE, |instance| {
        let prices = handle(instance, "prices", ([0.5, 2.0],));
        let more = handle(instance, "add_loudly", (1, "1/3", &prices));
        gives(instance, "shown", (&more,), json!("[1/3, 0.5, 2]"));
        gives(instance, "total", (&more,), json!("17/6"));
        gives(instance, "read_count", (), json!(1));
        assert_refuses(instance.call("add", (true, &prices)), "add: argument 1 (x) must be a number, but is true");

        let third = handle(instance, "third", ());
        let next = Function::new(|caller, given: String| {
            assert_eq!(given, "1/3");
            Ok(caller.call::<Handle>("successor", ())?)
        });
        let boxed = handle(instance, "bind", (&third, next));
        let successor = handle(instance, "open", (&boxed,));
        assert_eq!(instance.apply::<u8>(&successor, (1,)).unwrap(), 2);
        assert_refuses(
            instance.call("same", (&boxed, &boxed)),
            "same: argument 1 (argument1) must be a handle of the type Box ''a, but is a handle of the type Box (Nat -> Nat)",
        );
    });
}

#[test]
fn the_hosts_own_values_are_checked_and_copied_where_a_type_is_wanted() {
    stressed(SOURCE, |instance| {
        let (own, prices) = (handle(instance, "bag", (json!([1, "1/4"]),)), handle(instance, "prices", ([1, 2],)));
        gives(instance, "total", (&own,), json!("1.25"));
        for (a, b) in [(&own, &prices), (&prices, &own)] {
            let both = handle(instance, "merge", (a, b));
            gives(instance, "shown", (&both,), json!("[0.25, 1, 2]"));
        }
        gives(instance, "shown", (&own,), json!(r#"[1, "1/4"]"#));
        assert_refuses(
            instance.call("words", (&prices,)),
            "words: argument 1 (argument1) must be a handle of the type Bag String, but is a handle of the type Bag Rational",
        );
        let (a, b) = (handle(instance, "box", ([1],)), handle(instance, "box", ([1],)));
        gives(instance, "same", (&a, &b), json!(true));

        let constant = handle(instance, "constant", (7,));
        gives(instance, "make_nat", (&constant,), json!(8));
        assert_refuses(
            instance.call("make_text", (&constant,)),
            "make_text: argument 1 (argument1) returns a value that must be a string, but is 7",
        );
    });
}

#[test]
fn an_undecided_handle_is_generic_unless_values_can_still_come_in() {
    stressed(SOURCE, |instance| {
        let empty = handle(instance, "empty", ());
        gives(instance, "total", (&empty,), json!("0"));
        gives(instance, "words", (&empty,), json!([]));

        let numbers = handle(instance, "stack", ());
        gives(instance, "sum_of", (&numbers,), json!(0));
        gives(instance, "push", (5, &numbers), json!(null));
        gives(instance, "sum_of", (&numbers,), json!(5));
        assert_refuses(
            instance.call("push", ("a", &numbers)),
            "push: argument 1 (x) must be a whole number from 0, but is \"a\"",
        );
        let start =
            "texts: argument 1 (argument1) must be a handle of the type Stack String, but is a handle of the type";
        assert_refuses(instance.call("texts", (&numbers,)), &format!("{start} Stack Nat"));
        let own = handle(instance, "stack", ());
        gives(instance, "push", ("a", &own), json!(null));
        let why = "and a part of it is an array, which cannot be converted";
        assert_refuses(instance.call("texts", (&own,)), &format!("{start} Stack 'a, {why}"));

        let maker = handle(instance, "maker", (Function::new(|_, n: u8| Ok(n)),));
        gives(instance, "make_nat", (&maker,), json!(2));
        assert_refuses(
            instance.call("make_text", (&maker,)),
            "make_text: argument 1 (argument1) must be a handle of the type Maker String, but is a handle of the type Maker Nat",
        );
    });
}

#[test]
fn a_handle_decides_a_row() {
    stressed(SOURCE, |instance| {
        let person = handle(instance, "person", ());
        let other = json!({"size": 3, "name": "Bo", "born": "2000-01-02", "more": 1});
        let expected =
            json!([{"id": 2, "name": "Ada", "born": "1815-12-10"}, r#"{born = 2000-01-02, name = "Bo", size = 3}"#]);
        gives(instance, "renumber", (&person, other), expected);
        assert_refuses(
            instance.call("renumber", (&person, json!({"size": 3, "born": "2000-01-02"}))),
            "renumber: argument 2 (other), at .name, must be a string, but is missing",
        );
        gives(instance, "id_of", (&person,), json!("{id = 1}"));
        let own = handle(instance, "box", (json!({"id": 1, "a": [true]}),));
        let expected = json!([{"id": 2, "a": [true]}, "{size = 3, z = 0}"]);
        gives(instance, "renumber", (&own, json!({"size": 3, "z": 0})), expected);
    });
}

#[test]
fn calls_cannot_build_a_type_without_bound() {
    stressed(SOURCE, |instance| {
        let mut doubled = handle(instance, "third", ());
        let error = (0..40).find_map(|_| instance.call("pair", (&doubled, &doubled)).map(|next| doubled = next).err());
        assert!(error.unwrap().to_string().ends_with("has a type with too many parts"));
    });
}

#[test]
fn records_with_further_fields_compare_in_the_order_of_all_their_names() {
    let source = "pub let sorted (all: List {id: Nat | ''r}) = sort all;
        pub let marked (all: List {id: Nat | ''r}) = show (set.of_list (map (λone. {mark = 0 | one}) all));";
    stressed(source, |instance| {
        let row = |age, id, mark, name| json!({"age": age, "id": id, "mark": mark, "name": name});
        let rows = [row(1, 2, 2, "b"), row(1, 2, 1, "c"), row(1, 2, 3, "b"), row(1, 3, 0, "a"), row(2, 1, 0, "a")];
        let sorted = json!([rows[1], rows[0], rows[2], rows[3], rows[4]]);
        let mut reversed = rows.clone();
        reversed.reverse();
        gives(instance, "sorted", (&reversed,), sorted.clone());
        let by_text = instance.call_json("sorted", &[&json!(reversed).to_string()]).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&by_text).unwrap(), sorted);
        // A field that the program adds hides the host's.
        let shown = r#"set.of_list [{age = 1, id = 2, mark = 0, name = "b"}, {age = 1, id = 2, mark = 0, name = "c"}]"#;
        gives(instance, "marked", (&rows[..3],), json!(shown));
    });
}

#[test]
fn an_array_from_the_host_has_one_type_for_all_later_uses() {
    stressed(SOURCE, |instance| {
        let stack = handle(instance, "wrap", ([0; 0],));
        instance.call::<()>("push_nat", (5, &stack)).unwrap();
        assert!(
            instance
                .call::<Value>("texts", (&stack,))
                .unwrap_err()
                .to_string()
                .contains("a handle of the type Stack Nat")
        );
        gives(instance, "sum_of", (&stack,), json!(5));
    });
}

#[test]
fn an_adapted_function_is_given_a_record_with_all_its_row() {
    stressed(SOURCE, |instance| {
        let row = handle(instance, "row", ());
        let reader = handle(instance, "reader", (&row,));
        gives(instance, "read_row", (&row, &reader), json!("hi"));
    });
}

#[test]
fn a_deep_type_is_dropped_on_a_small_stack() {
    stressed(SOURCE, |instance| {
        let first = handle(instance, "link", ());
        let long = (0..13).fold(first, |links, _| handle(instance, "chain", (&links, &links)));
        gives(instance, "links", (&long,), json!(1 << 13));
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || drop(long)).unwrap().join().unwrap();
    });
}
