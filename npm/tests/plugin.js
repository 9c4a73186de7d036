import assert from "node:assert/strict";
import { readFileSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { APP, esbuild, pluginFor, rollup, vite } from "./app.js";
import { execute, project, write } from "./installed.js";

/** Each writes out.mjs, and gives its warnings. */
const BUNDLERS = {
  async vite(root, options) {
    const [lib, warnings] = [{ entry: "src/main.js", formats: ["es"], fileName: () => "out.mjs" }, []];
    const rollupOptions = { external: ["node:fs"], onwarn: (warning) => warnings.push(warning.message) };
    const build = { lib, outDir: "dist", sourcemap: true, rollupOptions };
    await vite.build({ root, logLevel: "silent", build, plugins: [await pluginFor("vite", options)] });
    return warnings;
  },
  async rollup(root, options) {
    const [plugins, warnings] = [[await pluginFor("rollup", { root, ...options })], []];
    const bundle = await rollup.rollup({ input: join(root, "src/main.js"), external: ["node:fs"], plugins, onwarn: ({ message }) => warnings.push(message) });
    await bundle.write({ file: join(root, "dist/out.mjs"), sourcemap: true });
    return warnings;
  },
  async esbuild(root, options) {
    const settings = { entryPoints: ["src/main.js"], outfile: "dist/out.mjs", bundle: true, platform: "node", format: "esm", sourcemap: true };
    const plugins = [await pluginFor("esbuild", options)];
    return (await esbuild.build({ ...settings, absWorkingDir: root, logLevel: "silent", plugins })).warnings.map(({ text }) => text);
  },
};

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  test(`${name}: a shared module exists once, and a failure maps to its source`, async () => {
    const root = project(APP);
    assert.deepEqual(await bundle(root, { exports: "plain" }), []);
    const { stdout, stderr } = execute(root, "node", ["--enable-source-maps", "dist/out.mjs", "explode"]);
    assert.equal(stdout, "1 2 3 4\n");
    assert.ok(stderr.includes(`${root}/src/till/index.lambda:5:3)`), stderr);
  });

  test(`${name}: a failure maps to its source also beside an entry from outside the root`, async () => {
    const home = project({
      "above/one.lambda": "pub let one = 1;",
      "app/src/explode.lambda": 'pub let explode (n: Nat) : Nat =\n  fail "boom";',
      "app/src/main.js": 'import { one } from "../../above/one.lambda"; import { explode } from "./explode.lambda"; explode(one);',
    });
    await bundle(join(home, "app"));
    const { stderr } = execute(home, "node", ["--enable-source-maps", "app/dist/out.mjs"]);
    assert.ok(stderr.includes(`${home}/app/src/explode.lambda:2:3)`), stderr);
  });

  test(`${name}: with the option async, a callback may return a promise`, async () => {
    const root = project({
      "src/twice.lambda": "pub let twice (f: Nat -> Nat) = f (f 1);",
      "src/main.js": 'import { twice } from "./twice.lambda"; twice.async(async (n) => n * 3).then((n) => console.log(String(n)));',
    });
    assert.deepEqual(await bundle(root, { async: true }), []);
    assert.equal(execute(root, "node", ["dist/out.mjs"]).stdout, "9\n");
  });

  test(`${name}: an error is at its place in an imported file`, async () => {
    const root = project({ ...APP, "src/counter.lambda": "var count = 0;\npub let next () = cuont;" });
    await assert.rejects(bundle(root), ({ message, loc }) => /`cuont` is not defined/.test(message) && /counter\.lambda:2:18/.test(`${message} ${loc?.file}:${loc?.line}:${loc?.column}`));
  });

  test(`${name}: input works under Node, and an entry that was not foreseen is warned of`, async () => {
    const root = project({ ...APP, "src/main.js": 'import "./script.lambda"; import "./cart/index.lambda"; import "./till/index.lambda";' });
    await bundle(root);
    assert.equal(execute(root, "node", ["dist/out.mjs"], "typed").stdout, "typed\n");
    assert.match((await bundle(root, { root: join(root, "src/till") })).join(), /counter\.lambda exists twice/);
    write(root, { "src/alone.lambda": "print 1", "src/main.js": 'import "./till/use.js";', "src/till/use.js": 'import "./index.lambda"; import "../last.js";', "src/last.js": 'import "./alone.lambda";' });
    assert.deepEqual(await bundle(root, { root: join(root, "src/till") }), []);
  });

  test(`${name}: state is shared also from a package, from outside the root, through a link and under an odd name`, async () => {
    const counting = (folder) => ({
      [`${folder}/counter.lambda`]: APP["src/counter.lambda"],
      ...Object.fromEntries(["a", "b's"].map((file) => [`${folder}/${file}.lambda`, 'import "counter.lambda" as c; pub let next () = c.next ();'])),
    });
    const places = ["kit", "../../outside", "./linked", "./own"];
    const imports = places.map((place, n) => `import { next as a${n} } from "${place}/a.lambda"; import { next as b${n} } from "${place}/b's.lambda";`);
    const home = project({
      ...Object.assign({}, ...["app/node_modules/kit", "outside", "target", "app/src/own", "app/node_modules/wrapped"].map(counting)),
      "app/node_modules/wrapped/index.js": `export { next as a4 } from "./a.lambda"; export { next as b4 } from "./b's.lambda";`,
      "app/src/main.js": `${imports.join("\n")} import { a4, b4 } from "../node_modules/wrapped/index.js";
console.log([a0, b0, a1, b1, a2, b2, a3, b3, a4, b4].map((next) => next()).join(""));`.replaceAll('"kit/', `"${name === "rollup" ? "../node_modules/" : ""}kit/`),
    });
    symlinkSync(join(home, "target"), join(home, "app/src/linked"));
    assert.deepEqual(await bundle(join(home, "app")), []);
    assert.equal(execute(home, "node", ["app/dist/out.mjs"]).stdout, "1212121212\n");
    assert.ok(!JSON.parse(readFileSync(join(home, "app/dist/out.mjs.map"), "utf8")).sources.some((source) => source.includes(home)));
  });

  test(`${name}: a file that is mentioned but not imported changes nothing`, async () => {
    const root = project({
      "src/main.js": 'import { one } from "./one.lambda"; console.log(one); // See "./demo.lambda" and "./noisy.lambda".',
      "src/one.lambda": "pub let one = 1;\n1 + 1;",
      "src/demo.lambda": 'import "one.lambda" as one; one.one',
      "src/noisy.lambda": "match io.read_all () with | _ -> 1 | _ -> 2 end",
    });
    assert.deepEqual(await bundle(root), []);
    assert.equal(execute(root, "node", ["dist/out.mjs"]).stdout, "2\n1\n");
    assert.doesNotMatch(readFileSync(join(root, "dist/out.mjs"), "utf8"), /node:fs/);
  });

  test(`${name}: it warns of a source's faults, and of declarations that it must not or cannot write`, async () => {
    const counter = `${APP["src/counter.lambda"]}\nlet _ = match 1 with | _ -> 1 | _ -> 2 end;`;
    const root = project({ ...APP, "src/counter.lambda": counter, "src/cart/index.lambda.d.ts": "// Mine.", "src/till/index.lambda.d.ts/file": "" });
    const warnings = await bundle(root);
    assert.deepEqual([/counter\.lambda:3:\d+: warning/, /did not write/, /could not be written/].map((kind) => warnings.filter((text) => kind.test(text)).length), [1, 1, 1]);
    assert.equal(readFileSync(join(root, "src/cart/index.lambda.d.ts"), "utf8"), "// Mine.");
    await assert.rejects(bundle(root, { export: "plain" }), /no option `export`/);
  });
}

test("Vite builds a worker, and the files of a glob share their state", async () => {
  const main = `const found = import.meta.glob(["./cart/*", "./till/*", "!**/*.ts"], { eager: true });
console.log(...Object.values(found).map(({ take, ring }) => (take ?? ring)()));
if (globalThis.Worker) new Worker(new URL("./worker.js", import.meta.url), { type: "module" });`;
  const root = project({ ...APP, "src/main.js": main, "src/worker.js": 'import { next } from "./counter.lambda"; postMessage(next());' });
  assert.deepEqual(await BUNDLERS.vite(root), []);
  assert.equal(execute(root, "node", ["dist/out.mjs"]).stdout, "1 2\n");
  assert.match(readdirSync(join(root, "dist/assets")).join(), /worker.*\.js/);
});

test("Rollup's watcher builds again once a missing import is there", { timeout: 60_000 }, async (context) => {
  const root = project({ "src/main.js": 'import "./a.lambda";', "src/a.lambda": 'import "new.lambda" as new; new.one' });
  const plugins = [await pluginFor("rollup", { root })];
  const watcher = rollup.watch({ input: join(root, "src/main.js"), plugins, output: { file: join(root, "out.mjs") } });
  context.after(() => watcher.close());
  const event = (code) => new Promise((resolve) => watcher.on("event", (happened) => happened.code === code && resolve()));
  await event("ERROR");
  // The watcher takes a moment to start.
  const writing = setInterval(() => write(root, { "src/new.lambda": "pub let one = 1" }), 300);
  context.after(() => clearInterval(writing));
  await event("BUNDLE_END");
  assert.equal(execute(root, "node", ["out.mjs"]).stdout, "1\n");
});

test("tsc finds the declarations", async () => {
  const root = project({ ...APP, "src/typed.ts": 'import { half } from "./till/index.lambda";\nconst n: string = half(8);' });
  await BUNDLERS.vite(root, { exports: "plain" });
  const { stdout } = execute(root, "tsc", ["--strict", "--noEmit", "--module", "preserve", "--target", "es2022", "src/typed.ts"]);
  assert.match(stdout, /^src\/typed.ts\(2,7\): error TS2322: Type 'number \| undefined'/);
  assert.match(readFileSync(join(root, "src/cart/index.lambda.d.ts"), "utf8"), /function take/);
});
