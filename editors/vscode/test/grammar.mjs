// The grammar, under the TextMate engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url));

await oniguruma.loadWASM(read("../node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../syntaxes/lambda.tmLanguage.json")),
}).loadGrammar("source.lambda");

/** `text=scope` for each piece of `line` that has a scope. */
function scopes(line) {
  const scoped = grammar.tokenizeLine(line, textmate.INITIAL).tokens.filter((token) => token.scopes.length > 1);
  return scoped.map((token) => `${line.slice(token.startIndex, token.endIndex)}=${token.scopes.at(-1).slice(0, -7)}`);
}

test("a lambda is no part of a name, and a quote is", () => {
  assert.deepEqual(scopes("fλif' → 'a Größe"), [
    "f=variable.other",
    "λ=storage.type.function",
    "if'=variable.other",
    "→=keyword.operator",
    "'a=entity.name.type.parameter",
    "Größe=entity.name.type",
  ]);
});

test("block comments nest", () => {
  assert.deepEqual(scopes("/* /* */ let */ 1_0 -- x").filter((piece) => !piece.endsWith("comment.block")), [
    "1_0=constant.numeric",
    "-- x=comment.line",
  ]);
});

test("a string holds escapes but no comment", () => {
  assert.deepEqual(scopes(String.raw`"--\"\q"`).slice(1, -1), [
    "--=string.quoted.double",
    '\\"=constant.character.escape',
    "\\q=invalid.illegal.escape",
  ]);
});

test("a hole holds code, strings included", () => {
  const found = scopes(String.raw`"a\(f (1) ")")b"`);
  assert.deepEqual(found.filter((piece) => /^(f|1|b)=/.test(piece)), ["f=variable.other", "1=constant.numeric", "b=string.quoted.double"]);
});

test("a string over several lines ends at quotes that start a line", () => {
  let state = textmate.INITIAL;
  const lastScopes = ['f """', '  " -- a """', String.raw`  \(0xFF) b`, '  """ 0b1', '"""a" x'].map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.at(-1).scopes.at(-1).slice(0, -7);
  });
  assert.deepEqual(lastScopes, [...Array(3).fill("string.quoted.triple"), "constant.numeric", "variable.other"]);
  assert.deepEqual(scopes("0xFF"), ["0xFF=constant.numeric"]);
});

test("a keyword can be a label, and `opaque` is a name but before `type`", () => {
  assert.ok(scopes("{type = 1, end: 2}").includes("end=variable.other"));
  assert.deepEqual([scopes("pub opaque type")[1], scopes("opaque")[0]], ["opaque=storage.modifier", "opaque=variable.other"]);
});

test("every keyword of the lexer is highlighted", () => {
  const keywords = /KEYWORDS: [^=]*= \[([^\]]*)\]/.exec(read("../../../src/syntax/lexer/mod.rs"))[1].match(/\w+/g);
  assert.ok(keywords.includes("match"));
  for (const keyword of keywords) assert.match(scopes(keyword)[0], /=(keyword|storage|support|constant)/);
});
