//! Built modules, as JavaScript and TypeScript callers see them.

use crate::support::Project;

const MODULE: &str = r#"
pub type Tree 'a = Leaf | Node (Tree 'a) 'a (Tree 'a);
pub type Named 'r = Named {name: String | 'r};

-- Adds two numbers.
-- A comment may hold */ and </script>.
pub let add a b = a + b;
pub let plus = add;
pub let divisor = gcd;
pub let staged a = λb. a + b;
pub let lambdas = λa. λb. a * b;
pub let partial = add 10;
pub let answer = 42;
pub let (huge, nothing) = (pow 2 64, ());
pub let empty = [];
pub let swap (a, b) = (b, a);
pub let lengths words = map string.length words;
pub let moved point = {point with x = point.x + 1};
pub let origin (point: {x: Nat}) = point;
pub let same a b = a == b;
pub let same_point a b = a == b && a.x > 0;
pub let order a b = compare a b;
pub let sorted xs = sort xs;
pub let survives a b (lend: _ -> Unit) = { lend a; a == b };
pub let first xs = head xs;
pub let rec mirror tree = match tree with | Leaf -> Leaf | Node l x r -> Node (mirror r) x (mirror l) end;
pub let spine n = fold (λtree x. Node tree x Leaf) Leaf (range 0 n);
pub let is_leaf (tree: Tree Nat) = tree == Leaf;
pub let age (Named person : Named {age: Nat}) = person.age;
pub let combine f = f 1 2 + 0;
pub let each (f: Nat -> Unit) = for [1, 2] f;
pub let or_else option $fallback = match option with | Some x -> x | None -> fallback end;
var ticks = 0;
pub let tick () = ticks <- ticks + 1;
pub let $now = ticks;
pub let rec depth n = if n == 0 then 0 else 1 + depth (n - 1);
pub let computed = depth 3;
pub let divide a b = a / b;
pub let class new = new + 1;
pub let default = "d";
pub let x' = true;
pub let odd = {__proto__ = 1, y' = 2};
pub let shadowed = 1;
pub let shadowed = 2;
"#;

fn built(flags: &[&str]) -> Project {
    let project = Project::of(MODULE);
    project.lambdac(&[&["build", "main.lambda", "-o", "out.mjs"], flags].concat()).succeeds();
    project
}

/// Runs assertions about `m`, the module, however it was built.
fn call(assertions: &str) {
    for flags in [&[][..], &["--no-stack-safe"], &["--no-optimize"]] {
        let caller = format!(
            "import {{ deepStrictEqual as same, throws }} from 'node:assert'; import * as m from './out.mjs'; {assertions}; console.log('done')"
        );
        built(flags).with("caller.mjs", caller).node(&["caller.mjs"]).prints("done\n");
    }
}

#[test]
fn values_are_converted_both_ways() {
    call(
        r#"
        same([m.add(1, 2n), m.staged(1)(2), m.lambdas(2, 3), m.partial(1), m.add(-0, 0)], [3, 3, 6, 11, 0]);
        same([m.add(2 ** 53 - 1, 1), m.add(2n ** 53n - 2n, 1), m.huge], [2n ** 53n, 2 ** 53 - 1, 2n ** 64n]);
        same([m.answer, m.nothing, m.empty, m.computed, m.shadowed], [42, undefined, [], 3, 2]);
        const opaque = new Map();
        same(m.swap([opaque, -1.5]), [-1.5, opaque]);
        same(m.lengths(Object.freeze(["a😀", ""])), [2, 0]);
        same([m.moved({ x: 1, other: opaque }), m.origin({ x: 1, y: 2 })], [{ x: 2, other: opaque }, { x: 1 }]);
        same([m.same({ a: [1n] }, { a: [1] }), m.same([1], [1, 2]), m.same({ a: 1 }, { a: 1, b: 2 })], [true, false, false]);
        same([m.first([5]), m.first([])], [{ tag: "Some", _0: 5 }, { tag: "None" }]);
        const leaf = { tag: "Leaf" }, twig = { tag: "Node", _0: leaf, _1: 1, _2: leaf };
        same(m.mirror({ tag: "Node", _0: twig, _1: 2, _2: leaf }), { tag: "Node", _0: leaf, _1: 2, _2: twig });
        same([m.is_leaf(leaf), m.is_leaf(m.spine(200000)), m.age({ tag: "Named", _0: { name: "n", age: 3n } })], [true, false, 3]);
        same([m.combine((a) => (b) => BigInt(a + b)), m.each((n) => [].push(n))], [3, undefined]);
        same([m.or_else({ tag: "None" }, () => 1), m.or_else({ tag: "Some", _0: 2 }, () => fail())], [1, 2]);
        same([m.now(), m.tick(), m.now()], [0, undefined, 1]);
        same([m.class(1), m.default, m["x'"], Object.entries(m.odd)], [2, "d", true, [["__proto__", 1], ["y'", 2]]])
        "#,
    );
}

#[test]
fn a_wrong_shape_names_the_function_and_the_argument() {
    call(
        r#"
        const refuses = (run, message) => throws(run, { name: "TypeError", message });
        for (const wrong of [-1, 1.5, "3", NaN, 2 ** 53, -1n, null, undefined]) refuses(() => m.add(1, wrong), /^add: argument 2 \(b\) must be a (whole|bigint)/);
        refuses(() => m.staged(1)("2"), /staged.*argument 1/);
        refuses(() => m.lengths(["a", 1]), /^lengths: argument 1 \(words\), at \[1\], must be a string, but is 1$/);
        refuses(() => m.lengths(["\ud800"]), /has a lone surrogate/);
        refuses(() => m.lengths("ab"), /must be an array/);
        refuses(() => m.swap([1, 2, 3]), /must be an array of 2/);
        refuses(() => m.moved({ y: 1 }), /^moved: argument 1 \(point\), at \.x, must be a whole number from 0, but is missing$/);
        refuses(() => m.is_leaf({ tag: "toString" }), /at \.tag, must be one of "Leaf", "Node"/);
        refuses(() => m.age({ tag: "Named", _0: { name: "n", age: "3" } }), /at \._0\.age, must be a whole number/);
        refuses(() => m.same(() => 1, 1), /comparable/);
        refuses(() => m.combine(() => () => "3"), /^combine: argument 1 \(f\).* must be a whole number/);
        refuses(() => m.or_else({ tag: "None" }, 1), /\(fallback\) must be a function/);
        const cycle = { tag: "Node", _1: 1, _2: { tag: "Leaf" } };
        cycle._0 = { ...cycle, _0: cycle };
        refuses(() => m.is_leaf(cycle), /contains itself/);
        throws(() => m.divide(1, 0), { message: /^main.lambda:\d+:\d+: division by zero$/ })
        "#,
    );
}

#[test]
fn an_export_that_overflows_names_the_flag_that_lets_it() {
    let caller = "import { depth } from './out.mjs'; console.log(depth(1e6))";
    built(&["--no-stack-safe"]).with("caller.mjs", caller).node(&["caller.mjs"]).exits(1).says("--no-stack-safe");
    built(&[]).with("caller.mjs", caller).node(&["caller.mjs"]).prints("1000000\n");
}

#[test]
fn another_name_for_a_function_takes_one_argument_at_a_time() {
    call("same([m.plus(1)(2), m.add(1, 2), [18, 8, 9].map(m.divisor(12))], [3, 3, [6, 4, 3]])");
}

#[test]
fn what_is_compared_must_be_plain_data() {
    call(
        r#"
        class Point { x = 1; }
        const others = [new Date(0), new Map(), new Set(), /a/, new Uint8Array(1), new Point(), Object(1), Object.create({ x: 1 }),
          { [Symbol()]: 1 }, Object.assign([], { x: 1 }), new (class extends Array {})()];
        for (const other of others) {
          for (const value of [other, [{ deep: other }]]) throws(() => m.same(value, value), { name: "TypeError", message: /plain data/ });
        }
        throws(() => m.same(new Date(0), 1), { message: "same: argument 1 (a) must be plain data, to be comparable, but is an instance of Date" });
        throws(() => m.same_point(new Point(), new Point()), /plain data/);
        const { runInNewContext } = await import("node:vm");
        same([m.same(runInNewContext("({ a: [1] })"), { a: [1] }), m.same(Object.create(null), {})], [true, true])
        "#,
    );
}

#[test]
fn plain_data_of_any_shapes_has_one_order() {
    call(
        r#"
        const values = () => [undefined, null, false, true, 0, 2, 10, 2n ** 60n, "", "10", "2", "\uff5e", "😀", "\ud83d", "\ud83da", [], [undefined], [null], [1],
          [1, 2], [[]], {}, { 0: 1 }, { a: undefined }, { a: 1 }, { b: 1 }, { a: 1, b: 2 }, { constructor: 1 }, { y: {} }, JSON.parse('{"__proto__": {}}'),
          { $: "Some" }, { $: "None" }, { $: 1 }, { $$: 1 }, { $head: 1, $tail: null }, { $head: 1, $tail: 1 }];
        const sign = (a, b) => ({ Less: -1, Equal: 0, Greater: 1 })[m.order(a, b).tag];
        const [sorted, copies] = [m.sorted(values()), m.sorted(values().reverse())];
        same(sorted, copies);
        same(new Set(sorted), new Set(values()));
        sorted.forEach((a, i) => copies.forEach((b, j) => same([sign(a, b), m.same(a, b)], [Math.sign(i - j), i === j])));
        same([sign({ a: 1, b: 2 }, { b: 2, a: 1 }), m.same_point({ x: 1, $: 1 }, { x: 1, $: 2 })], [0, false])
        "#,
    );
}

#[test]
fn a_callback_cannot_change_what_is_compared() {
    call("same(m.survives({ a: [1] }, { a: [1] }, (given) => given.a.push(2)), true)");
}

#[test]
fn declarations_satisfy_a_strict_caller_and_catch_a_wrong_one() {
    let caller = r#"
        import word, { add, staged, swap, lengths, moved, first, mirror, each, or_else, tick, now, empty, class as next, "x'" as flag } from "./out.mjs";
        import type { Nat, Tree } from "./out.mjs";
        const numbers: Nat[] = [add(1, 2n), staged(1)(2), next(1), now(), ...lengths(["a"] as const), ...empty];
        const pair: [string, boolean] = swap([flag, word]);
        const name: string = moved({ x: 1, name: "p" }).name;
        const found = first(["a"]);
        const text: string = found.tag === "Some" ? found._0 : or_else(found, () => "b");
        const tree: Tree<string> = mirror({ tag: "Node", _0: { tag: "Leaf" }, _1: text, _2: { tag: "Leaf" } });
        each((n) => numbers.push(n));
        tick();
        // @ts-expect-error
        add("1", 2);
        // @ts-expect-error
        moved({ y: 1 });
        // @ts-expect-error
        const wrong: Tree<number> = tree;
        export { pair, name };
    "#;
    let project = built(&[]).with("caller.mts", caller);
    project
        .tool(
            "tsc",
            &["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", "caller.mts"],
        )
        .prints("");
    let doc = "/**\n * Adds two numbers.\n * A comment may hold *\\/ and &lt;/script>.\n */\n";
    assert!(project.read("out.d.mts").contains(&format!("{doc}export declare function add(a: Nat, b: Nat): Nat;")));
    assert!(project.read("out.mjs").contains(doc));
}

#[test]
fn declarations_are_written_only_beside_a_module_with_exports() {
    let script = "lambdac build -e 'pub let n = 1' -o a.js; lambdac build -e 1 -o b.mjs; ls";
    Project::new().shell(script).prints("a.d.ts\na.js\nb.mjs\n");
}

#[test]
fn a_module_bundles_for_a_browser_and_needs_nothing_of_node() {
    let project = built(&[]).with("page.mjs", "import { lengths } from './out.mjs'; report(lengths(['abc'])[0])");
    let bundle =
        project.tool("esbuild", &["--bundle", "--platform=browser", "--log-level=warning", "page.mjs"]).succeeds();
    assert_eq!(bundle.stderr, "");
    assert!(!bundle.stdout.contains("function mirror"), "an export that is not used is left out");
    // A new context has the language's own globals, and none of Node's.
    let host =
        "require('vm').runInNewContext(require('fs').readFileSync('bundle.js', 'utf8'), { report: console.log })";
    project.with("bundle.js", bundle.stdout).node(&["-e", host]).prints("3\n");
}

/// Runs `script` with the exports of `source` as `m`.
fn with_module(source: &str, script: &str) -> crate::support::Finished {
    let project = Project::of(source).with("use.mjs", format!("import * as m from './out.mjs';\n{script}"));
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.node(&["--max-old-space-size=60", "use.mjs"])
}

#[test]
fn a_stream_that_crosses_the_boundary_keeps_nothing_behind_it() {
    let source = "pub type Stream = More Nat (Unit -> Stream);
        pub let rec skip n (More x rest) = if n == 0 then x else skip (n - 1) (rest ());";
    let script =
        "const from = (n) => ({ tag: 'More', _0: n, _1: () => from(n + 1) }); console.log(m.skip(1000000, from(0)));";
    with_module(source, script).prints("1000000\n");
}

#[test]
fn a_callback_for_a_type_argument_of_unit_may_give_anything() {
    let source = "pub type Handler 'a = Handler (Nat -> 'a); pub let fire (Handler f : Handler Unit) = f 1;";
    with_module(source, "console.log(m.fire({ tag: 'Handler', _0: () => 5 }));").prints("undefined\n");
}

#[test]
fn numbers_of_each_type_cross_the_boundary() {
    let source =
        "pub let negate (n: Int) = -n; pub let inverse (x: Float) = 1 / x; pub let third (x: Rational) = x / 3;
        pub let rate : Rational = 0.19; pub let sorted xs = sort xs;";
    let script = "const outcome = (f) => (x) => { try { return f(x); } catch (error) { return error.name; } };
        const log = (f, ...values) => console.log(...values.map(outcome(f)));
        log(m.negate, 0, -0, 5n, -(2n ** 53n), 1.5, 2 ** 53, '1');
        log(m.inverse, -0, NaN, 4, 1n);
        log(m.third, '-0.3', '2/6', 0.3, 3e-7, 6n, '1e3', NaN, '1/0', ' 1', '+1', null);
        console.log(m.rate, m.sorted([NaN, 1.5, -2, 2n ** 60n]));";
    with_module(source, script).prints(
        "0 0 -5 9007199254740992n TypeError TypeError TypeError\n-Infinity NaN 0.25 TypeError\n\
         -0.1 1/9 0.1 0.0000001 2 1000/3 TypeError TypeError TypeError TypeError TypeError\n\
         0.19 [ -2, 1.5, 1152921504606846976n, NaN ]\n",
    );
}

#[test]
fn a_returned_function_can_apply_its_deep_partner_as_a_value() {
    let source = "
        let rec deep n = if n == 0 then 0 else 1 + deep (n - 1);
        pub let make (u: Nat) =
          let rec f n = match head [g] with | Some h -> h n | None -> 0 end and g n = deep n + u in f;";
    with_module(source, "console.log(m.make(1)(100000));").prints("100001\n");
}

#[test]
fn calls_from_inside_a_callback_share_the_stack_of_the_outer_call() {
    let source = "
        let rec down n (k: Unit -> Nat) = if n == 0 then k () else 1 + down (n - 1) k;
        pub let again (k: Unit -> Nat) : Nat = down 3000 k;
        pub let rec from_below (n: Nat) (host: ((Unit -> Nat) -> Nat) -> Nat) : Nat =
          if n == 0 then host (λk. 1 + down 1000 k) else 1 + from_below (n - 1) host;";
    let script = "const nest = (f, levels) => (levels === 0 ? 0 : f(() => nest(f, levels - 1)));
        console.log(nest(m.again, 30), m.from_below(5000, (f) => nest(f, 30)));";
    with_module(source, script).prints("90000 35030\n");
}

#[test]
fn a_cycle_through_a_map_is_refused() {
    let source = "pub type Dir = Dir {kids: Dict String Dir}; pub let count (Dir d) = dict.size d.kids;";
    let script = "const d = { tag: 'Dir', _0: { kids: new Map() } }; d._0.kids.set('self', d);
        try { m.count(d); } catch (error) { console.log(error.name, /contains itself/.test(error.message)); }";
    with_module(source, script).prints("TypeError true\n");
}

#[test]
fn a_set_keeps_keys_of_any_shape_in_the_order_of_compare() {
    let source = "pub let by_set xs = set.to_list (set.of_list xs); pub let by_sort xs = sort xs;";
    let script =
        "const keys = [[[1], 5], [[1, 2], 0], [[], 9], true, 1, 'a', null, '1', false, NaN, -3, { a: 1 }, 2n ** 70n];
        console.log((await import('node:util')).isDeepStrictEqual(m.by_set(keys), m.by_sort(keys)));";
    with_module(source, script).prints("true\n");
}

/// Runs assertions about `m`, the module of `source`, with exact and with plain exports.
pub fn holds(source: &str, assertions: &str) {
    let head = "import { deepStrictEqual as same, throws } from 'node:assert'; import * as m from './out.mjs';
        const refuses = (run, message) => throws(run, { name: 'TypeError', message });";
    let project = Project::of(source).with("use.mjs", format!("{head}\n{assertions}\nconsole.log('done');"));
    for exports in ["exact", "plain"] {
        project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--exports", exports]).succeeds();
        project.node(&["--max-old-space-size=100", "use.mjs", exports]).prints("done\n");
    }
}

#[test]
fn a_function_goes_back_and_forth_without_gaining_wrappers() {
    let source = "pub opaque type Box 'a = Box 'a;
        pub let step (state: {count: Nat, rule: Nat -> Nat}) = {state with count = state.rule state.count};
        pub let signed (state: {count: Int, rule: Int -> Int}) = state;
        pub let generic (state: {count: 'a, rule: 'a -> 'a}) = state;
        pub let box (n: Nat) = Box n;
        pub let boxed (Box x, rule) = (Box (rule x), rule, [x, rule x]);
        pub let unused (rule: Box 'a -> Box 'a) = rule;
        pub let delay ($x : Nat) = λ(f: $Nat -> Nat). (f, f x);";
    holds(
        source,
        "const repeat = (state, next) => { for (let n = 0; n < 20000; n++) state = next(state); return state; };
        const start = { count: 0, rule: (n) => n + 1 };
        same(repeat(start, m.step).count, 20000);
        same(repeat(start, (state) => m.generic(m.signed(m.step(state)))).count, 20000);
        same(repeat([m.box(0), start.rule], (state) => m.boxed(state.slice(0, 2)))[2], [19999, 20000]);
        same(m.boxed([repeat((box) => box, m.unused)(m.box(4)), start.rule])[2], [4, 5]);
        const pass = m.delay(() => 7);
        same(repeat([(x) => x()], ([f]) => pass(f))[1], 7);
        refuses(() => m.step(start).rule(-1), /must be a/);
        refuses(() => m.step(m.signed({ count: 0, rule: () => -1 })), /returns a value that must be/);",
    );
}

#[test]
fn a_path_has_the_key_of_an_entry() {
    holds(
        "pub let count (shop: {stock: Dict String (List Nat)}) = dict.size shop.stock; pub let same a = a == a;",
        r#"refuses(() => m.count({ stock: { pears: [1], apples: [1, "2"] } }), /at \.stock\.apples\[1\], must be/);
        refuses(() => m.count({ stock: { "a b": 1 } }), /at \.stock\["a b"\], must be an array/);
        refuses(() => m.count({ stock: new Map([["7", 1]]) }), /at \.stock\["7"\], must be an array/);
        refuses(() => m.same({ "a.b": [Symbol()] }), /at \["a\.b"\]\[0\], must be plain data/);"#,
    );
}

#[test]
fn only_a_cycle_that_would_be_followed_is_refused() {
    let source = "pub type Nest 'a = Flat | Deeper (Nest ('a, 'a));
        pub type Wrap 'a = Wrap 'a;
        pub let moved point = {point with x = point.x + 1};
        pub let inner (outer: {own: {x: Nat}}) = outer.own.x;
        pub let unwrap (Wrap (Wrap x)) = x;
        pub let is_flat (nest: Nest Nat) = nest == Flat;
        pub let same a = a == a;";
    holds(
        source,
        "const point = { x: 1 }, wrap = { tag: 'Wrap' }, nest = { tag: 'Deeper' };
        [point.own, wrap._0, nest._0] = [point, wrap, nest];
        same([m.moved(point).x, m.moved(point).own === point, m.inner(point), m.unwrap(wrap) === wrap], [2, true, 1, true]);
        refuses(() => m.is_flat(nest), /contains itself/);
        refuses(() => m.same(point), /contains itself/);",
    );
}

#[test]
fn an_object_under_a_type_variable_is_shown_as_it_is() {
    holds(
        "pub let shown x = show (Some x); pub let record r = show (r, dict.of_list [(r.x + 1, array.make 1 0)]);",
        r#"for (const key of ["$head", "$tail", "$", "$$", "$isRope", "$numerator", "$isArray", "$leaves", "$foreign", "$ends"]) {
          same(m.shown([{ [key]: "dict.Node" }]), `Some ({${key} = "dict.Node"})`);
          same(m.record({ x: 0, y: { [key]: 1 } }), `({x = 0, y = {${key} = 1}}, dict.of_list [(1, array.of_list [0])])`);
        }
        const shared = { b: -1 }, cycle = { f() {}, twice: [shared, shared] };
        cycle.own = [cycle, null];
        same(m.shown(cycle), "Some {f = <function>, own = (<cycle>, []), twice = ({b = -1}, {b = -1})}");"#,
    );
}
