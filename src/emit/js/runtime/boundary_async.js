// The functions of `--async`. Each function of the module that may reach a callback has a generator twin, as
// `calls.js` describes. An asynchronous call runs those from the start, so its frames are its own, and can wait.

import { $convert, $isPromise } from "./boundary.js";
import { $exported, $functionType, $gathering } from "./boundary_functions.js";
import { $Frame, $resume } from "./calls.js";

/** @typedef {import("./boundary_types.js").Type} Type */

// What a callback's frame yields. The loop of a synchronous call hands it back as it is.
export class $Wait {
  /** @param {unknown} value A promise, and after the wait its value. */
  constructor(value) {
    this.value = value;
  }
}

/**
 * The frame of a callback that has returned a promise. If nothing waits, it is the promise that is converted.
 * @param {unknown} promise @param {(outcome: unknown) => unknown} convert @returns {Generator<unknown, unknown, unknown>}
 */
export function* $waiting(promise, convert) {
  const wait = new $Wait(promise);
  yield wait;
  return convert(wait.value);
}

/**
 * Runs the frames of one call to their end, and converts the result before any other call can change it.
 * @param {import("./boundary.js").Way} way @param {Type} type @param {unknown} result A frame, or already the result.
 * @param {string} subject @returns {Promise<unknown>}
 */
export async function $convertLater(way, type, result, subject) {
  const stack = [];
  while (true) {
    if (result instanceof $Frame) stack.push(result.generator);
    else if (result instanceof $Wait) result.value = await result.value;
    if (stack.length === 0) return $convert(way, type, result, subject);
    result = $resume(stack, result, Infinity);
  }
}

/** `call`, with an `async` that gives a promise even if `start` throws. @param {Function} call @param {Function} start @returns {Function} */
export function $withAsync(call, start) {
  return Object.defineProperty(call, "async", { value: async (/** @type {unknown[]} */ ...values) => start(...values) });
}

/** @type {import("./boundary_functions.js").Exporter} */
export function $asyncExported(name, f, labels, describe) {
  const onHeap = (/** @type {unknown[]} */ ...values) => f(...values.slice(0, -1), Infinity);
  return $withAsync($exported(name, f, labels, describe), $exported(name, onHeap, labels, describe, $convertLater));
}

/** As `$gathering`. Only the call with the last argument decides whether to wait. @param {string} name @param {Function} f @param {() => Type[]} describe */
export function $asyncGathering(name, f, describe) {
  /** @type {import("./boundary_functions.js").Exporter} */
  const gathered = (...description) => {
    const call = $asyncExported(...description);
    return (/** @type {unknown[]} */ ...values) => ({ call, values });
  };
  /** @param {Function} take @returns {Function} */
  const step = (take) => {
    const calling = (/** @type {boolean} */ waits) => (/** @type {unknown} */ value) => {
      const next = take(value);
      return typeof next === "function" ? step(next) : (waits ? next.call.async : next.call)(...next.values);
    };
    return $withAsync(calling(false), calling(true));
  };
  return step($gathering(name, f, describe, gathered));
}

/** @param {Type} parameter @param {Type} result @returns {Type} */
export function $asyncFunctionOf(parameter, result) {
  return $functionType($asyncFunctionOf, parameter, result, $asyncExported, (outcome, convert, depth) =>
    depth === Infinity && $isPromise(outcome) ? new $Frame($waiting(outcome, convert)) : convert(outcome),
  );
}
