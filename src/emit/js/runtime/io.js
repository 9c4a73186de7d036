// The process: its arguments, its input and its end.

import { readSync as $readSync } from "node:fs";
import { $fileSystem, $patiently } from "./node.js";
import { $outputBuffer, $streamFailed } from "./print.js";

/** @returns {string[]} */
export function $arguments() {
  return globalThis.process?.argv?.slice(2) ?? [];
}

/** The bytes from `start` to `end` have been read and not used. @type {{ bytes: Buffer, start: number, end: number } | undefined} */
export let $input;

/** Waits for more input. @param {typeof $readSync} read @returns {boolean} Whether there was any. */
export function $fillInput(read) {
  $outputBuffer?.flush();
  const input = ($input ??= { bytes: Buffer.alloc(65536), start: 0, end: 0 });
  if (input.start > 0 || input.end === input.bytes.length) {
    const unused = input.bytes.subarray(input.start, input.end);
    if (input.start === 0) input.bytes = Buffer.alloc(2 * unused.length);
    [input.start, input.end] = [0, unused.copy(input.bytes)];
  }
  try {
    const size = $patiently(() => read(0, input.bytes, input.end, Math.min(input.bytes.length - input.end, 65536), null));
    input.end += size;
    // A search for the end of a line stops here.
    input.bytes[input.end] = 10;
    return size > 0;
  } catch (error) {
    $streamFailed(/** @type {NodeJS.ErrnoException} */ (error));
  }
}

/** An import lets `io.read_all` work in every version of Node. @returns {typeof $readSync} */
export function $importedReader() {
  return $readSync;
}

/** @param {typeof $readSync} read @returns {string} */
export function $readAll(read) {
  while ($fillInput(read));
  const text = $input?.bytes.toString("utf8", $input.start, $input.end) ?? "";
  $input = undefined;
  return text;
}

/** @returns {string[]} The next line, unless the input has ended. */
export function $readLine() {
  for (let searched = 0, hasEnded = false; ; ) {
    if ($input !== undefined) {
      const { bytes, start, end } = $input;
      const found = bytes.indexOf(10, start + searched);
      if (found >= 0 && found < end) {
        $input.start = found + 1;
        return [bytes.toString("utf8", start, found > start && bytes[found - 1] === 13 ? found - 1 : found)];
      }
      if (hasEnded) return start < end ? [bytes.toString("utf8", start, ($input.start = end))] : [];
      searched = end - start;
    }
    const fs = $fileSystem();
    if (fs === undefined) return [];
    hasEnded = !$fillInput(fs.readSync);
  }
}

/** The message of each error that `$stop` has made. @type {WeakMap<Error, string> | undefined} */
export let $stops;

/** An error to throw. If nothing catches it, `text` is the whole report. @param {string} place @param {import("./ropes.js").Text} text @returns {Error} */
export function $stop(place, text) {
  $outputBuffer?.flush();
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
