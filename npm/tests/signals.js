// A command that a signal ends leaves no process and no temporary file behind.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { env, execute, project } from "./installed.js";

const PATIENCE = { timeout: 120_000 };
const hidden = (folder) => readdirSync(folder).filter((name) => name.startsWith("."));

function start(context, cwd, words, variables) {
  const child = spawn("lambdac", words, { cwd, env: { ...env, ...variables }, stdio: ["pipe", "pipe", "ignore"] });
  context.after(() => child.kill("SIGKILL"));
  return { child, ended: once(child, "exit").then(([, signal]) => signal) };
}

/** Holds a pipe open for as long as the tests' Node lives, and writes its process id there once the test has begun. */
const SPY = `const [fs, includes] = [require("fs"), String.prototype.includes];
String.prototype.includes = function (part) {
  if (this == "endless") fs.writeSync(fs.openSync("alive", "w"), String(process.pid));
  return includes.call(this, part);
};`;

/** Stops the first rename until the pipe is closed, so that signals come while temporary files exist. */
const STALL = `const fs = require("fs"), { renameSync } = fs;
let isFirst = true;
fs.renameSync = (from, to) => {
  if (isFirst) fs.writeSync(1, "stalled"), fs.readFileSync("gate");
  isFirst = false;
  renameSync(from, to);
};
require("module").syncBuiltinESMExports();`;

for (const signal of ["SIGTERM", "SIGKILL"]) {
  test(`${signal} ends the Node of \`test --target js\`, even in an endless loop`, PATIENCE, async (context) => {
    const folder = project({ "main.lambda": 'test "endless" { while true () }', "spy.cjs": SPY });
    mkdirSync(join(folder, "temporary"));
    execute(folder, "mkfifo", ["alive"]);
    const { child, ended } = start(context, folder, ["test", "--target", "js"], { NODE_OPTIONS: "--require ./spy.cjs", TMPDIR: join(folder, "temporary") });
    const alive = createReadStream(join(folder, "alive"), "utf8");
    const closed = once(alive, "end");
    const [node] = await once(alive, "data");
    context.after(() => alive.readableEnded || process.kill(Number(node), "SIGKILL"));
    child.kill(signal);
    assert.equal(await ended, signal);
    await closed;
    assert.deepEqual(readdirSync(join(folder, "temporary")), []);
  });
}

for (const [signal, command, output] of [
  ["SIGTERM", "build a.lambda b.lambda --out-dir .", "b.mjs"],
  ["SIGINT", "build a.lambda -o out.mjs --source-map", "out.mjs"],
  ["SIGHUP", "fmt", "a.lambda"],
]) {
  test(`${signal}, even twice, leaves \`${command}\` no temporary file`, PATIENCE, async (context) => {
    const folder = project({ "a.lambda": "pub let  a=1", "b.lambda": "pub let  b=1", "stall.cjs": STALL });
    execute(folder, "mkfifo", ["gate"]);
    const { child, ended } = start(context, folder, command.split(" "), { NODE_OPTIONS: "--require ./stall.cjs" });
    await once(child.stdout, "data");
    assert.notDeepEqual(hidden(folder), []);
    for (let sent = 0; sent < 2; sent++) {
      child.kill(signal);
      await setTimeout(300);
    }
    assert.equal(child.signalCode, null);
    execute(folder, "sh", ["-c", ": > gate"]);
    assert.equal(await ended, signal);
    assert.deepEqual(hidden(folder), []);
    assert.ok(existsSync(join(folder, output)));
  });
}

test("a signal ends a program that loops or waits for input", PATIENCE, async (context) => {
  for (const source of ["while true (print 1)", "print 1; io.read_all ()"]) {
    const { child, ended } = start(context, project({}), ["run", "-e", source]);
    await once(child.stdout, "data");
    child.kill("SIGINT");
    assert.equal(await ended, "SIGINT");
  }
});
