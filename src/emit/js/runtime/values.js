// A list is `null` or `{ $head, $tail }`, a tuple an array, a record a plain object, and a
// constructor `{ $: "Name", _0, _1 }`. A field that JavaScript has named with a `$` gets a second.
// Values can be millions deep, so nothing here recurses far. Those that JavaScript passes under a type
// variable need not have one shape, and are compared all the same.

import { $compareStrings } from "./strings.js";

/** @typedef {{ $head: unknown, $tail: List } | null} List */

/**
 * How a module orders values. It has the position of each constructor in its declaration, and two more fields:
 * `$dicts`, if the module has dictionaries, with `$isDict` as `has` and `$pairEntries` as `pair`;
 * and `$isMixed`, if JavaScript can pass it values of different shapes under one type variable.
 * @typedef {Record<string, any>} Order
 */

/** @param {unknown[]} elements @returns {List} */
export function $list(elements) {
  /** @type {List} */
  let list = null;
  for (let index = elements.length - 1; index >= 0; index--) {
    list = { $head: elements[index], $tail: list };
  }
  return list;
}

/**
 * @param {any} left @param {any} right
 * @param {(a: any, b: any) => boolean | undefined} [equalDicts] `$equalDicts`, if the module has dictionaries.
 * @returns {boolean}
 */
export function $equal(left, right, equalDicts) {
  if (left === right || typeof left !== "object") return left === right || Object.is(left, right);
  /** @type {any[]} */
  const pending = [];
  for (let a = left, b = right; ; b = pending.pop(), a = pending.pop()) {
    if (typeof b !== "object" || a === null || b === null) return false;
    const isEqual = a.$isRope ? a.length === b.length && a.compare(b) === 0 : equalDicts?.(a, b);
    if (isEqual !== undefined) {
      if (!isEqual) return false;
    } else if (Array.isArray(a)) {
      if (!Array.isArray(b) || a.length !== b.length) return false;
      for (let index = 0; index < a.length; index++) if (!$mayEqual(pending, a[index], b[index])) return false;
    } else {
      for (const key in a) if (!$mayEqual(pending, a[key], b[key]) || !Object.hasOwn(b, key)) return false;
      if (Array.isArray(b) || Object.keys(a).length !== Object.keys(b).length) return false;
    }
    if (pending.length === 0) return true;
  }
}

/** It leaves objects for later. @param {any[]} pending @param {unknown} a @param {unknown} b @returns {boolean} */
export function $mayEqual(pending, a, b) {
  return a === b || (typeof a === "object" ? pending.push(a, b) > 0 : Object.is(a, b));
}

/**
 * @param {any} a @param {any} b @param {Order} order
 * @returns {number} 0, 1 or 2, for less, equal or greater.
 */
export function $compare(a, b, order, depth = 0) {
  if (typeof a === "number" && typeof b === "number" && (a < b || a >= b)) return a < b ? 0 : a > b ? 2 : 1;
  if (typeof a === "string" && typeof b === "string") return Math.sign($compareStrings(a, b)) + 1;
  if (depth > 8 || !Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return $compareAny(a, b, order);
  for (let index = 0; index < a.length; index++) {
    const x = a[index];
    const y = b[index];
    if (x === y) continue;
    const rank = typeof x === "number" && typeof y === "number" && x < y ? 0 : $compare(x, y, order, depth + 1);
    if (rank !== 1) return rank;
  }
  return 1;
}

/** @param {any} a @param {any} b @param {Order} order @returns {number} */
export function $compareAny(a, b, order) {
  const pending = [a, b];
  while (pending.length > 0) {
    b = pending.pop();
    a = pending.pop();
    if (a === b || Object.is(a, b)) continue;
    if ($kind(a) !== $kind(b)) return $kind(a) < $kind(b) ? 0 : 2;
    if (typeof a === "string" || a?.$isRope) {
      pending.push($compareStrings(a, b), 0);
    } else if (typeof a !== "object") {
      return a < b || (typeof a === "bigint" && a <= b) ? 0 : 2;
    } else if (Array.isArray(a)) {
      pending.push(a.length, b.length);
      for (let index = Math.min(a.length, b.length) - 1; index >= 0; index--) pending.push(a[index], b[index]);
    } else if (a.$tail !== undefined) {
      pending.push(a.$tail, b.$tail, a.$head, b.$head);
    } else if (a.$numerator !== undefined) {
      pending.push(a.compare(b), 0);
    } else if (order.$dicts?.has(a)) {
      order.$dicts.pair(pending, a, b);
    } else if (a.$ !== b.$) {
      return order[a.$] < order[b.$] ? 0 : 2;
    } else {
      const [left, right] = [$keys(a), $keys(b)];
      pending.push(left.length, right.length);
      for (let index = Math.min(left.length, right.length) - 1; index >= 0; index--) {
        pending.push(a[left[index]], b[right[index]], left[index], right[index]);
      }
    }
  }
  return 1;
}

/** The order of values that have nothing in common, NaN among them. @param {any} value @returns {number} */
export function $kind(value) {
  if (typeof value === "number" || typeof value === "bigint") return Number.isNaN(value) ? 4 : 3;
  if (typeof value === "object") return value === null ? 1 : value.$isRope ? 5 : Array.isArray(value) ? 6 : 7;
  return typeof value === "string" ? 5 : typeof value === "boolean" ? 2 : 0;
}

/** The keys of a value's parts, in order. @param {object} value @returns {string[]} */
export function $keys(value) {
  const keys = Object.keys(value);
  if (keys[0] === "$") return keys.slice(1);
  if (Array.isArray(value) || keys[0] === "$head") return keys;
  // Most records are made in order, and checking costs far less than sorting.
  return keys.every((key, index) => index === 0 || $compareStrings(keys[index - 1], key) < 0) ? keys : keys.sort($compareStrings);
}

/** @param {List} list @returns {unknown[]} */
export function $elements(list) {
  const elements = [];
  for (; list !== null; list = list.$tail) elements.push(list.$head);
  return elements;
}
