// The only helpers that need Node.

import { readSync as $readSync } from "node:fs";
import { $list } from "./values.js";

/** @returns {import("./values.js").List} */
export function $arguments() {
  return $list(process.argv.slice(2));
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
      const { code } = /** @type {{ code?: string }} */ (error);
      if (code === "EOF") break;
      if (code !== "EAGAIN") throw error;
      // Standard input does not block, and has nothing yet.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
  return Buffer.concat(chunks).toString("utf8");
}

/** @type {string | undefined} */
export let $saidLast;

/** A failure follows. A caller may catch it; if none does, `text` is the whole report. @param {string} text */
export function $lastWords(text) {
  if ($saidLast === undefined) {
    process.on("uncaughtExceptionMonitor", (error) => {
      if (!String(error?.message).endsWith(`: ${$saidLast}`)) return;
      console.error($saidLast);
      process.exit(3);
    });
  }
  $saidLast = text;
}
