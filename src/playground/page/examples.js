// The programs in the menu, each with the pane that shows it best. The page opens on the first.

/** @type {(import("./link.js").State & { title: string })[]} */
export const EXAMPLES = [
  {
    title: "A first look",
    pane: "steps",
    options: [],
    source: `-- Edit this program, and the panes follow.

let twice f x = f (f x);

twice (λn. n * 3) 2;

-- The calculus as textbooks write it.
(λa: Nat → succ succ a) 0;
`,
  },
  {
    title: "A typing derivation",
    pane: "derivation",
    options: [],
    source: `-- Each judgement follows from those above it.
(λa: Nat → succ a) 0;

λf. λx. f x;

-- A let gives its name a general type.
let i = λx. x in i 1;
`,
  },
  {
    title: "Church numerals",
    pane: "normal",
    options: ["decode"],
    source: `-- A number is how many times a function is applied.
let two f x = f (f x);
let three f x = f (f (f x));

let plus m n f x = m f (n f x);
let times m n f = m (n f);
let power m n = n m;

plus two three;
times two three;
power two three;
`,
  },
  {
    title: "The Y combinator",
    pane: "normal",
    options: ["untyped"],
    source: `-- Recursion from nothing. Y has no type, so Untyped is on.
let Y = λf. (λx. f (x x)) (λx. f (x x));

let factorial = Y λself n.
  if iszero n then 1 else n * self (pred n);

factorial 20;
`,
  },
  {
    title: "The order of evaluation",
    pane: "steps",
    options: ["untyped", "normalOrder"],
    source: `-- Normal order drops an argument that is never used.
-- Turn it off, and call by value never finishes.
(λx. λy. y) ((λx. x x) (λx. x x));

-- A bound name changes only to avoid capture.
(λx. λy. x y) y;
`,
  },
  {
    title: "Trees and records",
    pane: "result",
    options: [],
    source: `type Tree 'a = Leaf | Node (Tree 'a) 'a (Tree 'a);

let rec insert tree x =
  match tree with
  | Leaf -> Node Leaf x Leaf
  | Node left y right if x < y -> Node (insert left x) y right
  | Node left y right -> Node left y (insert right x)
  end;

fold insert Leaf [2, 3, 1];

let total items = items |> map (λitem. item.price * item.count) |> sum;

total [{price = 3, count = 2}, {price = 10, count = 1}];
`,
  },
  {
    title: "From lambda to JavaScript",
    pane: "javascript",
    options: [],
    source: `-- A tail call becomes a loop, and numbers never overflow.
let rec fibonacci n a b =
  if n == 0 then a else fibonacci (n - 1) b (a + b);

fibonacci 100 0 1;
`,
  },
  {
    title: "A type error",
    pane: "types",
    options: [],
    source: `-- Choose the problem below to jump to it.
let describe n =
  if n > 9 then "large" else n;

describe 3;
`,
  },
];
