// Several builds with one plug-in object.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { APP, esbuild, pluginFor, rollup, vite } from "./app.js";
import { execute, project, write } from "./installed.js";

const FILES = {
  ...APP,
  "src/main.js": 'import { take } from "./cart/index.lambda"; import { ring } from "./late.js"; console.log(take(), ring());',
  "src/late.js": 'export { ring } from "./till/index.lambda";',
};
const counter = (step) => ({ "src/counter.lambda": APP["src/counter.lambda"].replace("+ 1", `+ ${step}`) });
const run = (code) => execute(".", "node", ["--input-type=module"], code).stdout;

/** A plug-in that holds back `late.js` until `cart` is compiled and `meanwhile` has finished. */
function pausing(meanwhile) {
  let reached;
  const paused = new Promise((resolve) => (reached = resolve)).then(meanwhile);
  async function visit(path) {
    if (path.endsWith("cart/index.lambda")) reached();
    if (path.endsWith("late.js")) await paused;
  }
  const setup = (build) => {
    build.onResolve({ filter: /_shared/ }, () => void reached());
    build.onLoad({ filter: /late\.js$/ }, ({ path }) => visit(path));
  };
  return { rollup: { name: "pausing", transform: (_code, id) => visit(id) }, esbuild: { name: "pausing", setup } };
}

/** Each gives the bundle's code. */
const BUNDLERS = {
  async vite(root, plugin, pause) {
    const lib = { entry: "src/main.js", formats: ["es"], fileName: "out" };
    const [{ output }] = await vite.build({ root, logLevel: "silent", build: { lib, write: false }, plugins: [pause?.rollup, plugin] });
    return output[0].code;
  },
  async rollup(root, plugin, pause) {
    const bundle = await rollup.rollup({ input: join(root, "src/main.js"), plugins: [pause?.rollup, plugin], onwarn: assert.fail });
    return (await bundle.generate({})).output[0].code;
  },
  async esbuild(root, plugin, pause) {
    const plugins = pause ? [pause.esbuild, plugin] : [plugin];
    const { outputFiles } = await esbuild.build({ entryPoints: ["src/main.js"], bundle: true, write: false, absWorkingDir: root, plugins });
    return outputFiles[0].text;
  },
};

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  test(`${name}: builds that overlap have each their own modules, also if a source changes between them`, async () => {
    const root = project(FILES);
    const plugin = await pluginFor(name, { root, exports: "plain" });
    assert.deepEqual((await Promise.all([1, 2, 3].map(() => bundle(root, plugin)))).map(run), ["1 2\n", "1 2\n", "1 2\n"]);
    let inner;
    const outer = await bundle(root, plugin, pausing(async () => (inner = await bundle(write(root, counter(10)), plugin))));
    assert.deepEqual([outer, inner].map(run), ["1 2\n", "10 20\n"]);
  });

  test(`${name}: an entry of an earlier build does not stand in the way of a later one`, async () => {
    const root = project({ "src/main.js": 'import "./one.lambda";', "src/one.lambda": "pub let one = 1;\n7", "src/two.lambda": 'import "one.lambda" as one; one.one + 1' });
    const plugin = await pluginFor(name, { root });
    assert.equal(run(await bundle(root, plugin)), "7\n");
    assert.equal(run(await bundle(write(root, { "src/main.js": 'import "./two.lambda";' }), plugin)), "2\n");
  });
}

for (const name of ["vite", "esbuild"]) {
  test(`${name}: builds that overlap may have different roots`, async () => {
    const plugin = await pluginFor(name, { exports: "plain" });
    const codes = await Promise.all([1, 10].map((step) => BUNDLERS[name](project({ ...FILES, ...counter(step) }), plugin)));
    assert.deepEqual(codes.map(run), ["1 2\n", "10 20\n"]);
  });
}

test("Rollup's cache gives no stale module", async () => {
  const root = project(FILES);
  let cache;
  for (const step of [1, 1, 10]) {
    const plugins = [await pluginFor("rollup", { root: write(root, counter(step)), exports: "plain" })];
    const bundle = await rollup.rollup({ input: join(root, "src/main.js"), plugins, cache });
    cache = bundle.cache;
    assert.equal(run((await bundle.generate({})).output[0].code), `${step} ${2 * step}\n`);
  }
});
