// A function whose calls have no bound is also told how deep the stack is, in slots. Past 25,000 it runs its
// twin, a generator that yields at each call, and `$deep` keeps those generators on a stack in the heap.
//
// Generators are slow, so a twin calls the ordinary functions, which count on from `$base`. If they pass the limit again,
// another `$deep` starts on top of them, with half the room of the one before. So all of them together take at most twice the
// limit. One that has no room left has the base `Infinity`, at which every function hands over at once.
//
// A function that was reached from a twin by tail calls alone needs no new `$deep`. It returns its twin as a `$Frame`,
// which clears those calls off the stack.

/**
 * @param {number} arity @param {(...values: unknown[]) => unknown} f @param {unknown[]} given
 * @returns {(value: unknown, depth: number, isTail?: boolean) => unknown}
 */
export function $curry(arity, f, given = []) {
  return (value, depth, isTail) =>
    given.length + 1 < arity ? $curry(arity, f, [...given, value]) : f(...given, value, depth + 24, isTail);
}

/** @param {unknown} error @returns {unknown} */
export function $explainOverflow(error) {
  const overflow = /^(RangeError: Maximum call stack|InternalError: too much recursion)/;
  if (!(error instanceof Error) || !overflow.test(String(error))) return error;
  const advice = "The program recursed too deeply. If it was built with `--no-stack-safe`, leave that out";
  return new RangeError(advice, { cause: error });
}

export class $Frame {
  /** @param {Generator<unknown, unknown, unknown>} generator */
  constructor(generator) {
    this.generator = generator;
  }
}

/** The depth from which the twin that is running counts. The stack below it has at most twice as many slots. */
export let $base = 0;

/** The depth at which an export starts. It is 0 unless the host has called the export from inside a callback. */
export let $startDepth = 0;

/**
 * Runs a callback of the host's. If that calls an export, the count of the stack goes on from here.
 * @param {unknown} depth @param {() => unknown} callback @returns {unknown}
 */
export function $leave(depth, callback) {
  const outer = $startDepth;
  // The host's own frames get 500 slots. `Infinity` will not do, since an export cannot return a `$Frame`.
  $startDepth = typeof depth === "number" ? Math.min(depth + 500, 2 * 25000) : 0;
  try {
    return callback();
  } finally {
    $startDepth = outer;
  }
}

/**
 * The depth for a twin's recursive call. A recursion that has come so far may go on for long, so it
 * leaves the last of the room to the other functions that it calls.
 * @param {number} depth @returns {number}
 */
export function $recurring(depth) {
  return depth < 20000 ? depth : Infinity;
}

/**
 * Runs the last of the generators until it yields or returns, and gives that value.
 * @param {Generator<unknown, unknown, unknown>[]} stack @param {unknown} result What its last call gave.
 * @param {number} base @returns {unknown}
 */
export function $resume(stack, result, base) {
  const outer = $base;
  $base = base;
  try {
    const step = stack[stack.length - 1].next(result);
    if (step.done) stack.pop();
    return step.value;
  } finally {
    $base = outer;
  }
}

/**
 * @param {Generator<unknown, unknown, unknown>} generator @param {number} depth
 * @param {boolean} [isTail] Whether the result goes straight to a loop like this one, as it also does at the depth `Infinity`.
 * @returns {unknown}
 */
export function $deep(generator, depth, isTail) {
  if (isTail || depth === Infinity) return new $Frame(generator);
  // This function, `$resume` and `next` take fewer than 100 slots. Less room than 500 would be of no use.
  const used = $base + depth + 100;
  const base = used < 2 * (25000 - 500) ? used >> 1 : Infinity;
  const stack = [generator];
  let result;
  while (stack.length > 0) {
    result = $resume(stack, result, base);
    if (result instanceof $Frame) stack.push(result.generator);
  }
  return result;
}
