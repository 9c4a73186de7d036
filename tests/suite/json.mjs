// Compares what the program made of each text with what `JSON.parse` does.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const texts = readFileSync("texts.txt", "utf8").split("\x1E");
const verdicts = readFileSync("verdicts.txt", "utf8").split("\n");
// An exact number has no -0.
const parse = (text) => JSON.parse(text, (_, value) => (value === 0 ? 0 : value));

texts.forEach((text, index) => {
  const verdict = verdicts[index];
  if (verdict.startsWith("is not JSON")) assert.throws(() => parse(text), SyntaxError, text);
  else if (/^(must|has) /.test(verdict)) assert.match((parse(text), verdict), /lone surrogate|exponent/, text);
  else assert.deepEqual(parse(verdict), parse(text), text);
});
