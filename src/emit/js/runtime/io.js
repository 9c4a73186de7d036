// The only helpers that need Node.

import { readSync as $readSync } from "node:fs";
import { $streamFailed } from "./print.js";

/** @returns {string[]} */
export function $arguments() {
  return process.argv.slice(2);
}

/** @returns {string} */
export function $readAll() {
  const chunks = [];
  const buffer = Buffer.alloc(65536);
  for (;;) {
    try {
      const size = $readSync(0, buffer);
      if (size === 0) break;
      chunks.push(Buffer.from(buffer.subarray(0, size)));
    } catch (error) {
      const failure = /** @type {NodeJS.ErrnoException} */ (error);
      if (failure.code === "EOF") break;
      if (failure.code !== "EAGAIN") $streamFailed(failure);
      // Standard input does not block, and has nothing yet.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
  return Buffer.concat(chunks).toString("utf8");
}

/** The message of each error that `$stop` has made. @type {WeakMap<Error, string> | undefined} */
export let $stops;

/** An error to throw. If nothing catches it, `text` is the whole report. @param {string} place @param {import("./ropes.js").Text} text @returns {Error} */
export function $stop(place, text) {
  if ($stops === undefined) {
    $stops = new globalThis.WeakMap();
    process.on("uncaughtExceptionMonitor", (error) => {
      const isCaught = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
      if (isCaught || !$stops?.has(error)) return;
      // Node would drop what a pipe has no room for.
      /** @type {any} */ (process.stderr)._handle?.setBlocking?.(true);
      console.error($stops.get(error));
      process.exit(3);
    });
  }
  const error = new Error(`${place}: ${text}`);
  $stops.set(error, String(text));
  return error;
}
