// Strings are ordered by Unicode scalar values, not by UTF-16 code units.

/** @typedef {import("./ropes.js").Text} Text */
/** @typedef {import("./values.js").List} List */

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

/** The latest string of which `$isBasic` was true. One text is often asked about many times in a row. */
export let $latestBasic = "";

/**
 * Whether a string is short and has only units below the surrogates. Then its units are its characters, and the
 * engine's order of it and any other string is ours.
 * @param {string} text @returns {boolean}
 */
export function $isBasic(text) {
  if (text === $latestBasic) return true;
  if (text.length > 256 || /[\uD800-\uFFFF]/.test(text)) return false;
  $latestBasic = text;
  return true;
}

/** @param {string} text @returns {number} */
export function $count(text) {
  let count = text.length;
  if (count > 12 && ($isBasic(text) || !$hasPairs(text))) return count;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0xd800 >> 10) count--;
  return count;
}

/**
 * It makes the list from its end. A long text repeats its words, so a word shares the string of the latest with its hash, if that is equal.
 * @param {string} text @param {(word: string) => Text} [asText] `$text`, if the module has ropes. @returns {List}
 */
export function $words(text, asText) {
  const latest = text.length < 4096 ? undefined : new Array(2 ** Math.min(28 - Math.clz32(text.length), 16)).fill("");
  /** @type {List} */
  let list = null;
  for (let end = text.length, start = end, hash = 0; start >= 0; start--) {
    const unit = start > 0 ? text.charCodeAt(start - 1) : 32;
    if (!$isSpace(unit)) {
      hash = (Math.imul(hash, 31) + unit) | 0;
      continue;
    }
    if (start < end) {
      let word = text.slice(start, end);
      if (latest !== undefined) {
        const slot = hash & (latest.length - 1);
        if (latest[slot] === word) word = latest[slot];
        else latest[slot] = word;
      }
      list = { $head: asText === undefined ? word : asText(word), $tail: list };
    }
    end = start - 1;
    hash = 0;
  }
  return list;
}

/** @param {string} text @returns {List} */
export function $chars(text) {
  /** @type {List} */
  let list = null;
  for (let index = text.length - 1; index >= 0; index--) {
    const isPair = text.charCodeAt(index) >> 10 === 0xdc00 >> 10;
    list = { $head: isPair ? text.slice(--index, index + 2) : text[index], $tail: list };
  }
  return list;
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
