// What is wrong with the values of a conversion, in the order and the words of `library/internal/problems.lambda`.

import { $compareStrings, $quote } from "./strings.js";

/** @typedef {import("./boundary.js").$Place} Place */

/** @param {string} text @returns {string} */
export function $abridged(text) {
  const characters = Array.from(text.slice(0, 100));
  return characters.length > 40 ? `${characters.slice(0, 37).join("")}…` : text;
}

/** @param {string[]} names @returns {string} */
export function $choices(names) {
  const shown = names.slice(0, 12).map((name) => $quote($abridged(name)));
  return `one of ${shown.join(", ")}${names.length > 12 ? ` and ${names.length - 12} more` : ""}`;
}

/** A question that names the last of the unknown `keys` which is nearly `label`, or else nothing. @param {string} label @param {string[]} keys */
export function $hint(label, keys) {
  const bare = (/** @type {string} */ name) => Array.from(name.toLowerCase().replace(/[ _\-.\n\r\t\xA0]/g, ""));
  const wanted = bare(label);
  const near = [...keys].reverse().find((key) => {
    if (Array.from(key).length > 2 * Array.from(label).length + 8) return false;
    const given = bare(key);
    let at = 0;
    while (at < wanted.length && wanted[at] === given[at]) at++;
    const agree = (/** @type {number} */ a, /** @type {number} */ b) => wanted.slice(at + a).join("") === given.slice(at + b).join("");
    const isSwapped = wanted[at] === given[at + 1] && wanted[at + 1] === given[at] && agree(2, 2);
    return wanted.length < 3 ? agree(0, 0) : isSwapped || agree(1, 0) || agree(0, 1) || agree(1, 1);
  });
  return near === undefined ? "" : `; is ${$quote($abridged(near))} meant?`;
}

/** The argument or result that `place` is part of, and the steps from there. @param {Place} place @returns {[Place, string[]]} */
export function $route(place) {
  const steps = [];
  for (; place.parent !== null; place = place.parent) {
    const label = place.label;
    if (typeof label === "number") steps.push(`[${label}]`);
    if (typeof label !== "string") continue;
    const isName = /^[A-Za-z_]\w*$/.test(label) || place.parent.type.fields?.some(([key]) => key === label);
    steps.push(isName ? `.${label}` : `[${$quote(label)}]`);
  }
  return [place, steps.reverse()];
}

/** Elements and arguments go by their positions, and then fields and keys by their names. @param {Place} first @param {Place} second @returns {number} */
export function $byLabel(first, second) {
  const [a, b] = [first, second].map(({ position, label }) => position ?? label ?? -1);
  if (typeof a === "string") return typeof b === "string" ? $compareStrings(a, b) : 1;
  return typeof b === "string" ? -1 : a - b;
}

/** The error for the first 100 problems in and under the `roots`. @param {Place[]} roots @returns {TypeError} */
export function $typeError(roots) {
  const [pending, problems] = [[...roots].reverse(), /** @type {object[]} */ ([])];
  let summary;
  for (let place; problems.length < 100 && (place = pending.pop()) !== undefined; ) {
    const parts = place.fault?.parts ?? [];
    const message = place.fault?.words?.() ?? (place.hint && parts.length === 0 ? `is missing${place.hint()}` : undefined);
    for (const part of parts.sort($byLabel).reverse()) pending.push(part);
    if (message === undefined) continue;
    const [root, steps] = $route(place);
    summary ??= `${place.describe()} ${message}`;
    // It is not enumerable, so that the list equals the one that `json.decode` gives.
    const argument = { value: Number(root.key) + 1 };
    problems.push(Object.defineProperty({ message, path: steps.join("").replace(/^\./, "") }, "argument", argument));
  }
  return Object.assign(new TypeError(summary), { problems });
}
