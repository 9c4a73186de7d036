// The machine. A state is an interface whose member `next` is the state after it. `tsc` works out
// a member only when it is asked for, so a program of any length runs at a constant depth.
//
// `K` is always a continuation: an interface that, joined with a `$Given`, is a state. `S` is always
// the store: `[cells, the next free address, the printed text]`.
//
// Two rules keep `tsc` from recursing through data. A tuple that is written in an alias and mentions
// one is lazy, so aliases name each part with `infer` before they build a value. And `extends` walks
// all of an object unless the other side is a primitive or the very same type, so a state or a value
// is matched only against a primitive, or against a pattern that it fits with an `infer` for each part.

/** What a continuation is joined with. It comes first, where `extends` finds it without a search. */
interface $Given<Value, S> {
  value: Value;
  store: S;
}

/** What a function is joined with. */
interface $Called<Argument, K, S> {
  argument: Argument;
  continuation: K;
  store: S;
}

/** A state that goes nowhere. */
interface $Halt<Result> {
  next: this;
  result: Result;
}

type $Fail<Message, S> = $Halt<["failed", Message, S]>;

/** The last continuation. */
interface $Finish {
  next: this extends $Given<infer Value, infer S> ? $Halt<["finished", Value, S]> : never;
}

/** Applies the function that it is given to a list of arguments. */
interface $ApplyTo<Arguments, K> {
  next: this extends $Given<infer Callee, infer S>
    ? Arguments extends [infer _Label, infer First, infer Rest]
      ? $Called<First, Rest extends "[]" ? K : $ApplyTo<Rest, K>, S> & Callee
      : $Given<Callee, S> & K
    : never;
}

type $Next<State> = State["next" & keyof State];

/**
 * Up to 1,000 steps, five at a time. No state is 0, but asking makes `tsc` note that its new parts
 * are not generic. Otherwise it finds that out later, by recursion through the whole stack.
 */
type $Batch<State, Round = "0"> =
  State extends 0 ? never
  : "result" extends keyof State ? State
  : Round extends "002" ? State
  : $Batch<$Next<$Next<$Next<$Next<$Next<State>>>>>, $Add<Round, "1">>;

/** The result of a state. Each batch has a tail-recursion limit of its own. */
type $Run<State, Batches = "0"> =
  "result" extends keyof State ? State["result" & keyof State]
  : Batches extends $MostBatches ? ["exhausted", 0, 0]
  : $Run<$Batch<State>, $Add<Batches, "1">>;

// The cells are a binary tree of `[value, left, right]`, and an address is the way to a node.

type $Load<Cells, Address> =
  Cells extends [infer Value, infer Left, infer Right]
    ? Address extends `${infer Turn}${infer Rest}` ? $Load<Turn extends "<" ? Left : Right, Rest> : Value
    : never;

type $Save<Cells, Address, Value> =
  (Cells extends 0 ? [0, 0, 0] : Cells) extends [infer Here, infer Left, infer Right]
    ? Address extends `${infer Turn}${infer Rest}`
      ? $Save<Turn extends "<" ? Left : Right, Rest, Value> extends infer Changed
        ? Turn extends "<" ? [Here, Changed, Right] : [Here, Left, Changed]
        : never
      : [Value, Left, Right]
    : never;

type $After<Address> =
  Address extends `<${infer Rest}` ? `>${Rest}` : Address extends `>${infer Rest}` ? `<${$After<Rest>}` : "<";

type $FreeAddress<S> = S extends [infer _Cells, infer Free, infer _Printed] ? Free : never;

type $Read<S, Address> = S extends [infer Cells, infer _Free, infer _Printed] ? $Load<Cells, Address> : never;

/** Writing to the free address allocates it. */
type $Write<S, Address, Value> =
  S extends [infer Cells, infer Free, infer Printed]
    ? $Save<Cells, Address, Value> extends infer Changed
      ? (Address extends Free ? $After<Free> : Free) extends infer Next ? [Changed, Next, Printed] : never
      : never
    : never;

type $Print<S, Line> =
  S extends [infer Cells, infer Free, infer Printed extends string]
    ? [Cells, Free, `${Printed}${$Bare<Line>}\n`]
    : never;
