import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { env, execute, project, write } from "./installed.js";

const testOf = (name, value) => `import { expect, test } from "vitest";
import { value } from "./src/${name}.lambda";
test("${name}", () => expect(value()).toBe(${value}));`;

/** `price` reaches `rate` through `tax`, and `linked` reaches it through a link. `apart` is compiled with them, but reaches none. */
const FILES = {
  "src/rate.lambda": "pub let rate = 2;",
  "src/tax.lambda": 'import "rate.lambda" as rate; pub let tax n = n * rate.rate;',
  "src/price.lambda": 'import "tax.lambda" as tax; pub let value () = tax.tax 10;',
  "src/linked.lambda": 'import "link.lambda" as rate; pub let value () = rate.rate;',
  "src/apart.lambda": "pub let value () = 5;",
  "price.test.js": testOf("price", 20),
  "linked.test.js": testOf("linked", 2),
  "apart.test.js": testOf("apart", 5),
  "vitest.config.js": 'import lambdac from "lambdac/vite"; export default { plugins: [lambdac({ exports: "plain", declarations: false })] };',
  ".gitignore": "node_modules\nreport.json\n",
};
const CHANGE = { "src/rate.lambda": "pub let rate = 3;" };
const ALL_PASS = { apart: "passed", linked: "passed", price: "passed" };
const REACHED_FAIL = { linked: "failed", price: "failed" };

function repository(files = FILES) {
  const root = project(files);
  symlinkSync("rate.lambda", join(root, "src/link.lambda"));
  const git = "git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false";
  assert.equal(execute(root, "sh", ["-c", `git init -q && git add . && ${git} commit -qm start`]).status, 0);
  return root;
}

/** The outcome of each test file that has run. */
function vitest(root, ...words) {
  const report = join(root, "report.json");
  rmSync(report, { force: true });
  const { status, stderr } = execute(root, "vitest", [...words, "--run", "--reporter=json", `--outputFile=${report}`]);
  assert.doesNotMatch(stderr, /Error/);
  const outcomes = JSON.parse(readFileSync(report, "utf8")).testResults.map(({ name, status }) => [basename(name, ".test.js"), status]);
  assert.equal(status, Number(outcomes.some(([, outcome]) => outcome === "failed")));
  return Object.fromEntries(outcomes);
}

test("Vitest's --changed and related run the tests that reach a changed file, and no others", () => {
  const root = write(repository(), CHANGE);
  assert.deepEqual(vitest(root, "--changed"), REACHED_FAIL);
  assert.deepEqual(vitest(root, "related", "src/rate.lambda"), REACHED_FAIL);
  assert.deepEqual(vitest(root, "related", "src/tax.lambda"), { price: "failed" });
  assert.deepEqual(vitest(root, "related", "src/apart.lambda"), { apart: "passed" });
});

test("Vitest's --changed fails if a file that a test reaches is broken or gone", () => {
  const root = write(repository(), { "src/tax.lambda": "let" });
  assert.equal(execute(root, "vitest", ["run", "--changed"]).status, 1);
  rmSync(join(root, "src/tax.lambda"));
  assert.equal(execute(root, "vitest", ["run", "--changed"]).status, 1);
});

test("Vitest's module cache gives no stale module", () => {
  const root = repository({ ...FILES, "vitest.config.js": FILES["vitest.config.js"].replace("plugins:", "test: { experimental: { fsModuleCache: true, fsModuleCachePath: 'node_modules/.cache' } }, plugins:") });
  assert.deepEqual(vitest(root), ALL_PASS);
  assert.deepEqual(vitest(root), ALL_PASS);
  write(root, CHANGE);
  assert.deepEqual(vitest(root), { ...ALL_PASS, ...REACHED_FAIL });
  assert.deepEqual(vitest(root, "--changed"), REACHED_FAIL);
});

test("Vitest's watcher runs again the tests that reach a changed file", { timeout: 120_000 }, async (context) => {
  const root = repository();
  const watcher = spawn("vitest", ["--watch", "--reporter=default"], { cwd: root, env: { ...env, NO_COLOR: "1" }, stdio: ["ignore", "pipe", "ignore"] });
  context.after(() => watcher.kill());
  let [told, isChanged] = ["", false];
  for await (const text of watcher.stdout) {
    told += text;
    if (/Tests +\d+ failed/.test(told)) break;
    if (!isChanged && (isChanged = told.includes("Waiting for file changes"))) write(root, CHANGE);
  }
  assert.match(told, /Tests +3 passed \(3\).*Tests +2 failed \(2\)/s);
});
