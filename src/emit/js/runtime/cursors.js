// Lists of the pieces of a string, whose cells are made as they are asked for and then forgotten.

import { $isSpace } from "./strings.js";

/** @typedef {import("./values.js").List} List */

export class $Word {
  /** @param {string} text @param {number} start @param {number} end */
  constructor(text, start, end) {
    this.$head = text.slice(start, end);
    this.text = text;
    this.end = end;
  }

  get $tail() { return $eachWord(this.text, this.end); }
}

/** @param {string} text @returns {List} */
export function $eachWord(text, start = 0) {
  while (start < text.length && $isSpace(text.charCodeAt(start))) start++;
  let end = start;
  while (end < text.length && !$isSpace(text.charCodeAt(end))) end++;
  return start < end ? new $Word(text, start, end) : null;
}

/** The same, as a list that lasts. @param {string} text @returns {List} */
export function $words(text) {
  /** @type {{ $head: unknown, $tail: List }} */
  const start = { $head: null, $tail: null };
  for (let last = start, word = $eachWord(text); word !== null; word = word.$tail) {
    last = last.$tail = { $head: word.$head, $tail: null };
  }
  return start.$tail;
}

export class $Character {
  /** @param {string} text @param {number} start */
  constructor(text, start) {
    this.$head = String.fromCodePoint(text.codePointAt(start) ?? 0);
    this.text = text;
    this.end = start + this.$head.length;
  }

  get $tail() { return $eachCharacter(this.text, this.end); }
}

/** @param {string} text @returns {List} */
export function $eachCharacter(text, start = 0) {
  return start < text.length ? new $Character(text, start) : null;
}
