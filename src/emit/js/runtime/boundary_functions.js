// A function crosses the boundary in a wrapper, which converts its argument and its result at each call.

import { $convert, $convertAll, $stages } from "./boundary.js";
import { $plain, $unchanged, $unit } from "./boundary_data.js";
import { $compound, $instantiate, $share, $substitute } from "./boundary_types.js";
import { $fits, $unify, $Variable } from "./boundary_variables.js";
import { $explainOverflow, $leave, $startDepth } from "./calls.js";

/** @typedef {import("./boundary_types.js").Type} Type */
/** @typedef {(name: string, f: (...values: unknown[]) => unknown, labels: string[], describe: () => Type[]) => Function} Exporter */
/** @typedef {(f: Function, given: unknown[], convert: (outcome: unknown) => unknown, depth: unknown) => unknown} Caller What calls a callback. */

/**
 * @param {string} name
 * @param {(...values: unknown[]) => unknown} f It is also passed a depth.
 * @param {string[]} labels The names of the parameters.
 * @param {() => Type[]} describe Gives the type of each parameter, and then of the result.
 * @param {typeof $convert} finish Converts what `f` gives.
 * @returns {(...values: unknown[]) => unknown}
 */
export function $exported(name, f, labels, describe, finish = $convert) {
  const subjects = labels.map((label, index) => `${name}: argument ${index + 1} (${label})`);
  /** @type {Type[] | undefined} */
  let described;
  return (...values) => {
    const types = $instantiate((described ??= describe()));
    const converted = labels.length > 0 ? labels.map((_, index) => values[index]) : [undefined];
    $convertAll("inward", types, converted, subjects);
    try {
      return finish("outward", types[labels.length], f(...converted, $startDepth), `the result of ${name}`);
    } catch (error) {
      throw $explainOverflow(error);
    }
  };
}

/**
 * An export that takes one argument at a time, and does nothing until it has them all. An argument with a variable
 * in its type is converted along with the last one, which may be a handle that decides the variable.
 * @param {string} name @param {Function} f @param {() => Type[]} describe As for `$exported`.
 * @param {Exporter} exported Makes the function that takes all the arguments.
 */
export function $gathering(name, f, describe, exported = $exported) {
  /** @type {Type[] | undefined} */
  let described;
  /** @type {Function | undefined} */
  let call;
  /** @param {unknown[]} given @returns {(value: unknown) => unknown} */
  const after = (given) => (value) => {
    const [types, index] = [(described ??= describe()), given.length];
    if (index + 2 < types.length) {
      const subject = `${name}: argument ${index + 1} (value)`;
      return after([...given, types[index].isOpen ? value : $convert("inward", types[index], value, subject)]);
    }
    const apply = (/** @type {any[]} */ ...values) => values.slice(0, index).reduce((next, own) => next(own, 0), f)(...values.slice(index));
    const remaining = () => types.map((type, at) => (at < index && !type.isOpen ? $unchanged : type));
    call ??= exported(name, apply, new Array(index + 1).fill("value"), remaining);
    return call(...given, value);
  };
  return after([]);
}

// The parameter of the function that stands for a deferred value.
export const $noArgument = /* @__PURE__ */ $plain("Unit", "nothing", () => false);

/**
 * What a wrapper that went out stands for: the module's function `inner`, of this `type`. If `inner` is itself a
 * wrapper of a function that went out before, `earlier` is the origin of that one.
 * @typedef {{ inner: Function, type: Type, earlier: Origin | undefined }} Origin
 */

/** The origin of each wrapper that has one. @type {WeakMap<Function, Origin>} */
export const $origins = /* @__PURE__ */ (() => new globalThis.WeakMap())();

/**
 * The module's own function behind `f`, if it has the `type`. Taking that back keeps wrappers from piling up.
 * @param {Function} f @param {Type} type @returns {Function | undefined}
 */
export function $unwrapped(f, type) {
  for (let origin = $origins.get(f); origin !== undefined; origin = origin.earlier) {
    const [held] = $instantiate([origin.type]);
    // The first attempt is on copies of the variables, so that a failure decides none of them.
    const done = new Map();
    const [a, b] = [type, held].map((side) => $substitute(side, ({ hasEquality }) => new $Variable(hasEquality, false, true), done));
    if ($unify(a, b) === $fits.same && $unify(type, held) === $fits.same) return origin.inner;
  }
  return undefined;
}

/**
 * A function of JavaScript's, for the module to call.
 * @param {Function} f @param {Type} type @param {string} subject @param {Caller} call @returns {Function}
 */
export function $callback(f, type, subject, call) {
  $share(type);
  const [parameter, result] = type.parts ?? [];
  const [given, returned] = [`what ${subject} is given`, `${subject} returns a value that`];
  // A callback that should give `()` may give anything, as one declared `void` may.
  const convert = (/** @type {unknown} */ outcome) => ($substitute(result) === $unit ? undefined : $convert("inward", result, outcome, returned));
  /** @param {unknown} value @param {unknown} depth */
  const wrapper = (value, depth) =>
    $leave(depth, () => call(f, parameter === $noArgument ? [] : [$convert("outward", parameter, value, given)], convert, depth));
  const origin = $origins.get(f);
  if (origin) $origins.set(wrapper, origin);
  return wrapper;
}

/** @param {Type} parameter @param {Type} result @returns {Type} */
export function $functionOf(parameter, result) {
  return $functionType($functionOf, parameter, result, $exported, (f, given, convert) => convert(f(...given)));
}

/** @param {Function} head @param {Type} parameter @param {Type} result @param {Exporter} exported @param {Caller} call @returns {Type} */
export function $functionType(head, parameter, result, exported, call) {
  return $compound(" -> ", head, [parameter, result], () => ({
    inward(f, place) {
      if (typeof f !== "function") return place.reject("a function");
      const convert = () => $unwrapped(f, place.type) ?? $callback(f, place.type, place.describe(), call);
      return place.type.isOpen ? place.defer($stages.functions, convert) : convert();
    },
    outward(f, place) {
      const type = $substitute(place.type);
      const skipped = parameter === $noArgument ? 1 : 0;
      const wrapper = exported(place.describe(), f, ["value"].slice(skipped), () => type.parts?.slice(skipped) ?? []);
      if (!type.isPartial) $origins.set(wrapper, { inner: f, type, earlier: $origins.get(f) });
      return wrapper;
    },
    compared: null,
  }));
}
