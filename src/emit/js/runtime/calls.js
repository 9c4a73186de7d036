// A function whose calls have no bound is also told how deep the stack is. Past a limit it runs its
// twin, a generator that yields at each call, and `$deep` keeps those generators on a stack in the heap.

/**
 * @param {number} arity @param {(...values: unknown[]) => unknown} f @param {unknown[]} given
 * @returns {(value: unknown, depth?: number) => unknown}
 */
export function $curry(arity, f, given = []) {
  return (value, depth) =>
    given.length + 1 < arity ? $curry(arity, f, [...given, value]) : f(...given, value, depth);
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

/**
 * @param {Generator<unknown, unknown, unknown>} generator
 * @param {number} depth `Infinity` if the caller is a generator, and so already run by this loop.
 * @returns {unknown}
 */
export function $deep(generator, depth) {
  if (depth === Infinity) return new $Frame(generator);
  const stack = [generator];
  let result;
  while (stack.length > 0) {
    /** @type {IteratorResult<unknown, unknown>} */
    const step = stack[stack.length - 1].next(result);
    if (step.done) stack.pop();
    result = step.value;
    if (result instanceof $Frame) stack.push(result.generator);
  }
  return result;
}
