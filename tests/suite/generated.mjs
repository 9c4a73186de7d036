// Imports each built module of `modules.json`, makes the calls of its script, and writes what each
// printed and threw.

import { readFileSync, writeFileSync } from "node:fs";

function noted(value) {
  if (typeof value === "function") return "<function>";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return `[${value.map(noted).join(", ")}]`;
  if (value instanceof Map) return `dict${noted([...value])}`;
  if (value instanceof Set) return `set${noted([...value])}`;
  const fields = Object.keys(value).sort();
  return `{${fields.map((key) => `${key}: ${noted(value[key])}`).join(", ")}}`;
}

// The exact form of a plain value. `script.rs` writes its shape.
function exact(value, shape, outer = []) {
  if (typeof value === "bigint") throw new Error("a plain export gave a bigint");
  if (shape.outer !== undefined) return exact(value, outer[shape.outer], outer.slice(0, shape.outer));
  if (shape.named) return { tag: value };
  if (shape.optional) return value === undefined ? { tag: "None" } : { tag: "Some", _0: exact(value, shape.optional, outer) };
  if (shape.tagged) return exact(value, { parts: shape.tagged[value.tag] }, [...outer, shape]);
  if (shape.each) {
    const elements = Array.from(value, (element) => exact(element, shape.each, outer));
    return Array.isArray(value) ? elements : new value.constructor(elements);
  }
  if (!shape.parts) return value;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  for (const [key, part] of Object.entries(shape.parts)) copy[key] = exact(value[key], part, outer);
  return copy;
}

const note = (value, shape) => void console.log(noted(shape ? exact(value, shape) : value));

// Whether the module is in an asynchronous call, with no callback running.
let canWait = false;
let [chances, waits] = [0, 0];

// Calls the twin of a function of the module's, if it has one.
async function twin(f, ...values) {
  canWait = f.async !== undefined;
  try {
    return await (f.async ?? f)(...values);
  } finally {
    canWait = false;
  }
}

// A callback that does the work of `f` later, two times out of three that it may.
function waiting(f) {
  return (...values) => {
    if (!canWait) return f(...values);
    const work = () => {
      canWait = false;
      const result = f(...values);
      canWait = true;
      return result;
    };
    if (chances++ % 3 === 2) return work();
    waits++;
    return Promise.resolve().then(work);
  };
}

const AsyncFunction = twin.constructor;
const results = [];
for (const [file, script] of JSON.parse(readFileSync("modules.json", "utf8"))) {
  let output = "";
  let error = null;
  console.log = (line) => (output += `${line}\n`);
  try {
    await new AsyncFunction("main", "note", "twin", "waiting", script)(await import(`./${file}`), note, twin, waiting);
  } catch (thrown) {
    error = thrown.message;
  }
  results.push([output, error]);
}
writeFileSync("waits.txt", String(waits));
process.stdout.write(JSON.stringify(results));
