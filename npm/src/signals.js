// Puts off a signal to end the process while the compiler's thread has temporary files to move or remove.

import { constants } from "node:os";

const SIGNALS = /** @type {const} */ (["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"]);

/** The cells that the two threads share. */
const [WORKING, ENDING] = [0, 1];

/** For the main thread, which alone gets signals. @returns {Int32Array} What {@link holding} needs. */
export function catchSignals() {
  const cells = new Int32Array(new SharedArrayBuffer(8));
  for (const signal of SIGNALS) {
    // The listener stays while it waits, since a second signal often follows: npm passes on the terminal's Ctrl-C.
    process.on(signal, () => {
      Atomics.store(cells, ENDING, 1);
      Atomics.wait(cells, WORKING, 1);
      process.removeAllListeners(signal);
      try {
        process.kill(process.pid, signal);
      } finally {
        // Windows cannot raise every signal, and a container's first process ignores its own.
        process.exit(128 + constants.signals[signal]);
      }
    });
  }
  return cells;
}

/** The host's methods, for the compiler's thread. @param {Int32Array} cells */
export function holding(cells) {
  function releaseSignals() {
    Atomics.store(cells, WORKING, 0);
    Atomics.notify(cells, WORKING);
    // If a signal has come, no further work may overtake it.
    Atomics.wait(cells, ENDING, 1);
  }
  function holdSignals() {
    Atomics.store(cells, WORKING, 1);
    if (Atomics.load(cells, ENDING) === 1) releaseSignals();
  }
  return { holdSignals, releaseSignals };
}
