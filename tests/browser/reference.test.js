// Reads the pages of `lambdac doc` in headless Chromium, from `file://` and offline. `.ci/browser` runs it.
// With SCREENSHOTS set to a folder, it also saves pictures there.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { LAUNCH } from "./launch.js";

const NARROW = { viewport: { width: 375, height: 740 } };

const AWKWARD = `-- <script>document.title = "run"</script>
--
-- <img src="https://example.invalid/a.png" onerror="document.title = 'run'"> ![A picture](https://example.invalid/b.png)
-- [Click](javascript:document.title='run') ${"long".repeat(40)}
--
-- | ${"wide | ".repeat(12)}
-- |${" --- |".repeat(12)}
--
--     ${"code ".repeat(40)}
pub let awkward_${"name".repeat(20)} = ({${"label".repeat(20)} = 1}, λx. x);
-- </script> is text here too.
pub let größe = 1;
`;

const folder = mkdtempSync(join(tmpdir(), "lambdac-"));
const address = pathToFileURL(join(folder, "pages/")).href;
let browser;

before(async () => {
  cpSync("examples/billing", join(folder, "source"), { recursive: true });
  writeFileSync(join(folder, "source/awkward.lambda"), AWKWARD);
  execFileSync(process.env.LAMBDAC, ["doc", join(folder, "source"), "--library", "-o", join(folder, "pages")], { stdio: "pipe" });
  browser = await chromium.launch(LAUNCH);
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `use` on a fresh page, which must raise no error and ask for nothing from elsewhere. */
async function visit(name, use, settings = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, offline: true, ...settings });
  const [page, faults] = [await context.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  await page.goto(address + name);
  await use(page);
  assert.deepEqual(faults, []);
  await context.close();
}

const picture = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `reference-${name}.png`) });
const results = (page) => page.locator("#search-results code").allInnerTexts();
const search = (page, query) => page.getByRole("searchbox").fill(query).then(() => results(page));

/** Whether the target of the address is on the screen, and not under the header. */
async function showsTarget(page) {
  const [target, header] = [await page.locator(":target").boundingBox(), await page.locator("header").boundingBox()];
  return target.y >= header.height && target.y < page.viewportSize().height;
}

test("a name in a signature leads to its declaration", () =>
  visit("index.html", async (page) => {
    await picture(page, "index");
    await page.getByRole("link", { name: /^billing/ }).click();
    await picture(page, "billing");
    const signature = page.locator("#quote .signature");
    assert.equal(await signature.innerText(), "quote : Dict String Rational -> Order -> Result Invoice (List Problem)");
    await signature.getByRole("link", { name: "Order" }).click();
    await page.waitForURL(`${address}order.html#type.Order`);
    assert.ok(await showsTarget(page));
  }));

test("search finds names first, and then members, types and comments", () =>
  visit("index.html", async (page) => {
    assert.match((await search(page, "map"))[0], /^map : /);
    assert.match((await search(page, "Dict.GET"))[0], /^dict\.get : /);
    assert.deepEqual(await search(page, "starter"), ["order.Plan.Starter"]);
    assert.deepEqual(await search(page, "capitals two"), ["order.Order.country"]);
    assert.equal((await search(page, "order -> invoice")).filter((text) => text.startsWith("billing.quote")).length, 2);
    assert.deepEqual(await search(page, "</script> too"), ["awkward.größe : Nat"]);
    assert.deepEqual(await search(page, "(no such thing"), []);
    assert.equal(await page.getByRole("status").innerText(), "No results");
    await page.keyboard.press("Escape");
    assert.ok(await page.getByRole("heading", { name: "Modules" }).isVisible());
  }));

test("the keyboard reaches a result, on this page or another", () =>
  visit("prelude.html", async (page) => {
    await page.keyboard.type("/sort_by");
    await page.keyboard.press("Enter");
    await page.waitForURL(`${address}prelude.html#sort_by`);
    assert.ok(await showsTarget(page));
    await page.getByRole("searchbox").blur();
    await page.keyboard.type("/quote");
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await page.waitForURL(`${address}billing.html#quote_with`);
  }));

test("a comment's HTML is text, and its script is no link", () =>
  visit("awkward.html", async (page) => {
    assert.match(await page.locator("main").innerText(), /<script>document.title = "run"<\/script>/);
    assert.equal(await page.locator("main script, main img").count(), 0);
    assert.equal(await page.getByRole("link", { name: "Click" }).count(), 0);
    assert.equal(await page.title(), "awkward · Reference");
  }));

test("no page is wider than a phone", () =>
  visit("index.html", async (page) => {
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    for (const name of readdirSync(join(folder, "pages")).filter((name) => name.endsWith(".html"))) {
      await page.goto(address + name);
      assert.equal(await overflow(), 0, name);
      if (["awkward.html", "order.html", "prelude.html"].includes(name)) await picture(page, `narrow-${name}`);
    }
    await search(page, "a");
    assert.equal(await overflow(), 0);
    await picture(page, "narrow-search");
  }, NARROW));

test("it is light or dark as the system is", async () => {
  for (const [colorScheme, isLight] of [["light", true], ["dark", false]]) {
    await visit("order.html", async (page) => {
      const red = (property) => page.evaluate((name) => Number(getComputedStyle(document.body)[name].match(/\d+/)[0]), property);
      assert.deepEqual([(await red("backgroundColor")) > 200, (await red("color")) < 60], [isLight, isLight]);
      await picture(page, colorScheme);
    }, { colorScheme });
  }
});

test("without JavaScript only the search box is missing", () =>
  visit("dict.html", async (page) => {
    assert.equal(await page.getByRole("searchbox").count(), 0);
    assert.ok(await page.locator("#get").isVisible());
  }, { javaScriptEnabled: false }));
