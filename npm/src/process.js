// Gives the compiler this process: its arguments, streams and files.

import { spawnSync } from "node:child_process";
import { readSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { workerData } from "node:worker_threads";
import { $patiently } from "../built/node.js";
import { compiler } from "./compiler.js";
import { WRITING, reading, slashed } from "./disk.js";
import { EngineError, launch } from "./launch.js";
import { holding } from "./signals.js";

/** The status for trouble that is no mistake in the program. */
const TROUBLE = 2;

/** @param {number} seconds */
function sleep(seconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
}

const signals = holding(workerData.signals);

/** @type {import("./launch.js").Host} */
const host = {
  ...reading("."),
  ...WRITING,
  ...signals,
  slashed,
  arguments: () => workerData.words,
  variable: (name) => process.env[name],
  isTerminal: (descriptor) => isatty(descriptor),
  clock: () => performance.now() / 1000,
  sleep,
  print(descriptor, bytes) {
    for (let done = 0; done < bytes.length; ) done += $patiently(() => writeSync(descriptor, bytes, done));
  },
  input(most) {
    const bytes = Buffer.allocUnsafe(Math.min(most, 1 << 16));
    return bytes.subarray(0, $patiently(() => readSync(0, bytes)));
  },
  runNode(words, input) {
    const { error, pid, stdout, stderr } = spawnSync(process.execPath, words, { input, encoding: "utf8", maxBuffer: Infinity });
    // If Node has started, but ends before it has read all, its standard error says why.
    if (!pid) throw error;
    return [stdout, stderr];
  },
};

try {
  process.exitCode = launch(compiler(), host);
} catch (error) {
  if (!(error instanceof EngineError)) throw error;
  writeSync(2, `error: ${error.message}\n`);
  process.exitCode = TROUBLE;
} finally {
  signals.releaseSignals();
}
