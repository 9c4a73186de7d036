// Strings are ordered by Unicode scalar values, not by UTF-16 code units.

/** @param {string} part @param {string} text @returns {boolean} */
export function $contains(part, text) {
  return text.includes(part);
}

/** @param {string} separator @param {string} text @returns {string[]} */
export function $split(separator, text) {
  return text.split(separator);
}

/** @param {string} text @returns {string} */
export function $trim(text) {
  const space = /\p{White_Space}/u;
  let start = 0;
  let end = text.length;
  while (start < end && space.test(text[start])) start++;
  while (start < end && space.test(text[end - 1])) end--;
  return text.slice(start, end);
}

/** @param {string} text @returns {import("./values.js").List} */
export function $words(text) {
  const space = /\p{White_Space}/u;
  /** @type {import("./values.js").List} */
  let words = null;
  for (let end = text.length, at = end - 1; at >= -1; at--) {
    const unit = at < 0 ? 32 : text.charCodeAt(at);
    if (unit > 32 ? unit < 0x85 || !space.test(text[at]) : unit < 32 && (unit < 9 || unit > 13)) continue;
    if (at + 1 < end) words = { $head: text.slice(at + 1, end), $tail: words };
    end = at;
  }
  return words;
}

/** @param {string} a @param {string} b @returns {number} */
export function $compareStrings(a, b) {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  if (index === a.length || index === b.length) return a.length - b.length;
  // Half of a pair stands for a character that is above any single unit.
  const rank = (/** @type {number} */ unit) => (unit >> 11 === 0xd800 >> 11 ? unit + 0x10000 : unit);
  return rank(a.charCodeAt(index)) - rank(b.charCodeAt(index));
}

/** @param {string} text @returns {string} */
export function $quote(text) {
  /** @type {Record<string, string>} */
  const escapes = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", '"': '\\"' };
  /** @param {string} c */
  const escape = (c) => escapes[c] ?? `\\u{${c.charCodeAt(0).toString(16).toUpperCase()}}`;
  return `"${text.replace(/[\p{Cc}\\"]/gu, escape)}"`;
}
