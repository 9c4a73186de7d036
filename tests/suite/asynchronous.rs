//! `build --async`: exports whose callbacks may return promises.

use crate::support::Project;

const MODULE: &str = r#"
pub type Rule 'a = Fixed 'a | Lookup (String -> 'a) | Both (Rule 'a) (Rule 'a);
pub alias Service = {name: String, ask: Nat -> Option Nat};
pub opaque type Engine = Engine (Nat -> Nat);
pub opaque type Box 'a = Box 'a;

let shared = fold (λall n. dict.set n n all) dict.empty (range 0 40);

pub let add a b = a + b;
pub let twice (f: Nat -> Nat) x = f (f x);
pub let mapped f xs = map f xs;
pub let each = map;
pub let ranked (key: String -> Nat) words = (sort_by key words, sort_with (λa b. compare (key b) (key a)) words);
pub let total (f: Nat -> Nat -> Nat) (all: Dict String Nat) = dict.fold (λsum _ n. f sum n) 0 all;
pub let replaced f text = regex.replace "a*b|a" (λgroups. f (string.join "" groups)) text;
pub let table (f: Nat -> Nat) count = dict.to_list (fold (λall n. dict.set n (f n) all) shared (range 40 count));
pub let or_else (n: Nat) $fallback = if n > 0 then n else fallback;
pub let rec apply (rule: Rule Nat) = match rule with | Fixed n -> n | Lookup f -> f "key" | Both a b -> apply a + apply b end;
pub let ask (service: Service) = option.default 0 (service.ask 1);
pub let optional (f: Unit -> {note: Option String}) = f ();
pub let tell (f: Nat -> Unit) = for [1, 2] f;
pub let lend (f: Nat -> Nat) (use: (Nat -> Nat) -> Nat) = use (λn. f n + 1);
pub let later (f: Nat -> Nat) = λn. f n + 1;
pub let engine f = Engine f;
pub let drive (Engine f) = f 1;
pub let box (n: Nat) = Box n;
let through f (Box x) = Box (f x);
pub let box_map = through;
pub let unbox (Box x) = x;
pub let rec depth (f: Nat -> Nat) n = if n == 0 then f 0 else f 1 + depth f (n - 1);
pub let divide (f: Nat -> Nat) = 1 / f 0;
pub let logger (f: Nat -> Unit) = {log = λn. f n};
pub let visit xs f = for xs f;
pub opaque type Sink 'a = Sink ('a -> Unit);
pub let sink f = Sink f;
pub let pour (xs: List Nat) (Sink f) = for xs f;
pub let use_rule (fetch: Unit -> {then: Nat -> Nat}) = (fetch ()).then 1;
pub let rule (limit: Unit -> Nat) = let n = limit () in {then = λ(x: Nat). x + n};
pub let use_optional (fetch: Unit -> Option {then: Nat -> Nat}) = option.default 0 (option.map (λrule. rule.then 1) (fetch ()));
pub let next_step (fetch: Unit -> {then: String}) = (fetch ()).then;
pub let scored (f: Nat -> Nat) r = {r with score = f r.score};
pub type Taker 'a = Taker ('a -> Nat);
pub let taker (n: Nat) : Taker (Nat -> Nat) = Taker (λf. f n);
pub let source (n: Nat) = {each = λ(f: Nat -> Nat). f n};
pub let service = {each = λ(f: Nat -> Nat). f 1};
pub let class (f: Nat -> Nat) = f 0;

var count = 0;
pub let counted (f: Nat -> Nat) = { var own = 0; for [1, 2, 3] λn. { own <- own + f n; count <- count + 1 }; (own, count) };
var kept : Nat -> Nat = id;
pub let keep f = kept <- f;
pub let rec use_kept n = if n == 0 then kept 0 else 1 + use_kept (n - 1);
"#;

const HEAD: &str =
    "import { deepStrictEqual as same, rejects, throws } from 'node:assert'; import * as m from './out.mjs';
    const slow = (f) => async (...values) => { await new Promise(setImmediate); return f(...values); };
    const next = slow((n) => n + 1), isPlain = process.argv[2] === '--exports=plain';";

/// Runs assertions about `m`, the module, however it was built.
fn call(assertions: &str) {
    let project = Project::of(MODULE).with("use.mjs", format!("{HEAD}\n{assertions}\nconsole.log('done');"));
    for flag in ["--no-stack-safe", "--no-optimize", "--exports=plain"] {
        project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--async", flag]).succeeds();
        project.node(&["use.mjs", flag]).prints("done\n");
    }
}

#[test]
fn any_callback_may_wait() {
    call(
        r#"
        same([m.add.async, m.unbox.async, m.twice((n) => n * 2, 1)], [undefined, undefined, 4]);
        same([await m.twice.async(next, 1), await m.twice.async((n) => n * 2, 1), await m.class.async(next)], [3, 4, 1]);
        same(await m.twice.async((n) => ({ then: (resolve) => resolve(n + 2) }), 1), 5);
        same(await m.mapped.async(slow((x) => [x]), ["a", null]), [["a"], [null]]);
        same(await (await m.each.async(next)).async([1, 2]), [2, 3]);
        same(await m.ranked.async(slow((word) => word.length), ["bb", "ccc", "a"]), [["a", "bb", "ccc"], ["ccc", "bb", "a"]]);
        same(await m.total.async(slow((sum) => slow((n) => sum * 10 + n)), { b: 2, a: 1 }), 12);
        same([await m.or_else.async(0, slow(() => 7)), await m.or_else.async(1, () => fail())], [7, 1]);
        same(await m.apply.async({ tag: "Both", _0: { tag: "Fixed", _0: 1 }, _1: { tag: "Lookup", _0: slow((key) => key.length) } }), 4);
        same(await m.ask.async({ name: "", ask: slow(() => (isPlain ? 5 : { tag: "Some", _0: 5 })) }), 5);
        const told = [];
        same([await m.tell.async(slow((n) => told.push(n))), told], [undefined, [1, 2]]);
        same(await m.lend.async(next, (given) => given.async(1)), 3);
        same([await (await m.source.async(4)).each.async(next), await m.service.each.async(next)], [5, 2]);
        same(await (await m.taker.async(2))._0.async(next), 3);
        same([await (await m.later.async(next)).async(1), await m.drive.async(m.engine(next))], [3, 2]);
        same([m.unbox(await (await m.box_map.async(next)).async(m.box(1))), m.unbox(m.box_map((n) => n * 3)(m.box(2)))], [2, 6]);
        same(await m.twice.async(await m.later.async(next), 0), 4);
        same(await m.twice.async((n) => m.twice.async(next, n), 0), 4);
        same([await m.depth.async(async (n) => n, 100000), m.depth((n) => n, 100000)], [100000, 100000]);"#,
    );
}

#[test]
fn a_function_of_the_module_waits_when_it_comes_back_at_another_type() {
    call(
        r#"
        const told = [], tell = slow((n) => told.push(n)), own = new Error("offline");
        await m.visit.async([1, 2, 3], (await m.logger.async(tell)).log);
        same(told, [1, 2, 3]);
        await m.pour.async([4, 5], m.sink(tell));
        same(told, [1, 2, 3, 4, 5]);
        same(await m.mapped.async(await m.later.async(next), [1, 2]), [3, 4]);
        same(await m.mapped.async(await m.each.async(next), [[1], [2]]), [[2], [3]]);
        await rejects(m.visit.async([1], (await m.logger.async(() => Promise.reject(own))).log), (error) => error === own);"#,
    );
}

#[test]
fn a_record_with_a_function_called_then_is_no_promise() {
    call(
        r#"
        same([await m.use_rule.async(() => ({ then: (n) => n + 6 })), m.rule(() => 1).then(2)], [7, 3]);
        const own = { then: (n) => n + 1 };
        same(await m.use_optional.async(() => (isPlain ? own : { tag: "Some", _0: own })), 2);
        same(await m.next_step.async(() => ({ then: (resolve) => resolve({ then: "go" }) })), "go");
        await rejects(m.scored.async(next, { score: 1, then() {} }), /has a function in its field `then`/);
        await rejects(m.rule.async(() => 1), { name: "TypeError", message: /result of rule has a function in its field `then`/ });"#,
    );
}

#[test]
fn calls_that_overlap_share_only_the_variables_of_the_module() {
    call(
        r#"
        same(await Promise.all([m.counted.async(next), m.counted.async(slow((n) => n * 10))]), [[9, 5], [60, 6]]);
        const texts = ["aaa ab a", "b aab aa", "aaaa", "xaxb"], mark = (text) => `<${text}>`;
        same(await Promise.all(texts.map((text) => m.replaced.async(slow(mark), text))), texts.map((text) => text.replace(/a*b|a/g, mark)));
        const entries = (step) => Array.from({ length: 200 }, (_, n) => [n, n < 40 ? n : n * step]);
        same(await Promise.all([2, 3, 4].map((step) => m.table.async(slow((n) => n * step), 200))), [2, 3, 4].map(entries));
        same(await Promise.all([m.depth.async(async (n) => n, 30000), m.depth.async(async (n) => m.depth(() => n, 2), 20000)]), [30000, 60000]);"#,
    );
}

#[test]
fn errors_reject_and_a_synchronous_call_refuses_a_promise() {
    call(
        r#"
        const own = new Error("offline"), isOwn = (error) => error === own, namesFlag = { name: "TypeError", message: /is a promise.*--async/ };
        await rejects(m.twice.async(() => Promise.reject(own), 1), isOwn);
        await rejects(m.twice.async(() => { throw own; }, 1), isOwn);
        await rejects(m.twice.async(next, -1), { name: "TypeError", message: /^twice: argument 2 \(x\) must be/ });
        await rejects(m.box_map.async(next).then((rest) => rest.async(1)), /must be a handle/);
        await rejects(m.twice.async(slow(() => "1"), 1), { problems: [{ message: 'must be a whole number from 0, but is "1"', path: "" }] });
        await rejects(m.divide.async(slow(() => 0)), { message: /^main.lambda:\d+:\d+: division by zero$/ });
        throws(() => m.twice(next, 1), namesFlag);
        const made = await m.later.async(next);
        throws(() => made(1), namesFlag);
        await m.keep.async(next);
        for (const depth of [0, 100000]) {
          throws(() => m.use_kept(depth), namesFlag);
          await rejects(m.twice.async(() => m.use_kept(depth), 1), namesFlag);
        }
        same(await m.twice.async(next, 1), 3);"#,
    );
}

#[test]
fn without_the_flag_there_is_no_twin_and_a_promise_names_the_flag() {
    let script = "same(m.twice.async, undefined);
        for (const run of [() => m.twice(next, 1), () => m.ask({ name: '', ask: next }), () => m.optional(next)]) throws(run, /is a promise.*--async/);
        const promise = next(1);
        same([m.mapped(() => promise, [1])[0] === promise, m.tell(next)], [true, undefined]);";
    let project = Project::of(MODULE).with("use.mjs", format!("{HEAD}\n{script}"));
    for exports in ["exact", "plain"] {
        project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--exports", exports]).succeeds();
        project.node(&["use.mjs"]).prints("");
        assert!(!project.read("out.mjs").contains("await ") && !project.read("out.d.mts").contains("async"));
    }
}

#[test]
fn entries_wait_in_the_code_that_they_share() {
    let entry = |name| format!("import \"./main.lambda\" as main; pub let {name} f = main.counted f;");
    let app = "import { a } from './out/a.mjs'; import { b } from './out/b.mjs';
        console.log(String(await Promise.all([a.async(async (n) => n), b.async(async () => 1)])));";
    let project = Project::of(MODULE).with("a.lambda", entry("a")).with("b.lambda", entry("b")).with("app.mjs", app);
    project.shell("lambdac build a.lambda b.lambda --out-dir out --async && node app.mjs").prints("6,5,3,6\n");
}

#[test]
fn a_bundler_drops_the_twins_that_are_not_used() {
    let project = Project::of(MODULE).with("page.mjs", "import { add } from './out.mjs'; console.log(add(1, 2))");
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--async"]).succeeds();
    let bundle = project.tool("esbuild", &["--bundle", "--log-level=warning", "page.mjs"]).succeeds().stdout;
    for name in ["twice$deep", "$convertLater", "$Wait"] {
        assert!(project.read("out.mjs").contains(name) && !bundle.contains(name), "{name}");
    }
}

#[test]
fn the_declarations_accept_promises_only_in_the_twins() {
    let caller = r#"
        import * as m from "./out.mjs";
        const next = async (n: number) => n + 1;
        const rule: m.RuleAsyncInput<number> = { tag: "Both", _0: { tag: "Fixed", _0: 1 }, _1: { tag: "Lookup", _0: async (key) => key.length } };
        const numbers: number[] = [
          await m.twice.async(next, 1), await m.twice.async((n) => n, 1), await m.class.async(next), await m.apply.async(rule),
          await m.total.async(async (sum) => async (n) => sum + n, {}), await m.or_else.async(0, async () => 1),
          await m.ask.async({ name: "", ask: async () => undefined }), await m.lend.async(next, (given) => given.async(1)),
          await (await m.later.async(next)).async(1), await m.drive.async(await m.engine.async(next)),
          ...(await m.mapped.async(async (word: string) => word.length, ["a"])), ...(await (await m.each.async(next)).async([1])),
          m.unbox(await (await m.box_map.async(next)).async(m.box(1))), m.twice(await m.later.async(next), 1),
          await (await m.source.async(4)).each.async(next), await m.service.each.async(next),
        ];
        const done: Promise<void> = m.tell.async(async (n) => numbers.push(n));
        // @ts-expect-error
        m.twice(next, 1);
        // @ts-expect-error
        m.apply(rule);
        // @ts-expect-error
        m.twice.async(async () => "1", 1);
        // @ts-expect-error
        m.add.async(1, 2);
        export { done };
    "#;
    let project = Project::of(MODULE).with("caller.mts", caller);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs", "--async", "--exports=plain"]).succeeds();
    let flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", "caller.mts"];
    project.tool("tsc", &flags).prints("");
}
