// Builds the examples that have a page, and opens them in headless Chromium. `.ci/browser` runs it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { LAUNCH } from "./launch.js";

/** A scratch copy of an example, built; and a browser. */
async function prepared(context, example) {
  const folder = mkdtempSync(join(tmpdir(), "app-"));
  context.after(() => rmSync(folder, { recursive: true }));
  cpSync(example, folder, { recursive: true });
  const PATH = [resolve(dirname(process.env.LAMBDAC)), resolve("node_modules/.bin"), process.env.PATH].join(delimiter);
  execFileSync("sh", [join(folder, "build.sh")], { env: { ...process.env, PATH } });

  const browser = await chromium.launch(LAUNCH);
  context.after(() => browser.close());
  return { folder, browser };
}

test("the example app prints in a browser what it prints in Node", async (context) => {
  const { folder, browser } = await prepared(context, "examples/from_javascript");
  const [page, lines] = [await browser.newPage(), []];
  page.on("console", (message) => lines.push(`${message.text()}\n`));
  page.on("pageerror", (error) => lines.push(`${error}\n`));
  await page.goto(pathToFileURL(join(folder, "index.html")).href);
  assert.equal(lines.join(""), readFileSync(join(folder, "app.out"), "utf8"));
});

test("the billing page shows in a browser what it prints in Node", async (context) => {
  const { folder, browser } = await prepared(context, "examples/billing");
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(folder, "index.html")).href);
  const shown = await page.locator("pre", { hasText: "invoice" }).textContent();
  assert.equal(shown, execFileSync("node", [join(folder, "built/page.js")], { encoding: "utf8" }));
});
