import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { LAUNCH } from "../../tests/browser/launch.js";
import { execute, load, project, write } from "./installed.js";

const [vite, rollup, esbuild] = await Promise.all(["vite", "rollup", "esbuild"].map(load));
const pluginFor = async (bundler, options) => (await load(`lambdac/${bundler}`)).default(options);

/** Two entries of one name share a counter. A third uses `io`, and a fourth is broken; neither is imported. */
const APP = {
  "src/counter.lambda": "var count = 0;\npub let next () = { count <- count + 1; count };",
  "src/cart/index.lambda": 'import "../counter.lambda" as counter;\npub let take () = counter.next ();',
  "src/till/index.lambda": `import "../counter.lambda" as counter;
pub let ring () = counter.next ();
pub let half n = if n % 2 == 0 then Some (n / 2) else None;
pub let explode (n: Nat) : Nat =
  fail "boom";`,
  "src/script.lambda": 'import "counter.lambda" as counter;\nprint (io.read_all ())',
  "src/broken.lambda": "let",
  "src/other.js": 'import "./script.lambda"; import "./broken.lambda";',
  "src/main.js": `import { take } from "./cart/index.lambda";
import { ring, half, explode } from "./till/index.lambda";
console.log([take(), ring(), take(), half(8)].join(" "));
if (globalThis.process?.argv[2]) explode(1);`,
  "index.html": '<link rel="icon" href="data:,"><script type="module" src="/src/main.js"></script>',
};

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

  test(`${name}: an error is at its place in an imported file`, async () => {
    const root = project({ ...APP, "src/counter.lambda": "var count = 0;\npub let next () = cuont;" });
    await assert.rejects(bundle(root), ({ message, loc }) => /`cuont` is not defined/.test(message) && /counter\.lambda:2:18/.test(`${message} ${loc?.file}:${loc?.line}:${loc?.column}`));
  });

  test(`${name}: input works under Node, and an entry that was not foreseen is warned of`, async () => {
    const root = project({ ...APP, "src/main.js": 'import "./script.lambda"; import "./cart/index.lambda";' });
    await bundle(root);
    assert.equal(execute(root, "node", ["dist/out.mjs"], "typed").stdout, "typed\n");
    assert.match((await bundle(root, { root: join(root, "src/till") })).join(), /counter\.lambda exists twice/);
  });
}

test("tsc finds the declarations", async () => {
  const root = project({ ...APP, "src/typed.ts": 'import { half } from "./till/index.lambda";\nconst n: string = half(8);' });
  await BUNDLERS.vite(root, { exports: "plain" });
  const { stdout } = execute(root, "tsc", ["--strict", "--noEmit", "--module", "preserve", "--target", "es2022", "src/typed.ts"]);
  assert.match(stdout, /^src\/typed.ts\(2,7\): error TS2322: Type 'number \| undefined'/);
  assert.match(readFileSync(join(root, "src/cart/index.lambda.d.ts"), "utf8"), /function take/);
});

test("Vite's server reloads when an imported file changes, and shows an error at its place", async (context) => {
  const [root, plugins] = [project(APP), [await pluginFor("vite", { exports: "plain" })]];
  const server = await vite.createServer({ root, logLevel: "silent", plugins, server: { host: "127.0.0.1", port: 0 } });
  context.after(() => server.close());
  const browser = await chromium.launch(LAUNCH);
  context.after(() => browser.close());
  const page = await browser.newPage();
  const logs = (text, action) => Promise.all([page.waitForEvent("console", (message) => message.text() === text), action()]);
  const count = (step) => write(root, { "src/counter.lambda": APP["src/counter.lambda"].replace("+ 1", `+ ${step}`) });

  await server.listen();
  await logs("1 2 3 4", () => page.goto(server.resolvedUrls.local[0]));
  await logs("10 20 30 4", () => count(10));
  count("true");
  assert.match(await page.locator("vite-error-overlay .file").innerText(), /src\/counter\.lambda:2:\d+/);
  assert.match(await page.locator("vite-error-overlay .frame").innerText(), /count \+ true/);
  await logs("5 10 15 4", () => count(5));
});
