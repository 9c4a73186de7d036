// The functions of `--async`. Each function of the module that may reach a callback has a generator twin, as
// `calls.js` describes. An asynchronous call runs those from the start, so its frames are its own, and can wait.

import { $convert, $isPromise } from "./boundary.js";
import { $exported, $functionType, $gathering } from "./boundary_functions.js";
import { $substitute } from "./boundary_types.js";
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
 * The frame that converts the result of another.
 * @param {unknown} result A frame, or already the result. @param {(outcome: unknown) => unknown} convert
 * @returns {Generator<unknown, unknown, unknown>}
 */
export function* $converting(result, convert) {
  return convert(yield result);
}

/** Whether a value of the type can be a record with a function called `then`. @param {Type} type @returns {boolean} */
export function $hasThen(type) {
  const { tagged, parts, fields } = $substitute(type);
  if (tagged && parts) return $hasThen(parts[0]);
  return fields?.some(([key, field]) => key === "then" && field.head === $asyncFunctionOf) ?? false;
}

/** @param {import("./boundary.js").Way} way @param {Type} type @param {any} result @param {string} subject @returns {unknown} */
export function $convertForPromise(way, type, result, subject) {
  const converted = $convert(way, type, result, subject);
  // A promise that came in under a type variable is the caller's own.
  if (!$isPromise(converted) || converted === result.$foreign) return converted;
  throw new TypeError(`${subject} has a function in its field \`then\`, so no promise can give it. Rename the field`);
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
    if (stack.length === 0) return $convertForPromise(way, type, result, subject);
    result = $resume(stack, result, Infinity);
  }
}

/**
 * For each function of the module, a version that gives a frame. If the function comes back as a callback of another
 * type, that runs in the loop of the caller, which can wait for it.
 * @type {WeakMap<Function, Function>}
 */
export const $framed = /* @__PURE__ */ (() => new globalThis.WeakMap())();

/**
 * `call`, with an `async` that gives a promise even if `start` throws.
 * @param {Function} call @param {Function} start @param {Function} framed @returns {Function}
 */
export function $withAsync(call, start, framed) {
  $framed.set(call, framed);
  return Object.defineProperty(call, "async", { value: async (/** @type {unknown[]} */ ...values) => start(...values) });
}

/** @type {import("./boundary_functions.js").Exporter} */
export function $asyncExported(name, f, labels, describe) {
  const onHeap = (/** @type {unknown[]} */ ...values) => f(...values.slice(0, -1), Infinity);
  /** @type {typeof $convert} */
  const inFrame = (way, type, result, subject) => new $Frame($converting(result, (outcome) => $convert(way, type, outcome, subject)));
  const [start, framed] = [$convertLater, inFrame].map((finish) => $exported(name, onHeap, labels, describe, finish));
  return $withAsync($exported(name, f, labels, describe), start, framed);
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
    const calling = (/** @type {(call: any) => any} */ version) => (/** @type {unknown} */ value) => {
      const next = take(value);
      return typeof next === "function" ? step(next) : version(next.call)(...next.values);
    };
    return $withAsync(calling((call) => call), calling((call) => call.async), calling((call) => $framed.get(call)));
  };
  return step($gathering(name, f, describe, gathered));
}

/** @param {Type} parameter @param {Type} result @returns {Type} */
export function $asyncFunctionOf(parameter, result) {
  return $functionType($asyncFunctionOf, parameter, result, $asyncExported, (f, given, convert, depth) => {
    if (depth !== Infinity) return convert(f(...given));
    const framed = $framed.get(f);
    if (framed) return new $Frame($converting(framed(...given), convert));
    const outcome = f(...given);
    // Where a record with a `then` is expected, only a real promise is waited for.
    const waits = $isPromise(outcome) && (!$hasThen(result) || outcome[globalThis.Symbol.toStringTag] === "Promise");
    return waits ? new $Frame($waiting(outcome, convert)) : convert(outcome);
  });
}
