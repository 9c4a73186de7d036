// Paths with drives and backslashes, on any system: `windows/` stands in for Node's modules.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { APP } from "./app.js";
import { execute, project, write } from "./installed.js";

const FILES = {
  ...Object.fromEntries(Object.entries(APP).map(([name, text]) => [`C/app/${name}`, text])),
  "B/far/away.lambda": 'pub let away () : Nat = fail "far";',
  "register.mjs": `import { register } from "node:module"; register("${new URL("windows/hooks.js", import.meta.url)}");`,
  // Rollup itself has the real file system, so the script that it starts from is given as text.
  "bundle.mjs": `import { rollup } from "rollup";
import lambdac from "lambdac/rollup";
const [root, main] = process.argv.slice(2);
const entry = { name: "entry", resolveId: (id) => id, load: (id) => (id === "main" ? main : null) };
try {
  const bundle = await rollup({ input: "main", plugins: [lambdac({ root, exports: "plain" }), entry] });
  const maps = bundle.cache.modules.flatMap(({ originalSourcemap }) => originalSourcemap?.sources ?? []);
  console.log(JSON.stringify({ code: (await bundle.generate({})).output[0].code, sources: [...new Set(maps)].sort(), watched: bundle.watchFiles }));
} catch ({ message, loc }) {
  console.log(JSON.stringify({ message, loc }));
}`,
};

const onWindows = (drives, ...words) => execute(drives, "env", ["NODE_OPTIONS=--import ./register.mjs", ...words]);

function bundle(drives, root, main) {
  const { stdout, stderr } = onWindows(drives, "node", "bundle.mjs", root, main);
  assert.equal(stderr, "");
  return JSON.parse(stdout);
}

const MAIN = String.raw`import { take } from "C:/app/src/cart/index.lambda"; import { ring } from "c:\\app\\src\\till\\index.lambda";
import { away } from "B:/far/away.lambda"; console.log(take(), ring(), away.length);`;

test("the plug-in takes a path with a drive as absolute", () => {
  for (const root of [".", "C:/app", "c:\\app\\src"]) {
    const drives = project(FILES);
    const { code, sources, watched, message } = bundle(drives, root, MAIN);
    assert.equal(message, undefined);
    assert.equal(execute(drives, "node", ["--input-type=module"], code).stdout, "1 2 0\n");
    const files = ["B:/far/away.lambda", "C:/app/src/cart/index.lambda", "C:/app/src/counter.lambda", "C:/app/src/till/index.lambda"];
    assert.deepEqual(sources.filter((source) => !source.startsWith("lambdac:")), files);
    assert.deepEqual(files.filter((file) => !watched.includes(file)), []);
    assert.match(readFileSync(join(drives, "B/far/away.lambda.d.ts"), "utf8"), /function away/);
  }
});

test("the plug-in places an error on its drive", () => {
  const drives = write(project(FILES), { "C/app/src/counter.lambda": "pub let next () = cuont;" });
  assert.deepEqual(bundle(drives, ".", MAIN).loc, { file: "C:/app/src/counter.lambda", line: 1, column: 18 });
});

test("the command takes paths with drives and backslashes", () => {
  const drives = project(FILES);
  for (const [file, folder] of [["C:\\app\\src\\cart\\index.lambda", "C:\\app\\dist"], ["src\\cart\\index.lambda", "dist"], ["C:/app/src/cart/index.lambda", "./dist"]]) {
    assert.deepEqual(onWindows(drives, "lambdac", "build", file, "--out-dir", folder, "--source-map"), { status: 0, stdout: "", stderr: "" });
    const { sources } = JSON.parse(readFileSync(join(drives, "C/app/dist/index.mjs.map"), "utf8"));
    assert.deepEqual(sources.filter((source) => !source.startsWith("lambdac:")).sort(), ["../src/cart/index.lambda", "../src/counter.lambda"]);
  }
  assert.equal(onWindows(drives, "lambdac", "check", "B:\\far").status, 0);
});
