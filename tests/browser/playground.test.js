// Drives the playground in headless Chromium. `.ci/browser` runs it.
// With PLAYGROUND set to the static playground's folder, it serves that in place of `lambdac playground`.
// With SCREENSHOTS set to a folder, it also saves a picture of each example there.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { EXAMPLES } from "../../src/playground/page/examples.js";
import { toFragment } from "../../src/playground/page/link.js";
import { LAUNCH } from "./launch.js";

const NARROW = { viewport: { width: 375, height: 740 } };

let stopServer, browser, address;

/** As a plain static host would: under a path of its own, and knowing nothing of WebAssembly. */
async function serveFolder(folder) {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
  const server = createServer(async ({ url }, response) => {
    const name = new URL(url, "http://127.0.0.1").pathname.replace(/^\/course\//, "").replace(/^$/, "index.html");
    const body = await readFile(join(folder, name)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "Content-Type": types[extname(name)] ?? "application/octet-stream" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return [`http://127.0.0.1:${server.address().port}/course/`, () => server.close()];
}

async function serveBinary() {
  const server = spawn(process.env.LAMBDAC, ["playground", "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
  return [String(await once(server.stdout, "data")).match(/http:\S+/)[0], () => server.kill()];
}

before(async () => {
  [address, stopServer] = await (process.env.PLAYGROUND ? serveFolder(process.env.PLAYGROUND) : serveBinary());
  browser = await chromium.launch(LAUNCH);
});

after(async () => {
  stopServer();
  await browser?.close();
});

const settled = (page) => page.locator('#pane[aria-busy="false"]').waitFor();
const shown = (page) => settled(page).then(() => page.locator("#pane").innerText());
const source = (page) => page.locator("#source").inputValue();
const openPane = (page, name) => page.getByRole("tab", { name }).click().then(() => shown(page));

/** Runs `use` on a fresh page, which must raise no error and ask for nothing from elsewhere. */
async function visit(state, use, settings = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, permissions, ...settings });
  const [page, faults] = [await context.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  // The browser itself logs the status with which the server says that it has stopped a program.
  page.on("console", (message) => message.type() === "error" && !/status of 503/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  await page.goto(address + (state ? toFragment({ pane: "result", options: [], ...state }) : ""));
  await settled(page);
  await use(page);
  assert.deepEqual(faults, []);
  await context.close();
}

test("each pane shows its view of the program", () =>
  visit({ source: "let double n = 2 * n;\ndouble 21" }, async (page) => {
    assert.equal(await shown(page), "42");
    assert.equal(await openPane(page, "Types"), "double : Nat -> Nat\n- : Nat");
    assert.match(await openPane(page, "JavaScript"), /function double\(n\)/);
    assert.equal(await openPane(page, "Normal form"), "42");
    await openPane(page, "Steps");
    assert.deepEqual(await page.locator("#pane mark").allInnerTexts(), ["double", "(λn. 2 * n) 21", "2 * 21"]);
    assert.deepEqual(await page.locator("#pane .rule").allInnerTexts(), ["unfold", "beta", "multiply"]);
  }));

test("a derivation is drawn with its premises side by side above the conclusion", () =>
  visit({ source: "(λx. x) 1", pane: "derivation" }, async (page) => {
    const box = (text) => page.locator(".conclusion").getByText("⊢").locator("..").filter({ hasText: text }).boundingBox();
    const [left, right, root] = [await box("⊢ λx. x :"), await box("⊢ 1 :"), await box("⊢ (λx. x) 1 :")];
    assert.ok(left.x + left.width < right.x && left.y === right.y && left.y < root.y);
  }));

test("an error is marked where it is, and its entry leads there", () =>
  visit({ source: '"😀";\n1 + true' }, async (page) => {
    assert.deepEqual(await page.locator("#painted .error").allInnerTexts(), ["true"]);
    assert.equal(await page.locator("#painted .string").innerText(), '"😀"');
    assert.equal(await page.getByRole("status").innerText(), "1 error");
    await page.getByRole("button", { name: /2:5 E0301/ }).click();
    await page.keyboard.type("2");
    assert.equal(await shown(page), '"😀"\n3');
    assert.equal(await page.locator("#painted .error").count(), 0);
  }));

test("a backslash and the λ key type a lambda, but a string keeps its backslashes", () =>
  visit({ source: "" }, async (page) => {
    await page.locator("#source").pressSequentially('  (\\x. x) "a\\\\\\n";\n');
    await page.getByRole("button", { name: "Insert a lambda" }).click();
    await page.keyboard.type("y. y");
    assert.equal(await source(page), '  (λx. x) "a\\\\\\n";\n  λy. y');
    assert.equal(await shown(page), '"a\\\\\\n"\n<function>');
  }));

test("the keyboard reaches everything", () =>
  visit({ source: "λx. x x" }, async (page) => {
    const stops = [];
    const expected = ["examples", "share", ...(process.env.PLAYGROUND ? ["library"] : []), "lambda", "source", "problems", "tab-result"];
    while (stops.length < expected.length) {
      await page.keyboard.press("Tab");
      stops.push(await page.evaluate(() => document.activeElement.id || document.activeElement.closest("ul").id));
    }
    assert.deepEqual(stops, expected);
    for (const key of ["ArrowLeft", "ArrowLeft", "Tab", "Space"]) await page.keyboard.press(key);
    assert.equal(await shown(page), "λx. x x");
  }));

test("the static playground, and only that, links to the library's pages", () =>
  visit({ source: "1" }, async (page) => {
    const link = page.getByRole("link", { name: "Library" });
    assert.equal(await link.count(), process.env.PLAYGROUND ? 1 : 0);
    if (!process.env.PLAYGROUND) return;
    const [library] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
    await library.getByRole("searchbox").fill("dict.get");
    await library.keyboard.press("Enter");
    await library.waitForURL(`${address}library/dict.html#get`);
  }));

test("the link holds the program, the pane and its options", () =>
  visit({ source: "", pane: "normal" }, async (page) => {
    const program = "-- 100% & more + #1\nλf x. f (f x)";
    await page.locator("#source").fill(program);
    await page.getByLabel("Decode numerals").check();
    await page.getByRole("button", { name: "Copy link" }).click();
    await page.getByText("Copied").waitFor();
    const other = await page.context().newPage();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await other.goto(link);
    assert.deepEqual([await shown(other), await source(other)], ["2", program]);
  }));

test("going back from an example restores what was typed", () =>
  visit(undefined, async (page) => {
    await page.locator("#source").fill("6 * 7");
    await page.getByLabel("Examples").selectOption("The Y combinator");
    assert.equal(await shown(page), "2432902008176640000");
    await page.goBack();
    await page.locator("#pane").getByText("42").waitFor();
    assert.equal(await source(page), "6 * 7");
  }));

test("source text stays text", () => {
  const markup = "</textarea><img src=x onerror=alert(1)><b id=injected>";
  return visit({ source: `print "${markup}"; fail "${markup}"` }, async (page) => {
    for (const name of ["Result", "JavaScript", "Derivation"]) assert.ok((await openPane(page, name)).includes(markup));
    await openPane(page, "Result");
    assert.ok((await page.locator("#problems").innerText()).includes(markup));
    assert.equal(await page.locator("main img, #injected").count(), 0);
  });
});

test("a program that never ends is stopped, and the page goes on", () =>
  visit({ source: "let rec loop n = loop (n + 1); loop 0", pane: "steps" }, async (page) => {
    assert.match(await shown(page), /stopped after 500 steps, the limit set by the playground/);
    assert.match(await openPane(page, "Result"), /stopped after 20000000 steps/);
    await page.locator("#source").fill("1 + 1");
    assert.equal(await shown(page), "2");
  }));

test("a program of slow primitives is stopped by its steps too", () =>
  visit({ source: "while true (assert (pow 3 40_000_000 > 0))" }, async (page) => {
    assert.match(await shown(page), /stopped after 20000000 steps/);
  }));

// The server's own time limit is tested with the server. No known program outlasts the other limits.
if (process.env.PLAYGROUND) {
  test("a worker that never answers is stopped in time, and the page answers meanwhile", () =>
    visit({ source: "" }, async (page) => {
      await page.evaluate(() => {
        const { postMessage } = Worker.prototype;
        Worker.prototype.postMessage = function (message) {
          if (!message.question.includes("hang")) postMessage.call(this, message);
        };
      });
      await page.locator("#source").fill("hang");
      await page.waitForTimeout(2000);
      assert.equal(await page.evaluate(() => document.getElementById("pane").ariaBusy), "true");
      assert.match(await shown(page), /Stopped after 10 seconds/);
      await page.locator("#source").fill("1 + 1");
      assert.equal(await shown(page), "2");
    }));
}

for (const [look, settings] of Object.entries({ light: {}, dark: { colorScheme: "dark" }, narrow: NARROW })) {
  test(`every example works, and fits the ${look} page`, () =>
    visit(undefined, async (page) => {
      for (const [index, { title }] of EXAMPLES.entries()) {
        await page.getByLabel("Examples").selectOption(title);
        await settled(page);
        assert.equal(await page.getByRole("status").innerText(), title === "A type error" ? "1 error" : "No problems");
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), title);
        // The text area wraps as its painted copy does, or the caret would stray from the text.
        assert.ok(await page.locator("#source").evaluate((area) => area.scrollHeight <= area.clientHeight + 1), title);
        if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${look}-${index}.png`, fullPage: true });
      }
      const [red] = (await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).match(/\d+/);
      assert.equal(red < 128, look === "dark");
    }, settings));
}
