// Vite's development server, with Chromium.

import assert from "node:assert/strict";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { LAUNCH } from "../../tests/browser/launch.js";
import { APP, pluginFor, vite } from "./app.js";
import { project, write } from "./installed.js";

async function serve(context, root, plugin) {
  const plugins = [plugin ?? (await pluginFor("vite", { exports: "plain" }))];
  const server = await vite.createServer({ root, logLevel: "silent", plugins, server: { host: "127.0.0.1", port: 0 } });
  context.after(() => server.close());
  await server.listen();
  return { server, url: server.resolvedUrls.local[0] };
}

async function browse(context) {
  const browser = await chromium.launch(LAUNCH);
  context.after(() => browser.close());
  const page = await browser.newPage();
  const logs = (text, action) => Promise.all([page.waitForEvent("console", (message) => message.text() === text), action()]);
  return { page, logs };
}

test("Vite's server reloads when an imported file changes, and shows an error at its place", async (context) => {
  const root = project(APP);
  const [{ url }, { page, logs }] = [await serve(context, root), await browse(context)];
  const count = (step) => write(root, { "src/counter.lambda": APP["src/counter.lambda"].replace("+ 1", `+ ${step}`) });

  await logs("1 2 3 4", () => page.goto(url));
  await logs("10 20 30 4", () => count(10));
  count("true");
  assert.match(await page.locator("vite-error-overlay .file").innerText(), /src\/counter\.lambda:2:\d+/);
  assert.match(await page.locator("vite-error-overlay .frame").innerText(), /count \+ true/);
  await logs("5 10 15 4", () => count(5));
});

const QUERIES = {
  ...APP,
  "src/job.lambda": 'import "counter.lambda" as counter;\nprint "job \\(counter.next ())"',
  "src/other.lambda": 'import "counter.lambda" as counter;\nprint "other \\(counter.next ())"',
  "src/main.js": `import Job from "./job.lambda?worker";
import text from "./broken.lambda?raw";
import address from "./counter.lambda?url";
import { take } from "./cart/index.lambda?custom=1";
import { ring } from "./till/index.lambda";
new Job();
new Worker(new URL("./other.lambda", import.meta.url), { type: "module" });
fetch(address).then(async (response) => console.log(text, (await response.text()).slice(0, 9), take(), ring()));`,
};

test("a query means under Vite's server what it means in a build", async (context) => {
  const root = project(QUERIES);
  const [{ url }, { page, logs }] = [await serve(context, root), await browse(context)];
  const logsAll = (step, action) =>
    logs(`job ${step}`, () => logs(`other ${step}`, () => logs(`let var count ${step} ${2 * step}`, action)));
  await logsAll(1, () => page.goto(url));
  await logsAll(10, () => write(root, { "src/counter.lambda": APP["src/counter.lambda"].replace("+ 1", "+ 10") }));

  await vite.build({ root, logLevel: "silent", plugins: [await pluginFor("vite", { exports: "plain" })] });
  const preview = await vite.preview({ root, logLevel: "silent", preview: { host: "127.0.0.1", port: 0 } });
  context.after(() => preview.close());
  await logsAll(10, () => page.goto(preview.resolvedUrls.local[0]));
});

test("Vite's server answers for a shared module before its importer, and with Vite's own queries", async (context) => {
  const { url } = await serve(context, project(APP));
  const get = async (path) => (await fetch(new URL(path, url))).text();
  for (const query of ["", "?t=1700000000000", "?import"]) assert.match(await get(`lambdac-1/_shared/counter.mjs${query}`), /^export \{/m);
  for (const query of ["?import", "?import&t=1700000000000", "?t=1700000000000&import", "?import&v=1234abcd"]) {
    assert.match(await get(`src/cart/index.lambda${query}`), /^export .*take/m);
  }
  assert.match(await get("src/job.lambda?import&sharedworker"), /new SharedWorker/);
  assert.equal(await get("src/counter.lambda"), APP["src/counter.lambda"]);
});

test("two servers and a build can use one plug-in object", async (context) => {
  const plugin = await pluginFor("vite", { exports: "plain" });
  const roots = [1, 10, 100].map((step) => project({ ...APP, "src/counter.lambda": APP["src/counter.lambda"].replace("+ 1", `+ ${step}`) }));
  const servers = [await serve(context, roots[0], plugin), await serve(context, roots[1], plugin)];
  const call = (file, name) => Promise.all(servers.map(async ({ server }) => (await server.ssrLoadModule(`/src/${file}/index.lambda`))[name]()));
  assert.deepEqual(await call("cart", "take"), [1, 10]);
  await vite.build({ root: roots[2], logLevel: "silent", plugins: [plugin] });
  assert.deepEqual(await call("till", "ring"), [2, 20]);
});
