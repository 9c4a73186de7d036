// Writes random patterns and texts to `cases.txt`, and what `regex` should make of them to standard output.
//
// The answers come from a backtracking matcher that follows Perl's rules. `RegExp` must agree with it, but for
// the three places where JavaScript differs from Perl:
// - It forgets a group's text at each round of a repetition around it.
// - It refuses a round that matches the empty text, where Perl takes that round and then ends the repetition.
// - After an empty match it moves on by a character, where Perl first tries for a longer match at the same place.

import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";

/**
 * @typedef {[number, number][]} Groups
 * @typedef {(at: number, groups: Groups) => Groups | null} Next
 * @typedef {(text: string[], at: number, groups: Groups, next: Next) => Groups | null} Matcher
 * @typedef {{ source: string, canBeEmpty: boolean, match: Matcher }} Pattern
 */

let seed = 1;
/** @param {number} bound */
const below = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
/** @template T @param {T[]} choices */
const pick = (choices) => choices[below(choices.length)];

const CLASSES = String.raw`a a a b b c 1 é 😀 . \. \n \d \w \s \D \W \S [ab] [^a] [a-c1] [^\s.] [\W\d] [b-😀] [\]a-] \x61 \u{1F600}`;
const CHARACTERS = [..."aaaaabbbc1 .-é😀\n"];
/** @type {[string, number, number][]} */
const COUNTS = [["*", 0, Infinity], ["+", 1, Infinity], ["?", 0, 1], ["*", 0, Infinity], ["{2}", 2, 2], ["{2,}", 2, Infinity], ["{1,3}", 1, 3], ["{0,2}", 0, 2], ["{0}", 0, 0]];

/** What the pattern that is being grown has in it. */
let found = { groups: 0, repeatsGroup: false, repeatsEmpty: false };

/** @returns {Pattern} */
function oneOfClass() {
  const source = pick(CLASSES.split(" "));
  const members = new RegExp(source, "u");
  return { source, canBeEmpty: false, match: (text, at, groups, next) => (at < text.length && members.test(text[at]) ? next(at + 1, groups) : null) };
}

/** @returns {Pattern} */
function assertion() {
  const source = pick(["^", "$", "\\b", "\\B"]);
  /** @param {string[]} text @param {number} at */
  const holds = (text, at) => {
    const isBoundary = /\w/.test(text[at - 1] ?? "") !== /\w/.test(text[at] ?? "");
    return source === "^" ? at === 0 : source === "$" ? at === text.length : isBoundary === (source === "\\b");
  };
  return { source, canBeEmpty: true, match: (text, at, groups, next) => (holds(text, at) ? next(at, groups) : null) };
}

/** @param {number} depth @returns {Pattern} */
function atom(depth) {
  if (depth === 0 || below(3) > 0) return oneOfClass();
  const index = below(3) > 0 ? ++found.groups : 0;
  const inner = alternatives(depth - 1);
  if (index === 0) return { ...inner, source: `(?:${inner.source})` };
  /** @type {Matcher} */
  const match = (text, start, groups, next) =>
    inner.match(text, start, groups, (end, later) => next(end, Object.assign([...later], { [index]: [start, end] })));
  return { ...inner, source: `(${inner.source})`, match };
}

/** @param {number} depth @returns {Pattern} */
function term(depth) {
  if (below(10) === 0) return assertion();
  const [groupsBefore, body] = [found.groups, atom(depth)];
  if (below(5) < 3) return body;
  const [[count, least, most], isLazy] = [pick(COUNTS), below(3) === 0];
  found.repeatsGroup ||= most > 1 && found.groups > groupsBefore;
  found.repeatsEmpty ||= body.canBeEmpty;
  /** @type {Matcher} */
  const match = (text, start, before, next) => {
    /** @param {number} rounds @param {number} previous @param {number} at @param {Groups} groups @returns {Groups | null} */
    const from = (rounds, previous, at, groups) => {
      const again = () => body.match(text, at, groups, (end, later) => from(rounds + 1, at, end, later));
      if (rounds < least) return again();
      if (rounds === most || at === previous) return next(at, groups);
      return isLazy ? (next(at, groups) ?? again()) : (again() ?? next(at, groups));
    };
    return from(0, -1, start, before);
  };
  return { source: body.source + count + (isLazy ? "?" : ""), canBeEmpty: least === 0 || body.canBeEmpty, match };
}

/** @param {number} depth @param {number} length @returns {Pattern} */
function sequence(depth, length) {
  if (length === 0) return { source: "", canBeEmpty: true, match: (_, at, groups, next) => next(at, groups) };
  const [first, rest] = [term(depth), sequence(depth, length - 1)];
  /** @type {Matcher} */
  const match = (text, at, groups, next) => first.match(text, at, groups, (end, later) => rest.match(text, end, later, next));
  return { source: first.source + rest.source, canBeEmpty: first.canBeEmpty && rest.canBeEmpty, match };
}

/** @param {number} depth @returns {Pattern} */
function alternatives(depth) {
  const first = sequence(depth, pick([0, 1, 1, 1, 2, 2, 2, 3, 3]));
  if (below(3) > 0) return first;
  const rest = alternatives(depth);
  /** @type {Matcher} */
  const match = (...state) => first.match(...state) ?? rest.match(...state);
  return { source: `${first.source}|${rest.source}`, canBeEmpty: first.canBeEmpty || rest.canBeEmpty, match };
}

/** The places of each match and its groups. @param {Pattern} pattern @param {string[]} text */
function everyMatch(pattern, text) {
  const all = [];
  for (let start = 0, least = 0; start <= text.length; ) {
    const groups = pattern.match(text, start, [], (end, inner) => (end < least ? null : Object.assign([...inner], [[start, end]])));
    if (groups) all.push(groups);
    [start, least] = groups ? [groups[0][1], groups[0][1] + Number(groups[0][1] === start)] : [start + 1, 0];
  }
  return all;
}

/** @param {string} source @param {string} text @returns {string[][]} */
function everyMatchOfRegExp(source, text) {
  const all = [];
  // It tries each position itself, since V8 would also try between the halves of a surrogate pair.
  for (let start = 0, mayBeEmpty = true; start <= text.length; ) {
    const longer = mayBeEmpty ? "" : `(?<=[^]{${[...text.slice(0, start)].length + 1}})`;
    const match = Object.assign(new RegExp(`(?:${source})${longer}`, "uy"), { lastIndex: start }).exec(text);
    if (match) all.push(Array.from(match, (group) => group ?? ""));
    start += match ? match[0].length : ([...text.slice(start)][0] ?? " ").length;
    mayBeEmpty = match?.[0] !== "";
  }
  return all;
}

/** @param {unknown} value @returns {string} */
const show = (value) => (Array.isArray(value) ? `[${value.map(show).join(", ")}]` : JSON.stringify(value));

/** One line, as `regex.lambda` prints it. @param {Pattern} pattern @param {string[]} text */
function answer(pattern, text) {
  /** @param {number} [from] @param {number} [to] */
  const slice = (from = 0, to = 0) => text.slice(from, to).join("");
  const places = everyMatch(pattern, text);
  const matches = places.map((groups) => Array.from({ length: found.groups + 1 }, (_, index) => slice(...(groups[index] ?? []))));
  const isWhole = pattern.match(text, 0, [], (end) => (end === text.length ? [] : null)) !== null;

  const context = `${pattern.source} on ${show(text.join(""))}`;
  deepStrictEqual(isWhole, new RegExp(`^(?:${pattern.source})$`, "u").test(text.join("")), context);
  /** @param {string[][]} all */
  const comparable = (all) => (found.repeatsGroup ? all.map(([whole]) => whole) : all);
  if (!found.repeatsEmpty) deepStrictEqual(comparable(matches), comparable(everyMatchOfRegExp(pattern.source, text.join(""))), context);

  const wholes = places.map(([whole]) => whole);
  const cuts = wholes.filter(([start, end], index) => start < end || (start > (wholes[index - 1]?.[1] ?? 0) && end < text.length));
  /** @param {[number, number][]} gaps */
  const between = (gaps) => [...gaps, [text.length]].map(([start], index) => slice(gaps[index - 1]?.[1], start));
  const replaced = between(wholes).map((piece, index) => piece + (matches[index] ? `<${matches[index].join("/")}>` : ""));
  return show([isWhole, matches[0] ?? [], matches.map(([whole]) => whole), between(cuts), replaced.join("")]);
}

const cases = [];
for (let round = 0; round < Number(process.argv[2]); round++) {
  found = { groups: 0, repeatsGroup: false, repeatsEmpty: false };
  const pattern = alternatives(2);
  for (const length of [0, 1, 2, 3, 5, 8]) {
    const text = Array.from({ length }, () => pick(CHARACTERS));
    cases.push(`${pattern.source}\t${text.join("").replaceAll("\n", "⏎")}\n`);
    console.log(answer(pattern, text));
  }
}
writeFileSync("cases.txt", cases.join(""));
