//! Handles of opaque types with parameters, in generic functions.

use crate::exports::holds;

const STACKS: &str = r#"
pub opaque type Stack 'a = Stack (List 'a);
pub opaque type Table ''k = Table (Dict ''k Nat);
pub opaque type Cells 'a = Cells (Array 'a);
pub opaque type Named 'r = Named {name: String | 'r};
pub opaque type Id = Id Nat;
pub opaque type Lazy 'a = Lazy (Unit -> 'a);
pub type Pair 'a = Pair 'a (Stack 'a);
pub let empty = Stack [];
pub let fresh () = Stack [];
pub let stack xs = Stack xs;
pub let nats (xs: List Nat) = Stack xs;
pub let words (xs: List String) = Stack xs;
pub let huge () = Stack [pow 2 70];
pub let options () = Stack [Some 1, None];
pub let functions () = Stack [λn. n + 1];
pub let ids () = Stack [Id 2, Id 1];
pub let points () = Stack [{x = 1, y = 2}];
pub let push x (Stack xs) = Stack (x :: xs);
pub let push_nat (x: Nat) s = push x s;
pub let push_word (x: String) s = push x s;
pub let push_to s = { (); λx. push x s };
pub let pair (Pair x s) = push x s;
pub let append (Stack a) (Stack b) = Stack (concat [a, b]);
pub let all (Stack xs) = xs;
pub let shown (Stack xs) = show xs;
pub let sorted (Stack xs) = Stack (sort xs);
pub let present (Stack xs) = length (filter (λx. match x with | Some _ -> true | None -> false end) xs);
pub let total (Stack xs : Stack Nat) = sum xs;
pub let signed (Stack xs : Stack Int) = sum xs;
pub let xs (Stack points : Stack {x: Nat}) = map (λp. p.x) points;
pub let moved (Stack points) = Stack (map (λp. {p with x = p.x + 1}) points);
pub let convert f (Stack xs) = Stack (map f xs);
pub let and_then f (Stack xs) = Stack (concat (map (λx. all (f x)) xs));
pub let table (keys: List Rational) = Table (dict.of_list (map (λk. (k, 0)) keys));
pub let add key (Table d) = Table (dict.set key 0 d);
pub let keys (Table d) = dict.keys d;
pub let cells () = Cells (array.of_list []);
pub let cells_of (a: Array 'a) = Cells a;
pub let store x (Cells a) = array.push x a;
pub let store_nat (x: Nat) c = store x c;
pub let store_word (x: String) c = store x c;
pub let stored (Cells a) = array.to_list a;
pub let aged (age: Nat) = Named {name = "a", age};
pub let replace person (Named old) = Named (if old.name == "" then old else person);
pub let age (Named person : Named {age: Nat}) = person.age;
pub let lazy f = Lazy f;
pub let force_nat (Lazy f : Lazy Nat) = f ();
pub let force_word (Lazy f : Lazy String) = f ();
pub let nest (Stack xs) = Stack [xs];
pub let curried_add = add;
pub let curried_convert = convert;
let after (xs: List Nat) x (Stack ys) = (xs, x :: ys);
pub let curried_after = after;
pub let push_later x = { (); λs. push x s };
"#;

#[test]
fn a_handle_is_the_same_value_in_a_generic_function() {
    holds(
        STACKS,
        r#"same(m.keys(m.add(0.5, m.table([10, 9, "1/3"]))), ["1/3", "0.5", "9", "10"]);
        same(m.shown(m.push(1, m.huge())), "[1, 1180591620717411303424]");
        same([m.shown(m.options()), m.present(m.options())], ["[Some 1, None]", 1]);
        same(m.all(m.options()), process.argv[2] === "plain" ? [1, undefined] : [{ tag: "Some", _0: 1 }, { tag: "None" }]);
        same(m.shown(m.sorted(m.ids())), "[Id 1, Id 2]");
        same(m.all(m.moved(m.points())), [{ x: 2, y: 2 }]);
        same(m.age(m.replace({ name: "b", age: 3 }, m.aged(1))), 3);
        let many = m.functions();
        for (let n = 0; n < 20000; n++) many = m.append(m.empty, many);
        same(m.all(many)[0](1), 2);
        let deep = m.nats([1]);
        for (let n = 0; n < 20000; n++) deep = m.nest(deep);
        same(m.shown(deep).length, 40003);
        const cells = m.cells();
        m.store_nat(1, cells);
        m.store(2, cells);
        same(m.stored(cells), [1, 2]);"#,
    );
}

#[test]
fn what_a_handle_decides_holds_for_the_whole_call() {
    holds(
        STACKS,
        r#"const [nats, words] = [m.nats([1]), m.words(["a"])];
        refuses(() => m.push("a", nats), /^push: argument 1 \(x\) must be a whole number/);
        refuses(() => m.pair({ tag: "Pair", _0: "a", _1: nats }), /at \._0, must be a whole number/);
        refuses(() => m.append(nats, words), "append: argument 2 (argument2) must be a handle of the type Stack Nat, but is one of Stack String");
        refuses(() => m.total(m.words([])), /type Stack Nat, but is one of Stack String$/);
        refuses(() => m.sorted(m.functions()), /type Stack ''_, but is one of Stack \(Nat -> Nat\)$/);
        refuses(() => m.moved(nats), /type Stack \{x: Nat \| _\}, but is one of Stack Nat$/);
        refuses(() => m.replace({ name: "b" }, m.aged(1)), /at \.age, must be a whole number from 0, but is missing/);
        refuses(() => m.push_to(nats)("a"), /must be a whole number/);
        same(m.total(m.push_to(nats)(2)), 3);
        same(m.shown(m.and_then(() => m.huge(), nats)), "[1180591620717411303424]");
        refuses(() => m.and_then((n) => (n === 1 ? nats : words), m.nats([1, 2])), /returns a value that must be a handle of the type/);"#,
    );
}

#[test]
fn a_handle_decides_for_the_earlier_arguments_of_a_curried_export() {
    holds(
        STACKS,
        r#"same(m.keys(m.curried_add(0.5)(m.table([10, 9]))), ["0.5", "9", "10"]);
        const spell = m.curried_convert(String);
        same([m.all(spell(m.nats([1]))), m.all(spell(m.words(["a"])))], [["1"], ["a"]]);
        const own = [1], after = m.curried_after(own);
        own.push(2);
        same([after(3)(m.nats([4])), after("a")(m.empty)], [[[1], [3, 4]], [[1], ["a"]]]);
        refuses(() => m.curried_after(["a"]), /^curried_after: argument 1 \(value\), at \[0\], must be/);
        refuses(() => after("a")(m.nats([])), /^curried_after: argument 2 \(value\) must be/);
        same(m.total(m.push_later(1)(m.nats([2]))), 3);"#,
    );
}

#[test]
fn a_handle_of_an_undecided_type_is_generic_unless_it_can_change() {
    holds(
        STACKS,
        r#"for (const empty of [m.empty, m.fresh(), m.stack([]), m.append(m.empty, m.fresh())]) {
          same([m.all(m.push_nat(1, empty)), m.all(m.push_word("a", empty)), m.all(m.push(null, empty))], [[1], ["a"], [null]]);
          const push = m.push_to(empty);
          same([m.total(push(1)), m.all(push("a"))], [1, ["a"]]);
        }
        for (const cells of [m.cells(), m.cells_of([])]) {
          same(m.stored(cells), []);
          m.store_nat(1, cells);
          refuses(() => m.store_word("a", cells), /type Cells String, but is one of Cells Nat$/);
          refuses(() => m.store("a", cells), /must be a whole number/);
        }
        const lazy = m.lazy(() => "a");
        same(m.force_word(lazy), "a");
        refuses(() => m.force_nat(lazy), /type Lazy Nat, but is one of Lazy String$/);"#,
    );
}

#[test]
fn values_that_came_in_unchecked_are_checked_when_a_type_is_wanted() {
    holds(
        STACKS,
        r#"const [own, date] = [m.stack([1, 2]), new Date()];
        same([m.total(own), m.signed(own), m.total(m.convert((n) => n * 2, m.nats([4])))], [3, 3, 8]);
        same([m.shown(m.append(own, m.huge())), m.all(m.sorted(m.push(3, own)))], ["[1, 2, 1180591620717411303424]", [1, 2, 3]]);
        same(m.all(m.push(date, own))[0] === date, true);
        refuses(() => m.total(m.push("a", own)), /^total: argument 1 \(argument1\), at \._0\[0\], must be a whole number/);
        refuses(() => m.sorted(m.stack([date])), /plain data/);
        same([m.signed(m.nats([5])), m.xs(m.points())], [5, [1]]);
        const cells = m.cells_of([1]);
        refuses(() => m.store_nat(1, cells), /type Cells Nat, but is one of Cells _\. It holds an array/);"#,
    );
}

#[test]
fn a_handle_is_never_copied_away_from_its_array() {
    let source = "type Inner 'a = Inner 'a (Array Nat);
        pub opaque type Nested 'a = Nested (Inner 'a);
        pub opaque type Flat 'a = Flat 'a (Array Nat);
        pub let make x = (Nested (Inner x (array.make 0 0)), Flat x (array.make 0 0));
        pub let bump_any (Nested (Inner _ a)) = { array.push 1 a; array.length a };
        pub let bump_nested (nested: Nested Nat) = bump_any nested;
        pub let bump_flat (Flat _ a : Flat Nat) = { array.push 1 a; array.length a };";
    holds(
        source,
        "const [nested, flat] = m.make(1);
        same([m.bump_flat(flat), m.bump_flat(flat), m.bump_any(nested), m.bump_any(nested)], [1, 2, 1, 2]);
        refuses(() => m.bump_nested(nested), /holds an array/);",
    );
}

const COPIES: &str = r#"
pub opaque type Fn 'a 'b = Fn ('a -> 'b);
pub opaque type Box 'a = Box 'a;
pub let make y = Fn (λ(x: Float). if x + 1 > 0 then y else y);
pub let open (Fn (f: Float -> Nat)) = f;
pub let close f y = Fn (λx. if true then f x else y);
pub let run (Fn f) x = f x;
pub let as_nat (f: Fn Float Nat) = f;
pub let as_fraction (f: Fn Rational Nat) = f;
pub let at_half y = λ(Fn f). [y, f (1 / 2 : Rational)];
pub let boxed_array x = Box (array.of_list [x]);
pub let push (Box a) (n: Nat) = array.push n a;
pub let some x = Box (Some x);
pub let tagged (Box (o: Option {tag: String})) = show o;
"#;

#[test]
fn a_copy_of_a_handle_checks_its_values_and_loses_nothing() {
    let script = r#"
        throws(() => m.run(m.close(m.open(m.make(7)), 0), "junk"), TypeError);
        throws(() => m.at_half(0)(m.as_fraction(m.as_nat(m.make(7)))), TypeError);
        throws(() => m.push(m.boxed_array(1), 2), /holds an array/);
        same(m.tagged(m.some({ tag: "x" })), 'Some {tag = "x"}');"#;
    holds(COPIES, script);
}
