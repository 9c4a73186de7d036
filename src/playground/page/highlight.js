// Splits source into coloured stretches. It only colours: the compiler has the last word on syntax.

import { element } from "./dom.js";

/** @typedef {{ start: number, end: number, kind: string }} Stretch */
/** @typedef {{ pattern: RegExp, keywords: Set<string>, constants: Set<string> }} Syntax */

/** @param {string} list */
const words = (list) => new Set(list.split(" "));

/** @type {Syntax} */
export const LAMBDA = {
  pattern:
    /(?<comment>(?:--|#|\/\/).*|\/\*)|(?<string>"""(?=[ \t]*(?:\n|$))|")|[()\n]|(?<constant>0x\w*|\d\w*(?:\.\d\w*)?(?:(?<=[eE])[+-]\d+)?)|(?<keyword>[λ\\∀])|(?<type>(?:\p{Lu}|''?[\p{L}_])(?:(?!λ)[\p{L}\p{N}_'])*)|[\p{L}_](?:(?!λ)[\p{L}\p{N}_'])*/gu,
  keywords: words("alias and as else end fun if import in iszero lambda let match pred pub rec succ then type var with"),
  constants: words("true false"),
};

/** @type {Syntax} */
export const JAVASCRIPT = {
  pattern: /(?<comment>\/\/.*)|(?<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|(?<constant>\d\w*)|[\p{L}_$][\p{L}\p{N}_$]*/gu,
  keywords: words("break case const continue default else export for function if let new of return switch throw typeof while"),
  constants: words("true false null undefined"),
};

/**
 * The end of the comment that opens at `start`. Comments nest.
 * @param {string} text
 * @param {number} start
 */
function commentEnd(text, start) {
  let depth = 0;
  for (const match of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += match[0] === "/*" ? 1 : -1;
    if (depth === 0) return start + match.index + 2;
  }
  return text.length;
}

/**
 * The end of the piece of a string that follows `start`, and whether a hole opens there.
 * @param {string} text
 * @param {number} start
 * @param {string} quotes Those that opened the string.
 */
function pieceEnd(text, start, quotes) {
  const piece = quotes === '"' ? /(?:[^"\\\n]|\\[^(\n])*("|\\\(|)/y : /(?:[^\\]|\\[^(\n]|\\(?=\n))*?(\n[ \t]*"""|\\\(|\\?$)/y;
  piece.lastIndex = start;
  const opensHole = piece.exec(text)?.[1] === "\\(";
  return { end: piece.lastIndex, opensHole };
}

/**
 * The stretches of `text` that have a colour, in order.
 * @param {string} text
 * @param {Syntax} syntax
 */
export function stretches(text, { pattern, keywords, constants }) {
  /** @type {Stretch[]} */
  const found = [];
  // For each bracket that is open on this line, the quotes of the string whose hole it is, if any.
  const open = [];
  pattern.lastIndex = 0;
  for (let match; (match = pattern.exec(text)); ) {
    const [token] = match;
    if (token === "/*") pattern.lastIndex = commentEnd(text, match.index);
    if (token === "\n") open.length = 0;
    if (token === "(") open.push("");
    /** @type {string | undefined} */
    const quotes = token === '"' || token === '"""' ? token : token === ")" ? open.pop() : "";
    if (quotes) {
      const { end, opensHole } = pieceEnd(text, pattern.lastIndex, quotes);
      if (opensHole) open.push(quotes);
      found.push({ start: match.index, end: (pattern.lastIndex = end), kind: "string" });
      continue;
    }
    const group = Object.entries(match.groups ?? {}).find(([, captured]) => captured)?.[0];
    const kind = keywords.has(token) ? "keyword" : constants.has(token) ? "constant" : group;
    if (kind) found.push({ start: match.index, end: pattern.lastIndex, kind });
  }
  return found;
}

/**
 * `text` as nodes, with a span for each stretch.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function highlighted(text, syntax = LAMBDA) {
  let done = 0;
  const nodes = stretches(text, syntax).flatMap(({ start, end, kind }) => {
    const before = text.slice(done, start);
    done = end;
    return [before, element("span", kind, [text.slice(start, end)])];
  });
  return [...nodes, text.slice(done)];
}
