//! The `problems` of a `TypeError` at the boundary, against those that `json.decode` lists.

use crate::exports::holds;

const MODULE: &str = r#"
pub type Size = Small | Large;
pub type Shape = Dot | Box Nat Float | Group (List Shape);
pub opaque type Span = Span Nat Nat;
var reads = 0;
type Span as {from: Nat, to: Nat} with {
  read = λ{from, to}. { reads <- reads + 1; if from <= to then Ok (Span from to) else Err "ends before it starts" },
  write = λ(Span from to). {from, to},
};
pub opaque type Week = Week (List Span);
type Week as List Span with {
  read = λall. { reads <- reads + 1; if length all < 3 then Ok (Week all) else Err "is too full" },
  write = λ(Week all). all,
};
pub alias Order = {
  id: String, due: Date, größe: Size, is_paid: Bool, note: Option String, pair: (Int, Float), shape: Shape, week: Week,
  lines: List {unit_price: Rational, count: Nat}, stock: Dict String (List Nat),
};
pub let take (order: Order) = order.id;
pub let decode text = result.fold (const []) id (json.decode text : Result Order _);
pub let $read_count = reads;
pub let two (a: List Nat) (b: {x: Bool}) = b.x;
pub let give (f: Nat -> List Bool) = f 1;
pub type Wide = Wide Nat Nat Nat Nat Nat Nat Nat Nat Nat Nat Nat;
pub let wide (_: Wide) = 1;
pub let count (shape: Shape) = 1;
pub let count_weeks (weeks: Set Week) = set.size weeks;
pub opaque type Cells 'a = Cells (Array 'a);
pub let cells () = Cells (array.of_list []);
pub let store x (Cells all) (times: Nat) = array.push x all;
pub let store_nat (x: Nat) (Cells all) = array.push x all;
pub let first_nat (Cells all) : Nat = array.get 0 all;
"#;

const HEAD: &str = r#"
const problems = (run) => {
  try { run(); } catch (error) { same(error.name, "TypeError"); return error.problems; }
  return [];
};
"#;

#[test]
fn wrong_data_has_the_problems_that_json_decode_finds() {
    let script = r#"
    const isPlain = process.argv[2] === "plain";
    const right = () => ({
      id: "A", due: "2025-08-20", größe: "Small", is_paid: true, note: "n", pair: [-1, 0.5],
      shape: { tag: "Group", _0: [{ tag: "Dot" }, { tag: "Box", _0: 1, _1: 2 }] }, week: [{ from: 1, to: 2 }, { from: 3, to: 3 }],
      lines: [{ unit_price: "1/3", count: 1 }, { unit_price: 2, count: 0 }], stock: { b: [1], "a b": [2], 10: [], 9: [3], "é\n": [4], "😀": [5], "\uff5e": [6] },
    });
    const wrong = [null, true, -1, 1.5, 7, "", "x", "2025-02-30", "😀".repeat(50), "\ud800", [], [1, 2, 3], {}, { tag: "Bux" }, { tga: "Dot" },
      { tag: "Box" }, { "\udc00": 1, a: 1 }, { from: 2, to: 1 }, Array(3).fill({ from: 0, to: 0 }), Array(150).fill("no")];
    let seed = 1;
    const below = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
    const places = (holder) => Object.keys(holder).flatMap((key) => [[holder, key], ...(holder[key] instanceof Object ? places(holder[key]) : [])]);
    const spoil = (order) => {
      const all = places(order), [holder, key] = all[below(all.length)], how = Array.isArray(holder) ? 3 : below(8);
      if (how === 0) holder[key.toUpperCase()] = holder[key];
      if (how === 1) holder[key.slice(1)] = holder[key];
      if (how < 3) delete holder[key];
      else holder[key] = structuredClone(wrong[below(wrong.length)]);
    };
    const messages = new Set();
    for (let round = 0; round < 4000; round++) {
      const order = right();
      for (let count = below(6); count >= 0; count--) spoil(order);
      // Exact exports have tags on these two, so their forms are not those of JSON.
      const text = JSON.stringify(isPlain ? order : { ...order, größe: "Small", note: null });
      const given = isPlain ? order : { ...order, größe: { tag: "Small" }, note: { tag: "None" } };
      const start = m.read_count(), expected = m.decode(text), middle = m.read_count();
      same(problems(() => m.take(given)), expected, text);
      same(m.read_count() - middle, middle - start, text);
      expected.forEach(({ message }) => messages.add(message));
    }
    for (const words of ["meant?", "is too full", "ends before", "a key with a lone", "one of 3", "…", "with a tag"]) {
      same([...messages].some((message) => message.includes(words)), true, words);
    }"#;
    holds(MODULE, &format!("{HEAD}{script}"));
}

#[test]
fn problems_of_several_arguments_of_callbacks_and_of_large_values() {
    let script = r#"
    refuses(() => m.two([1, true, "2"], {}), "two: argument 1 (a), at [1], must be a whole number from 0, but is true");
    same(problems(() => m.two([1, true, "2"], {})).map(({ argument, path }) => [argument, path]), [[1, "[1]"], [1, "[2]"], [2, "x"]]);
    same(problems(() => m.two(5, { x: true })), [{ message: "must be an array, but is 5", path: "" }]);
    same(problems(() => m.give(() => [1, true, 0])).map(({ path }) => path), ["[0]", "[2]"]);
    same(problems(() => m.two(Array(50000).fill(-1), {})).map(({ path }) => path), Array.from({ length: 100 }, (_, at) => `[${at}]`));

    let deep = 1;
    for (let depth = 0; depth < 20000; depth++) deep = { tag: "Group", _0: [deep, 1] };
    same(problems(() => m.count(deep)).map(({ path }) => path)[0], "._0[0]".repeat(20000).slice(1));
    const cycle = { tag: "Group" };
    cycle._0 = [cycle, cycle, 1];
    same(problems(() => m.count(cycle)).map(({ message }) => message), ["contains itself"]);

    same(problems(() => m.count_weeks(new Set([[{ from: 1 }], [], [{ from: 2, to: 1 }]]))).map(({ path }) => path), ["[0][0].to", "[2][0]"]);
    same(problems(() => m.wide({ tag: "Wide" })).map(({ path }) => path), Array.from({ length: 11 }, (_, at) => `_${at}`));
    const cells = m.cells();
    refuses(() => m.store("a", cells, -1), /argument 3/);
    m.store_nat(5, cells);
    same(m.first_nat(cells), 5);"#;
    holds(MODULE, &format!("{HEAD}{script}"));
}
