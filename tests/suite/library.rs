//! The library's own tests, its scale, and its types at the boundary.

use crate::support::{Project, checked};

#[test]
fn its_tests_pass_on_both_targets() {
    let project = Project::new().with_copy_of("tests/library");
    project.lambdac(&["test"]).succeeds().says(" 0 failed");
    project.lambdac(&["test", "--target", "js"]).succeeds().says(" 0 failed");
}

/// The cap on steps tells `n log n` from quadratic.
#[track_caller]
fn scales(source: &str, expected: &str) {
    let (project, expected) = (Project::of(source), format!("{expected}\n"));
    project.lambdac(&["run", "main.lambda", "--max-steps", "300000000"]).prints(&expected);
    project.under_node("main.lambda", &[]).prints(&expected);
}

#[test]
fn lists_and_arrays_of_five_million() {
    scales(
        "let xs = range 0 5_000_000; let all_of f = length (f xs);
         let a = array.of_list xs; for xs λi. array.set i (i + 1) a;
         (map all_of [filter_map Some, take_while (const true), compose fst (partition (const true))],
          length (fst (unzip (enumerate xs))), last xs, count (const true) (repeat 5_000_000 ()),
          option.map length (option.all (map Some xs)), result.map length (result.all (map Ok xs)),
          last (array.to_list (array.copy a)))",
        "([5000000, 5000000, 5000000], 5000000, Some 4999999, 5000000, Some 5000000, Ok 5000000, Some 5000000)",
    );
}

#[test]
fn searching_a_list_of_a_million() {
    scales(
        "let xs = range 0 1_000_000;
         (maximum xs, min_by (λn. 0 - to_int n) xs, index_of 999_999 xs, length (fst (span (const true) xs)))",
        "(Some 999999, Some 999999, Some 999999, 1000000)",
    );
}

#[test]
fn no_order_of_keys_makes_a_dictionary_slow() {
    scales(
        "let n = 100_000; let xs = range 0 n;
         let zigzag i = if i % 2 == 0 then i / 2 else n - 1 - i / 2;
         let drained keys = set.size (fold (flip set.remove) (set.of_list keys) (drop 1 keys));
         (map drained [xs, reverse xs, map zigzag xs], drained (map (λi. Some i) xs), length (unique xs))",
        "([1, 1, 1], 1, 100000)",
    );
}

/// The first two kinds of key differ only where a hash does not look.
#[test]
fn no_hashes_of_keys_make_a_dictionary_slow() {
    scales(
        "let xs = range 0 100_000; let kept keys = let all = set.of_list keys in count (flip set.has all) keys;
         (kept (map (λi. to_float i / 1e18) xs), kept (map (λi. (0, pow 2 60 * i)) xs), kept (map (λi. i * 8) xs))",
        "(100000, 100000, 100000)",
    );
}

#[test]
fn taking_a_string_apart_is_not_quadratic() {
    scales(
        r#"let text = string.repeat 200_000 "é😀,";
           let rec fields found rest =
             match string.index_of "," rest with
             | Some at -> fields (found + 1) (string.slice (at + 1) (string.length rest) rest)
             | None -> found
             end;
           (count (λi. string.slice i (i + 1) text == "😀") (range 0 (string.length text)), fields 0 text)"#,
        "(200000, 200000)",
    );
}

#[test]
fn a_huge_array_is_refused() {
    for size in ["1_000_000_000", "(pow 2 64)"] {
        Project::new().lambdac(&["run", "-e", &format!("array.make {size} 0")]).exits(3).says("E0705");
    }
}

#[test]
fn what_is_not_used_is_not_built() {
    let code = |source| checked(source).build(&Default::default()).unwrap().code;
    let plain = code("let set = 1; let array = [set]; (array, compare array [])");
    assert!(["dict.", "$isArray", "$Entries"].iter().all(|trace| !plain.contains(trace)), "{plain}");
    assert_eq!(code("let helper n = n * 0.5;\n1;\ntest \"t\" { assert (helper 2 == 1); print dict.empty }"), code("1"));
}

const MODULE: &str = r#"
pub opaque type Email = Email String;
pub opaque type Token = Token String;
pub opaque type Stack 'a = Stack (List 'a);
pub let email text = Email text;
pub let text (Email inside) = inside;
pub let token () = Token "t";
pub let stack xs = Stack xs;
pub let total (Stack xs : Stack (List Nat)) = sum (concat xs);
pub let counts (words: List String) = dict.map (λ_ same. length same) (group_by id words);
pub let lookup key (prices: Dict String Nat) = dict.get key prices;
pub let grid (cells: Dict (Int, Option Nat) (Set Nat)) = (cells, dict.get (-1, None) cells);
pub let distinct (pairs: List (Nat, 'a)) = dict.size (dict.of_list pairs);
pub let common a b = set.intersection a b;
pub let grown (a: Array Nat) = { array.push 1 a; a };
"#;

#[test]
fn collections_and_handles_cross_the_boundary() {
    let caller = r#"
        import { deepStrictEqual as same, throws } from "node:assert";
        import * as m from "./out.mjs";
        same([...m.counts(["b", "__proto__", "b"])], [["__proto__", 1], ["b", 2]]);
        for (const prices of [{ a: 1n, z: 2 }, new Map([["z", 2], ["a", 1]])]) same(m.lookup("a", prices), { tag: "Some", _0: 1 });
        const [none, some] = [{ tag: "None" }, { tag: "Some", _0: 0 }];
        const [cells, found] = m.grid(new Map([[[-1, some], new Set()], [[-1, none], new Set([1])], [[-1n, none], new Set([3, 2, 2n])]]));
        same([[...cells], [...found._0]], [[[[-1, none], new Set([2, 3])], [[-1, some], new Set()]], [2, 3]]);
        same([...m.common(new Set([2.5, -1, 7]), new Set([7, 2.5]))], [2.5, 7]);
        const { proxy, revoke } = Proxy.revocable({}, {});
        revoke();
        same(m.distinct(Array.from({ length: 99 }, (_, n) => [n % 5, n < 50 ? n : proxy])), 5);
        const own = [5];
        same([m.grown(own), own], [[5, 1], [5]]);
        throws(() => m.lookup("a", [["a", 1]]), /must be an object, but is an array/);
        throws(() => m.lookup("a", new Set()), /must be a Map or a plain object/);
        throws(() => m.lookup("a", { a: "1" }), /argument 2 \(prices\), at \.a, must be a whole number/);
        throws(() => m.common([1], new Set()), /must be a Set/);

        const handle = m.email("a@b");
        same([m.text(handle), Object.keys(handle), Object.isFrozen(handle)], ["a@b", [], true]);
        for (const forged of [{ tag: "Email", _0: "x" }, { ...handle }, Object.create(handle), m.token(), "a@b", null]) {
            throws(() => m.text(forged), /must be a handle of the type Email/);
        }
        same(m.total(m.stack([[1, 2], [3]])), 6);
        throws(() => m.total(m.stack(["one"])), TypeError);
        console.log("done");
    "#;
    let typed = r#"
        import { type Email, type Nat, type Stack, counts, email, grown, lookup, stack, text, token } from "./out.mjs";
        const tally: Map<string, Nat> = counts(["a"]);
        const [address, pile]: [Email, Stack<string>] = [email("a@b"), stack(["x"])];
        export const all = [lookup("a", tally), lookup("a", { a: 1 }), text(address), pile, grown([1] as const).push(2)];
        // @ts-expect-error
        text(token());
        // @ts-expect-error
        text({ tag: "Email", _0: "x" });
    "#;
    let project = Project::of(MODULE).with("caller.mjs", caller).with("typed.mts", typed);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.node(&["caller.mjs"]).prints("done\n");
    project.tool("tsc", &["--strict", "--noEmit", "--module", "nodenext", "--lib", "es2022", "typed.mts"]).prints("");
}

#[test]
fn a_handle_keeps_its_value_and_loses_no_store() {
    let module = "pub opaque type Cells 'a = Cells (Array 'a);
        pub let make (n : Nat) = Cells (array.make n [(0, \"\")]);
        pub let push (x : List (Nat, String)) (Cells cells) = array.push x cells;
        pub let size (Cells cells : Cells (List (Nat, String))) = array.length cells;
        pub let push_any x (Cells cells) = array.push x cells;";
    let caller = r#"
        import { make, push, push_any, size } from "./out.mjs";
        const cells = make(1);
        push([], cells);
        push([[1, "a"]], cells);
        push_any([], cells);
        console.log(size(cells));"#;
    let project = Project::of(module).with("caller.mjs", caller);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.node(&["caller.mjs"]).prints("4\n");
}

#[test]
fn a_generic_function_reaches_the_arrays_behind_a_handle() {
    let module = "pub opaque type Log 'a = Log Nat (Array Nat) 'a;
        pub let make (n : Nat) = Log (pow 10 n) (array.make 0 0) \"x\";
        pub let grow (Log _ entries x) = { array.push 1 entries; (array.length entries, x) };
        pub opaque type Lazy 'a = Lazy (Unit -> Array 'a);
        pub let lazy (n : Nat) = { let a = array.make n 0; Lazy (λ(). a) };
        pub let push x (Lazy f) = { array.push x (f ()); array.length (f ()) };";
    let caller = "import * as m from './out.mjs';
        const log = m.make(20);
        console.log(m.grow(log), m.grow(log));
        const lazy = m.lazy(1);
        console.log(m.push(1, lazy), m.push(1, lazy));";
    let project = Project::of(module).with("caller.mjs", caller);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--exports", "plain"]).succeeds();
    project.node(&["caller.mjs"]).prints("[ 1, 'x' ] [ 2, 'x' ]\n2 3\n");
}

#[test]
fn stop_says_its_message_alone_unless_it_is_caught() {
    let project = Project::of("print 1; io.stop \"no: 100%s\"; print 2");
    for ended in [project.lambdac(&["run", "main.lambda"]), project.under_node("main.lambda", &[])] {
        assert_eq!((ended.status, &*ended.stdout, &*ended.stderr), (Some(3), "1\n", "no: 100%s\n"));
    }
    project.write("caller.mjs", "await import('./out.mjs').catch((error) => console.log(error.message)); null.x");
    assert_eq!(project.node(&["caller.mjs"]).exits(1).says("TypeError").stdout, "1\nmain.lambda:1:10: no: 100%s\n");
    let alike = "await import('./out.mjs').catch((error) => { throw new RangeError(error.message); })";
    project.write("caller.mjs", alike);
    project.node(&["caller.mjs"]).exits(1).says("RangeError");
    for catching in ["process.on('uncaughtException', caught)", "process.setUncaughtExceptionCaptureCallback(caught)"] {
        let host = format!("const caught = () => console.log('caught'); {catching}; await import('./out.mjs')");
        project.write("caller.mjs", host);
        assert_eq!(project.node(&["caller.mjs"]).stdout, "1\ncaught\n");
    }
    project.write("main.lambda", "type T = WeakMap; print WeakMap; io.stop (string.repeat 3000000 \"x\")");
    assert_eq!(project.under_node("main.lambda", &[]).exits(3).stderr.len(), 3_000_001);
    project.write("main.lambda", "test \"a\" { io.stop \"no\" }; test \"b\" { () };");
    for target in [&["test"][..], &["test", "--target", "js"]] {
        project.lambdac(target).says("1 passed").says("1 failed");
    }
}

#[test]
fn a_failed_assertion_writes_out_only_the_start_of_a_huge_value() {
    let project = Project::of(
        "type T = L | N T T; let rec tree n = if n == 0 then L else { let t = tree (n - 1); N t t }; assert (tree 60 == L)",
    );
    project.lambdac(&["run", "main.lambda"]).exits(3).says("left:  N (N (N");
    project.under_node("main.lambda", &[]).exits(1).says("left:  N (N (N");
}

#[test]
fn types_refuse_collections_where_they_are_used() {
    for source in ["1;\nunique [1]", "1;\narray.make 1 0", "1;\npub let f (s: Set Nat) = 1", "1;\nstring.codes \"a\""] {
        Project::of(source)
            .lambdac(&["build", "main.lambda", "--target", "ts-types"])
            .exits(1)
            .says("E0602")
            .says("main.lambda:2:");
    }
}
