// Output is `console.log`, which every host has. But Node queues what a slow pipe has no room for,
// loses that if the program fails, and ignores errors; so there it is made to behave as `run` does.
//
// A call of the system for each line is slow, so a main module that prints much goes over to a buffer. The program
// may compute for ever, or run out of memory, and no timer would fire. So a second thread writes out what waits.

import { $builtIn, $isMain, $patiently } from "./node.js";

/** @typedef {{ errored: NodeJS.ErrnoException | null, isTTY: boolean, _handle?: any }} Stream */

export let $isBlocking = false;

export let $linesPrinted = 0;

/** `add` gives whether it has taken the line. @type {{ add(line: string): boolean, flush(): void } | undefined} */
export let $outputBuffer;

/** @param {import("./ropes.js").Text} line */
export function $print(line) {
  if ($outputBuffer?.add(String(line))) return;
  /** @type {Stream | undefined} */
  const stream = globalThis.process?.stdout;
  $isBlocking ||= stream?._handle?.setBlocking?.(true) === 0;
  console.log(String(line));
  if (stream?.errored) $streamFailed(stream.errored);
  // By now the lines have cost about as much as starting a thread does.
  if (++$linesPrinted === 1000 && !stream?.isTTY && $isMain()) $outputBuffer = $bufferOutput();
}

/** @param {string} line */
export function $warn(line) {
  $outputBuffer?.flush();
  /** @type {Stream | undefined} */
  const stream = globalThis.process?.stderr;
  stream?._handle?.setBlocking?.(true);
  console.error(line);
}

/**
 * Writes out the buffer. Both threads run this.
 * @param {typeof import("fs")} fs
 * @param {Uint8Array} bytes
 * @param {Int32Array} cells A lock, how many bytes have been written, how many have been added, and a 0 to sleep on.
 * @param {boolean} isAdder Whether this is the thread that adds lines, which alone may start the buffer afresh.
 * @returns {NodeJS.ErrnoException | undefined}
 */
export function $drainOutput(fs, bytes, cells, isAdder) {
  while (Atomics.compareExchange(cells, 0, 0, 1) !== 0) Atomics.wait(cells, 0, 1);
  try {
    const end = Atomics.load(cells, 2);
    while (cells[1] < end) cells[1] += $patiently(() => fs.writeSync(1, bytes, cells[1], end - cells[1]));
    if (isAdder) cells[1] = cells[2] = 0;
  } catch (error) {
    // Running out of stack is the program's failure, and not the stream's.
    if (error instanceof RangeError) throw error;
    return /** @type {NodeJS.ErrnoException} */ (error);
  } finally {
    Atomics.store(cells, 0, 0);
    Atomics.notify(cells, 0);
  }
}

/** `undefined` if there can be no second thread. @returns {typeof $outputBuffer} */
export function $bufferOutput() {
  const [fs, threads] = [$builtIn("fs"), $builtIn("worker_threads")];
  const [bytes, cells] = [Buffer.from(new SharedArrayBuffer(1 << 16)), new Int32Array(new SharedArrayBuffer(16))];
  // It sleeps until there is a line, and then for 10 ms. After an error it leaves the bytes to the main thread.
  const writer = `${$patiently}\n${$drainOutput}
    const [bytes, cells] = process.getBuiltinModule("worker_threads").workerData;
    do Atomics.wait(cells, 2, 0), Atomics.wait(cells, 3, 0, 10);
    while (!$drainOutput(process.getBuiltinModule("fs"), bytes, cells, false));`;
  try {
    const options = { eval: true, workerData: [bytes, cells], execArgv: [], env: {}, stdout: true, stderr: true };
    new threads.Worker(writer, { ...options, resourceLimits: { codeRangeSizeMb: 8 } }).on("error", () => {}).unref();
  } catch {
    return undefined;
  }
  function flush(status = 0) {
    const error = cells[2] > 0 && $drainOutput(fs, bytes, cells, true);
    if (error && status === 0) $streamFailed(error);
  }
  // Node reports an uncaught error after this.
  process.on("exit", flush);
  /** @param {string} line */
  function add(line) {
    const most = 3 * line.length + 1;
    if (cells[2] + most > bytes.length) flush();
    if (most > bytes.length) return false;
    const start = cells[2];
    const end = start + bytes.write(line, start);
    bytes[end] = 10;
    Atomics.store(cells, 2, end + 1);
    if (start === 0) Atomics.notify(cells, 2);
    return true;
  }
  return { add, flush };
}

/** @param {NodeJS.ErrnoException} error @returns {never} */
export function $streamFailed(error) {
  if (error.code === "EPIPE") process.exit(0);
  console.error(`error: cannot use a standard stream: ${error.message}`);
  process.exit(2);
}
