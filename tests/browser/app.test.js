// Builds `examples/from_javascript` and opens it in headless Chromium. `.ci/browser` runs it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { LAUNCH } from "./launch.js";

test("the example app prints in a browser what it prints in Node", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "app-"));
  context.after(() => rmSync(folder, { recursive: true }));
  cpSync("examples/from_javascript", folder, { recursive: true });
  const PATH = [resolve(dirname(process.env.LAMBDAC)), resolve("node_modules/.bin"), process.env.PATH].join(delimiter);
  execFileSync("sh", [join(folder, "build.sh")], { env: { ...process.env, PATH } });

  const browser = await chromium.launch(LAUNCH);
  context.after(() => browser.close());
  const [page, lines] = [await browser.newPage(), []];
  page.on("console", (message) => lines.push(`${message.text()}\n`));
  page.on("pageerror", (error) => lines.push(`${error}\n`));
  await page.goto(pathToFileURL(join(folder, "index.html")).href);
  assert.equal(lines.join(""), readFileSync(join(folder, "app.out"), "utf8"));
});
