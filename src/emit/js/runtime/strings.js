// Strings are ordered by Unicode scalar values, not by UTF-16 code units.

/** @typedef {import("./ropes.js").Text} Text */

/** @param {string} separator @param {string} text @returns {string[]} */
export function $split(separator, text) {
  return text.split(separator);
}

/** @param {Text} text @returns {string} */
export function $flatten(text) {
  return typeof text === "string" ? text : text.text;
}

/** @param {number} offset @param {string} text @returns {number} */
export function $unitAt(offset, text) {
  return offset < text.length ? text.charCodeAt(offset) : -1;
}

/** @param {number} from @param {number} below @param {string} text @returns {string} */
export function $between(from, below, text) {
  return text.slice(from, below);
}

/** @param {number} unit @returns {boolean} */
export function $isSpace(unit) {
  if (unit <= 32) return unit === 32 || (unit >= 9 && unit <= 13);
  return unit >= 0x85 && /\p{White_Space}/u.test(String.fromCharCode(unit));
}

/** @param {string} text @returns {boolean} */
export function $hasPairs(text) {
  return /[\uD800-\uDBFF]/.test(text);
}

/** @param {string} text @returns {number} */
export function $count(text) {
  let count = text.length;
  if (!$hasPairs(text)) return count;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0xd800 >> 10) count--;
  return count;
}

/** @param {string} text @returns {string[]} */
export function $words(text) {
  const words = [];
  for (let start = 0, end = 0; end <= text.length; end++) {
    if (end < text.length && !$isSpace(text.charCodeAt(end))) continue;
    if (start < end) words.push(text.slice(start, end));
    start = end + 1;
  }
  return words;
}

/** @param {Text} a @param {Text} b @returns {number} */
export function $compareStrings(a, b) {
  if (typeof a !== "string") return a.compare(b);
  if (typeof b !== "string") return -b.compare(a);
  const shorter = Math.min(a.length, b.length);
  let index = 0;
  while (index < shorter && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return index === shorter ? a.length - b.length : $rank(a.charCodeAt(index)) - $rank(b.charCodeAt(index));
}

/** Half of a pair stands for a character that is above any single unit. @param {number} unit @returns {number} */
export function $rank(unit) {
  return unit >> 11 === 0xd800 >> 11 ? unit + 0x10000 : unit;
}

/** @param {string} text @returns {string} */
export function $quote(text) {
  /** @type {Record<string, string>} */
  const escapes = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", '"': '\\"' };
  /** @param {string} c */
  const escape = (c) => escapes[c] ?? `\\u{${c.charCodeAt(0).toString(16).toUpperCase()}}`;
  return `"${text.replace(/[\p{Cc}\\"]/gu, escape)}"`;
}
