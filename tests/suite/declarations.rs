//! A module as a TypeScript team sees it: its declarations, `--exports plain`, and its size in a bundle.

use crate::support::Project;

const STRICT: [&str; 8] = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022"];

/// Builds `project`, and has `caller` type-checked and run. It may use `same` and `throws`.
#[track_caller]
fn accepts(project: Project, flags: &[&str], caller: &str) -> Project {
    let head = "declare function same(found: unknown, expected: unknown): void;
        declare function throws(act: () => unknown, error: RegExp): void;";
    let harness = "import { deepStrictEqual as same, throws } from 'node:assert';
        Object.assign(globalThis, { same, throws });
        await import('./caller.mjs');
        console.log('done');";
    let project = project.with("caller.mts", format!("{head}\n{caller}")).with("harness.mjs", harness);
    project.lambdac(&[&["build", "main.lambda", "-o", "out.mjs"], flags].concat()).succeeds();
    project.tool("tsc", &[&STRICT[..], &["caller.mts"]].concat()).prints("");
    project.tool("esbuild", &["caller.mts", "--outfile=caller.mjs", "--log-level=warning"]).succeeds();
    project.node(&["harness.mjs"]).prints("done\n");
    project
}

#[test]
fn public_types_have_their_own_names() {
    let main = r#"import "./other.lambda" as other;
        pub type Error = Empty | TooBig Nat;
        pub type Unused = Unused String;
        pub type Shape = Dot;
        pub alias Line = {name: String, tags: List String};
        pub let shapes = (other.Square, Dot);
        pub let check n = if n > 9 then Err (TooBig n) else Ok n;
        pub let named (lines: List Line) = filter (λline. line.name != "") lines;"#;
    let caller = r#"import { check, named, shapes, type Error, type Line, type Shape, type Unused } from "./out.mjs";
        const answer = check(10);
        const error: Error | undefined = answer.tag === "Err" ? answer._0 : undefined;
        const [unused, dot]: [Unused, Shape] = [{ tag: "Unused", _0: "" }, shapes[1]];
        // @ts-expect-error
        const square: Shape = shapes[0];
        const lines: Line[] = named([{ name: "a", tags: ["b"] }] as const);
        same([error, lines.length], [{ tag: "TooBig", _0: 10 }, 1]);"#;
    let project = accepts(Project::of(main).with("other.lambda", "pub type Shape = Square;"), &[], caller);
    assert!(project.read("out.d.mts").contains("function named(lines: readonly LineInput[]): Line[];"));
}

#[test]
fn type_variables_are_as_general_as_typescript_allows() {
    let main = "pub type Test 'a = Test ('a -> Bool);
        pub let always = Test (λ_. true);
        pub let passes (Test f) x = f x;
        pub let after = compose;
        pub let renamed r = {r with name = r.name ++ \"!\"};";
    let caller = r#"import { after, always, passes, renamed, type Test } from "./out.mjs";
        const test: Test<string> = always;
        const size: number = after((text: string) => text.length)((flag: boolean) => String(flag))(true);
        class Person {
          name = "Ada";
          greet() { return `I am ${this.name}`; }
        }
        same([passes(test, "a"), size, renamed(new Person()).greet()], [true, 4, "I am Ada!"]);"#;
    accepts(Project::of(main), &[], caller);
}

#[test]
fn plain_exports_are_what_typescript_expects() {
    let main = r#"pub type Colour = Red | Green;
        pub let other colour = if colour == Red then Green else Red;
        pub let square (n: Nat) = n * n;
        pub let negate (n: Int) = 0 - n;
        pub let greet (who: {title: Option String}) = option.map (λtitle. title ++ "!") who.title;
        pub let first (all: List (Option Nat)) = head all;
        pub let first_of_any all = head all;"#;
    let caller = r#"import * as m from "./out.mjs";
        const [colour, nine, title]: [m.Colour, number, string | undefined] = [m.other("Red"), m.square(3), m.greet({ title: "Dr" })];
        same([colour, nine, title, m.negate(2)], ["Green", 9, "Dr!", -2]);
        same([m.greet({}), m.greet({ title: null })], [undefined, undefined]);
        same([m.first([null]), m.first([])], [{ tag: "Some", _0: undefined }, { tag: "None" }]);
        same(m.first_of_any([undefined]), { tag: "Some", _0: undefined });
        throws(() => m.square(2 ** 27), /^RangeError/);
        // @ts-expect-error
        throws(() => m.other("Blue"), /^TypeError/);"#;
    accepts(Project::of(main), &["--exports", "plain"], caller);
}

#[test]
fn a_rebuild_without_exports_removes_the_declarations() {
    let script = "lambdac build -e 'pub let n = 1' -o a.mjs && lambdac build -e 1 -o a.mjs && ls";
    Project::new().shell(script).prints("a.mjs\n");
}

#[test]
fn pure_definitions_that_are_not_used_bundle_to_nothing() {
    let main = r#"pub type Shape = Dot | Square Nat;
        pub opaque type Id 'a = Id 'a;
        let primes = [2, 3, 5];
        pub let table = {rate = (0.19 : Rational), sizes = map (λn. n * n) primes};
        pub let shapes = [Dot, Square 2];
        pub let wrap x = Id x;
        pub let counts (words: List String) = dict.of_list (map (λword. (word, array.make 1 0)) words);
        pub let rec depth n = if n == 0 then 0 else 1 + depth (n - 1);"#;
    for form in ["exact", "plain"] {
        let project = Project::of(main).with("page.mjs", "import './out.mjs';");
        project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--exports", form]).succeeds();
        project.tool("esbuild", &["--bundle", "--format=esm", "--minify", "--log-level=error", "page.mjs"]).prints("");
    }
}

#[test]
fn a_definition_that_has_an_effect_stays_in_a_bundle() {
    let main = "let noisy n = { print n; n }; pub let a = map noisy [1, 2]; pub let b = 1 / length (drop 2 a);";
    let project = Project::of(main).with("page.mjs", "import './out.mjs';");
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.tool("esbuild", &["--bundle", "--format=esm", "--outfile=all.mjs", "page.mjs"]).succeeds();
    assert_eq!(project.node(&["all.mjs"]).exits(1).says("zero").stdout, "1\n2\n");
}

#[test]
fn a_definition_that_changes_state_stays_in_a_bundle() {
    let main = "let counter () = { var n = 0; λ(). { n <- n + 1; n } };
        let next = counter ();
        pub let first = next ();
        pub let second = next ();";
    for flags in [&[][..], &["--no-optimize"]] {
        let project = Project::of(main).with("page.mjs", "import { second } from './out.mjs'; console.log(second);");
        project.lambdac(&[&["build", "main.lambda", "-o", "out.mjs"], flags].concat()).succeeds();
        project.tool("esbuild", &["--bundle", "--format=esm", "--outfile=all.mjs", "page.mjs"]).succeeds();
        project.node(&["all.mjs"]).prints("2\n");
    }
}

#[test]
fn type_arguments_go_by_variance() {
    let main = r#"import "./other.lambda" as other;
        pub alias Id = List other.Id;
        pub alias Test 'a = 'a -> Bool;
        pub alias Then 'a = Nat -> 'a;
        pub type Measure 'a = Measure ('a -> Nat);
        pub opaque type Sink 'a = Sink ('a -> Nat);
        pub let longer (n: Nat) : Test Id = { (); λids. length ids > n };
        pub let try_out (f: Test Id) = f [1];
        pub let with_one (f: Then Unit) = f 1;
        pub let count : Measure (List Nat) = Measure length;
        pub let measure (Measure f) = f [1, 2];
        pub let any_sink = Sink (λ_. 0);
        pub let nat_sink = Sink (λn. n + 1);
        pub let feed_one (Sink f) = f 1;
        pub let feed (Sink f) x = f x;"#;
    let caller = r#"import * as m from "./out.mjs";
        const ids: m.Id = [1];
        same([m.try_out(m.longer(0)), m.longer(1)([1] as const), m.try_out((all: m.Id) => all !== ids)], [true, false, true]);
        m.with_one((n): void => same(n, 1));
        same([m.measure(m.count), m.feed_one(m.any_sink)], [2, 0]);
        // @ts-expect-error
        throws(() => m.feed<m.Nat | string>(m.nat_sink, "a"), /^TypeError/);"#;
    accepts(Project::of(main).with("other.lambda", "pub alias Id = Nat;"), &[], caller);
}

#[test]
fn what_the_module_gives_at_an_invariant_type_can_be_passed_back() {
    let main = "pub opaque type Cell 'a = Cell {get: Unit -> 'a, set: 'a -> Unit};
        pub alias Change 'a = 'a -> 'a;
        pub type Rule 'a = Rule (Change 'a);
        pub type Both 'a = Both (Cell 'a) (Rule 'a);
        pub let cell x = { var held = x; Cell {get = λ(). held, set = λnext. held <- next} };
        pub let make (xs: List Nat) = cell xs;
        pub let total (Cell c : Cell (List Nat)) = sum (c.get ());
        pub let get (Cell c) = c.get ();
        pub let rule : Rule (List Nat) = Rule reverse;
        pub let both (xs: List Nat) = Both (cell xs) rule;
        pub let apply (Both c (Rule f) : Both (List Nat)) = f (get c);";
    let caller = r#"import * as m from "./out.mjs";
        same([m.total(m.make([1, 2])), m.total(m.cell<readonly m.Nat[]>([4])), m.get(m.make([1])).length], [3, 4, 1]);
        same(m.apply(m.both([1, 2])), [2, 1]);
        same(m.apply({ tag: "Both", _0: m.make([1]), _1: { tag: "Rule", _0: (xs) => Object.freeze([xs.push(0)]) } }), [2]);
        // @ts-expect-error
        throws(() => m.total(m.cell(["a"])), /^TypeError/);"#;
    accepts(Project::of(main), &[], caller);
}

#[test]
fn a_constructor_accepts_all_that_its_arguments_do() {
    let main = "pub type Price = Fixed Rational | Each (Dict String Rational) (List Price);
        pub type Order 'a = Order 'a {price: Price, note: Option String};
        type PriceInput = Typed String;
        pub let price (Order _ order) = order.price;
        pub let typed = Typed \"\";";
    let caller = |note| {
        format!(
            r#"import * as m from "./out.mjs";
            const each = {{ tag: "Each", _0: {{ a: 2n }}, _1: [{{ tag: "Fixed", _0: 1.5 }}] }} as const;
            const price: m.Price = m.price({{ tag: "Order", _0: 1, _1: {{ price: each, {note} }} }});
            const rate: string | undefined = price.tag === "Each" ? price._0.get("a") : price._0;
            const typed: m.PriceInput = m.typed;
            same([rate, typed.tag, m.price({{ tag: "Order", _0: 1, _1: {{ price, {note} }} }})], ["2", "Typed", price]);"#
        )
    };
    accepts(Project::of(main), &[], &caller(r#"note: { tag: "None" }"#));
    accepts(Project::of(main), &["--exports", "plain"], &caller(""));
}

#[test]
fn the_handles_of_two_builds_have_two_types() {
    let model = "pub opaque type Id = Id Nat;\npub let id n = Id n;\npub let number (Id n) = n;\n";
    let entry = |name| format!("import \"./model.lambda\" as model;\npub let {name} = model.{name};\n");
    let caller = r#"import { id } from "./one/make.mjs";
        import { number } from "./one/read.mjs";
        import { number as other } from "./two/read.mjs";
        number(id(1));
        // @ts-expect-error
        other(id(1));
        import * as first from "./first.mjs";
        import * as second from "./second.mjs";
        first.number(first.id(1));
        // @ts-expect-error
        second.number(first.id(1));"#;
    let project = Project::new().with("caller.mts", caller);
    for (folder, line_end) in [("one", "\n"), ("two", "\n"), ("elsewhere/one", "\r\n")] {
        for (name, text) in [("model", model.to_owned()), ("make", entry("id")), ("read", entry("number"))] {
            project.write(format!("{folder}/{name}.lambda"), text.replace('\n', line_end));
        }
    }
    let script =
        "lambdac build one/make.lambda one/read.lambda --out-dir one && lambdac build two/make.lambda two/read.lambda --out-dir two &&
        lambdac build one/model.lambda -o first.mjs && lambdac build one/model.lambda -o second.mjs &&
        cd elsewhere/one && lambdac build make.lambda read.lambda --out-dir .";
    project.shell(script).succeeds();
    project.tool("tsc", &[&STRICT[..], &["caller.mts"]].concat()).prints("");
    assert_eq!(project.read("one/read.d.mts"), project.read("elsewhere/one/read.d.mts"));
}

#[test]
fn comments_on_fields_and_constructors_become_jsdoc() {
    let main = "pub alias Line = {
          -- In cents (or => less].
          price: Nat,
          place: {
            -- From the left.
            x: Nat,
          },
          other: {x: Nat},
        };
        pub type Shape =
          -- No size.
          | Dot
          | Square {
              -- One side.
              -- Never 0.
              side: Nat,
            }
        -- A paint.
        and Colour =
          | Red
          -- Like grass.
          | Green;
        pub let copy (line: {price: Nat, place: {x: Nat}, other: {x: Nat}}) = [line];
        pub let scale (by: {
          -- How much.
          factor: Nat,
        }) = by.factor;";
    let project = accepts(Project::of(main), &["--exports", "plain"], "export {};");
    let expected = "export type Shape =
  | {
      /** No size. */
      tag: \"Dot\";
    }
  | {
      tag: \"Square\";
      _0: {
        /**
         * One side.
         * Never 0.
         */
        side: number;
      };
    };

/** A paint. */
export type Colour =
  | \"Red\"
  /** Like grass. */
  | \"Green\";

export type Line = {
  other: { x: number };
  place: {
    /** From the left. */
    x: number;
  };
  /** In cents (or => less]. */
  price: number;
};

export declare function copy(line: Line): Line[];

export declare function scale(by: {
  /** How much. */
  factor: number;
}): number;
";
    assert_eq!(project.read("out.d.mts"), expected);
}

/// Written out, the last type would have thousands of parts.
#[test]
fn nested_aliases_are_declared_and_described_once() {
    let aliases = (1..=12).map(|level| format!("pub alias A{level} = {{a: A{0}, b: A{0}}};\n", level - 1));
    let source = format!("pub alias A0 = Nat;\n{}pub let f (x: List A12) = x", aliases.collect::<String>());
    let project = Project::of(source);
    project.shell("ulimit -t 60; lambdac build main.lambda -o main.mjs").succeeds();
    assert!(project.read("main.d.mts").len() < 2000 && project.read("main.mjs").len() < 20_000);
}

#[test]
fn a_conversion_is_declared_as_its_outside_form() {
    let main = "pub type Chain = Chain (Result Chain Nat);
        type Chain as Result Chain Nat with {read = λlink. Ok (Chain link), write = λ(Chain link). link};
        pub opaque type Limit = Limit (Option Nat);
        type Limit as Option Nat with {read = λn. Ok (Limit n), write = λ(Limit n). n};
        pub let shown (all: {chain: Chain, limit: Limit, day: Date}) = show all";
    let caller = r#"import { shown } from "./main.mjs";
        console.log(shown({ chain: { tag: "Ok", _0: { tag: "Err", _0: 1 } }, day: "2025-08-20" }));"#;
    let project = Project::of(main).with("caller.mts", caller).with("caller.mjs", caller);
    project.lambdac(&["build", "main.lambda", "-o", "main.mjs", "--exports", "plain"]).succeeds();
    project.write("caller.mts", format!("declare const console: {{ log(text: string): void }};\n{caller}"));
    project.tool("tsc", &[&STRICT[..], &["caller.mts"]].concat()).prints("");
    project
        .node(&["caller.mjs"])
        .prints("{chain = Chain (Ok (Chain (Err 1))), day = 2025-08-20, limit = Limit None}\n");
    project.lambdac(&["build", "main.lambda", "--target", "ts-types"]).exits(1).says("Date");
}
