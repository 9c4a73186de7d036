// Imports each built module of `modules.json`, makes the calls of its script, and writes what each
// printed and threw.

import { readFileSync } from "node:fs";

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

const results = [];
for (const [file, script] of JSON.parse(readFileSync("modules.json", "utf8"))) {
  let output = "";
  let error = null;
  console.log = (line) => (output += `${line}\n`);
  try {
    new Function("main", "note", script)(await import(`./${file}`), (value) => void console.log(noted(value)));
  } catch (thrown) {
    error = thrown.message;
  }
  results.push([output, error]);
}
process.stdout.write(JSON.stringify(results));
