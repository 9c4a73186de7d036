// Any value as text. To avoid recursion, it keeps a stack of pairs: some text to write, and a value to write after it.
// A pair that is only text has the stack itself in place of a value.

import { $contents, $isDict } from "./collections.js";
import { $quote } from "./strings.js";
import { $elements, $keys } from "./values.js";

/**
 * Shows one kind of collection, or dates. Given the stack, it makes a function that says whether an object is of
 * that kind, and if so pushes its parts. The argument of a constructor needs brackets.
 * @typedef {(pending: any[]) => (value: any, isArgument: boolean) => boolean} Writer
 */

/**
 * @param {any} root @param {Writer[]} collections The writers of the collections that the module has.
 * @param {number} enough It may stop once the text has this length.
 * @returns {string}
 */
export function $show(root, collections = [], enough = Infinity) {
  let text = "";
  /** @type {any[]} */
  const pending = ["", root];
  const writers = collections.map((writer) => writer(pending));
  while (pending.length > 0 && text.length < enough) {
    const value = pending.pop();
    const before = pending.pop();
    const isArgument = before === " ";
    text += before;
    if (value === pending) continue;
    if (value === undefined) text += "()";
    else if (value === null) text += "[]";
    else if (typeof value === "string" || value.$isRope) text += $quote(String(value));
    else if (typeof value === "function") text += "<function>";
    else if (typeof value !== "object" || value.$numerator !== undefined) {
      const scalar = String(value);
      text += isArgument && /^-|\//.test(scalar) ? `(${scalar})` : scalar;
    } else if (writers.some((write) => write(value, isArgument))) {
      continue;
    } else if (typeof value.$ === "string") {
      const isBracketed = isArgument && "_0" in value;
      text += (isBracketed ? "(" : "") + value.$.split("$")[0];
      if (isBracketed) pending.push(")", pending);
      for (const key of $keys(value).reverse()) pending.push(" ", value[key]);
    } else {
      const [open, close] = "$head" in value ? "[]" : Array.isArray(value) ? "()" : "{}";
      const keys = $keys(value);
      const parts = open === "[" ? $elements(value) : keys.map((key) => value[key]);
      text += open;
      pending.push(close, pending);
      for (let index = parts.length - 1; index >= 0; index--) {
        const label = open === "{" ? `${keys[index].replace(/^\$\$/, "$")} = ` : "";
        pending.push(index > 0 ? `, ${label}` : label, parts[index]);
      }
    }
  }
  return text;
}

/** @param {any} value @param {Writer[]} [collections] @returns {import("./ropes.js").Text} */
export function $display(value, collections) {
  return typeof value === "string" || value?.$isRope ? value : $show(value, collections);
}

/** Pushes `NAME.of_list [parts]`. @param {any[]} pending @param {string} name @param {unknown[]} parts @param {boolean} isArgument */
export function $showList(pending, name, parts, isArgument) {
  pending.push(isArgument ? "])" : "]", pending);
  for (let index = parts.length - 1; index >= 0; index--) pending.push(index > 0 ? ", " : "", parts[index]);
  pending.push(`${isArgument ? "(" : ""}${name}.of_list [`, pending);
}

/** @type {Writer} */
export function $dictWriter(pending) {
  return (value, isArgument) => {
    if (!$isDict(value) && value.$ !== "set.Set") return false;
    $showList(pending, value.$.split(".")[0], $contents(value), isArgument);
    return true;
  };
}

/** @type {Writer} */
export function $arrayWriter(pending) {
  // The arrays that are being shown, since one can hold itself.
  const open = new Set();
  return (value, isArgument) => {
    if (value.$leaves !== undefined) return open.delete(value.$leaves);
    if (!value.$isArray) return false;
    if (open.has(value)) {
      pending.push("<cycle>", pending);
    } else {
      open.add(value);
      pending.push("", { $leaves: value });
      $showList(pending, "array", value, isArgument);
    }
    return true;
  };
}

/**
 * A value of JavaScript's own, as the module holds it under a type variable. An object is put in a box,
 * so that no field of it can be taken for part of a list, a constructor or a collection.
 * @param {unknown} value
 */
export function $foreign(value) {
  return typeof value === "function" || (typeof value === "object" && value !== null) ? { $foreign: value } : value;
}

/** Shows a boxed array as a tuple, and any other boxed object as a record. @type {Writer} */
export function $foreignWriter(pending) {
  // The objects that are being shown, since one can hold itself.
  const open = new Set();
  return ({ $foreign: value, $ends: ended }) => {
    if (ended !== undefined) return open.delete(ended);
    if (value === undefined) return false;
    if (typeof value === "function" || open.has(value)) {
      pending.push(typeof value === "function" ? "<function>" : "<cycle>", pending);
    } else {
      open.add(value);
      const fields = Object.entries(value).map(([key, part]) => [key.startsWith("$") ? `$${key}` : key, $foreign(part)]);
      pending.push("", { $ends: value }, "", Array.isArray(value) ? fields.map(([, part]) => part) : Object.fromEntries(fields));
    }
    return true;
  };
}

/** A date holds the number yyyymmdd. @type {Writer} */
export function $dateWriter(pending) {
  return (value) => {
    if (value.$ !== "date.Date") return false;
    const digits = String(value._0).padStart(8, "0");
    pending.push(`${digits.slice(0, 4)}-${digits.slice(4, 6)}-${digits.slice(6)}`, pending);
    return true;
  };
}
