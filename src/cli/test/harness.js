// Runs the module beside it, whose tests call `$test`, and logs each event as a line of JSON.

import { openSync, writeSync } from "node:fs";

const MOST_PRINTED = 2 ** 17;

/** `fatal` numbers the tests that have ended an earlier process. @type {{ filter: string, fatal: number[] }} */
const { filter, fatal } = JSON.parse(process.argv.splice(2)[0]);
const log = openSync(new URL("log", import.meta.url), "w");
let [printed, begun, isInTest] = ["", 0, false];

/** @param {string} event @param {number} site @param {unknown} detail */
function record(event, site = 0, detail = "") {
  const texts = [detail instanceof Error ? detail.message : String(detail), printed];
  writeSync(log, `${JSON.stringify([event, site, ...texts.map((text) => text.replace(/\p{Cs}/gu, ""))])}\n`);
  printed = "";
}

/** @param {string} name @param {(unit: undefined, depth: number) => void} body @param {number} site */
function $test(name, body, site) {
  if (isInTest) throw new Error("a test cannot be inside another");
  if (!name.includes(filter)) return;
  record("begin", site, name);
  if (fatal.includes(++begun)) return;
  isInTest = true;
  try {
    body(undefined, 0);
    record("passed", site);
  } catch (error) {
    record("failed", site, error);
  }
  isInTest = false;
}

Object.assign(globalThis, { $test });
console.log = (/** @type {string} */ line) => {
  printed += `${line}\n`;
  if (printed.length > 2 * MOST_PRINTED) printed = printed.slice(-MOST_PRINTED);
};
try {
  await import(new URL("program.mjs", import.meta.url).href);
  record("done");
} catch (error) {
  record("stopped", 0, error);
}
