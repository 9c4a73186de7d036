// How each pane draws the content that the server sends for it.

import { element } from "./dom.js";
import { JAVASCRIPT, highlighted } from "./highlight.js";

/** @typedef {{ before: string, redex: string, after: string, rule: string | null }} Step */
/** @typedef {{ rule: string, context: string, term: string, type: string, premises: Proof[] }} Proof */
/**
 * @typedef {object} Pane
 * @property {string} name
 * @property {string} title
 * @property {string[]} options
 * @property {string} empty What to say when there is no content.
 * @property {(content: any[]) => Node[]} draw
 */

const NO_EXPRESSION = "The program has no top-level expression.";
const NO_ITEM = "The program has no definition or expression.";

/** @type {Pane[]} */
export const PANES = [
  { name: "result", title: "Result", options: [], empty: "The program printed nothing.", draw: plain },
  { name: "types", title: "Types", options: [], empty: NO_ITEM, draw: (lines) => code(lines) },
  { name: "javascript", title: "JavaScript", options: [], empty: "The program does nothing, so its module is empty.", draw: (lines) => code(lines, JAVASCRIPT) },
  { name: "steps", title: "Steps", options: ["untyped", "normalOrder"], empty: NO_EXPRESSION, draw: traces },
  { name: "normal", title: "Normal form", options: ["untyped", "decode", "deBruijn"], empty: NO_EXPRESSION, draw: (lines) => code(lines) },
  { name: "derivation", title: "Derivation", options: [], empty: NO_ITEM, draw: (proofs) => proofs.map(proof) },
];

/** @param {string[]} lines */
function plain(lines) {
  return [element("pre", "", [lines.join("\n")])];
}

/**
 * @param {string[]} lines
 * @param {import("./highlight.js").Syntax} [syntax]
 */
function code(lines, syntax) {
  return [element("pre", "", highlighted(lines.join("\n"), syntax))];
}

/**
 * A list for each item. Its last step has no rule.
 * @param {Step[]} steps
 */
function traces(steps) {
  const lists = [element("ol", "steps")];
  for (const { before, redex, after, rule } of steps) {
    const marked = rule ? [element("mark", "", highlighted(redex))] : [];
    const term = element("span", "", [...highlighted(before), ...marked, ...highlighted(after)]);
    lists.at(-1)?.append(element("li", "", rule ? [term, element("span", "rule", [rule])] : [term]));
    if (!rule) lists.push(element("ol", "steps"));
  }
  return lists.filter((list) => list.hasChildNodes());
}

/** @param {Proof} root */
function proof(root) {
  return element("figure", "proof", [inference(root)]);
}

/**
 * Premises side by side, above a line and their conclusion.
 * @param {Proof} proof
 * @returns {HTMLElement}
 */
function inference({ rule, context, term, type, premises }) {
  const given = element("span", "context", [`${context.replaceAll(" -> ", "→").replaceAll(" : ", ":")} ⊢ `.trimStart()]);
  const judgement = [given, ...highlighted(term), " : ", element("span", "type", [type.replaceAll("->", "→")])];
  return element("div", "inference", [
    element("div", "premises", premises.map(inference)),
    element("div", "conclusion", judgement),
    element("span", "rule", [rule]),
  ]);
}
