// A list is `null` or `{ $head, $tail }`, a tuple an array, a record a plain object, and a
// constructor `{ $: "Name", _0, _1 }`. No field of a record can start with `$`.
// Values can be millions deep, so nothing here recurses.

import { $compareStrings, $quote } from "./strings.js";

/** @typedef {{ $head: unknown, $tail: List } | null} List */

/** @param {unknown[]} elements @returns {List} */
export function $list(elements) {
  /** @type {List} */
  let list = null;
  for (let index = elements.length - 1; index >= 0; index--) {
    list = { $head: elements[index], $tail: list };
  }
  return list;
}

/** @param {any} left @param {any} right @returns {boolean} */
export function $equal(left, right) {
  if (left === right || typeof left !== "object") return left === right;
  const pending = [left, right];
  while (pending.length > 0) {
    const b = pending.pop();
    const a = pending.pop();
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
    for (const key in a) {
      if (a[key] !== b[key]) pending.push(a[key], b[key]);
    }
    for (const key in b) {
      if (!(key in a)) return false;
    }
  }
  return true;
}

/**
 * @param {any} a @param {any} b
 * @param {Record<string, number>} order The position of each constructor in its declaration.
 * @returns {number} 0, 1 or 2, for less, equal or greater.
 */
export function $compare(a, b, order) {
  if (typeof a === "number") return a < b ? 0 : a > b ? 2 : 1;
  const pending = [a, b];
  while (pending.length > 0) {
    b = pending.pop();
    a = pending.pop();
    if (a === b) continue;
    if (typeof a === "string") return $compareStrings(a, b) < 0 ? 0 : 2;
    if (a === null || a === undefined) return 0;
    if (b === null || b === undefined) return 2;
    if (typeof a !== "object") return a < b ? 0 : 2;
    if (a.$ !== b.$) return order[a.$] < order[b.$] ? 0 : 2;
    if (Array.isArray(a)) pending.push(a.length, b.length);
    for (const key of $keys(a).reverse()) pending.push(a[key], b[key]);
  }
  return 1;
}

/** The keys of a value's parts, in order. @param {object} value @returns {string[]} */
export function $keys(value) {
  const keys = Object.keys(value);
  if (keys[0] === "$") return keys.slice(1);
  return Array.isArray(value) || keys[0] === "$head" ? keys : keys.sort($compareStrings);
}

/** @param {any} root @returns {string} */
export function $show(root) {
  let text = "";
  // Pairs: some text, and then a value, unless that is `pending` itself.
  /** @type {any[]} */
  const pending = ["", root];
  while (pending.length > 0) {
    const value = pending.pop();
    text += pending.pop();
    if (value === pending) continue;
    if (value === undefined) text += "()";
    else if (value === null) text += "[]";
    else if (typeof value === "string") text += $quote(value);
    else if (typeof value === "function") text += "<function>";
    else if (typeof value !== "object") text += String(value);
    else if ("$" in value) {
      text += value.$.split("$")[0];
      for (const key of $keys(value).reverse()) {
        const part = value[key];
        if (part?.$ !== undefined && "_0" in part) pending.push(")", pending, " (", part);
        else pending.push(" ", part);
      }
    } else {
      const [open, close] = "$head" in value ? "[]" : Array.isArray(value) ? "()" : "{}";
      const keys = $keys(value);
      const parts = open === "[" ? $elements(value) : keys.map((key) => value[key]);
      text += open;
      pending.push(close, pending);
      for (let index = parts.length - 1; index >= 0; index--) {
        const label = open === "{" ? `${keys[index]} = ` : "";
        pending.push(index > 0 ? `, ${label}` : label, parts[index]);
      }
    }
  }
  return text;
}

/** @param {List} list @returns {unknown[]} */
export function $elements(list) {
  const elements = [];
  for (; list !== null; list = list.$tail) elements.push(list.$head);
  return elements;
}

/** @param {unknown} value @returns {string} */
export function $display(value) {
  return typeof value === "string" ? value : $show(value);
}
