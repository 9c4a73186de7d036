// What Node has and other hosts lack. Nothing here is imported, so a module with these helpers loads anywhere.

/**
 * @typedef {object} BuiltIns
 * @property {typeof import("buffer")} buffer
 * @property {typeof import("crypto")} crypto
 * @property {typeof import("fs")} fs
 * @property {typeof import("module")} module
 * @property {typeof import("path")} path
 * @property {typeof import("worker_threads")} worker_threads
 */

/** One of Node's modules, or `undefined` in a browser. @template {keyof BuiltIns} K @param {K} name @returns {BuiltIns[K]} */
export function $builtIn(name) {
  return /** @type {any} */ (globalThis.process?.getBuiltinModule?.(name));
}

/** @returns {typeof import("fs") | undefined} */
export function $fileSystem() {
  const fs = $builtIn("fs");
  if (!fs && globalThis.process?.versions?.node) throw new Error("reading lines and files needs Node 20.16, 22.3 or later");
  return fs;
}

export function $unbundled() {
  // Marks a file that lambdac has written. Nothing calls it, so a bundler leaves it out.
}

/** @type {boolean | undefined} */
export let $wasMain;

/**
 * Whether Node was started on a built module, and so runs no host's code. Comparing `import.meta.url` would take a
 * host's bundle for such a module, and would not let a built program run as a plain script.
 * @returns {boolean}
 */
export function $isMain() {
  try {
    if ($wasMain !== undefined) return $wasMain;
    const fs = $builtIn("fs");
    // Node follows links and adds an extension in the same way.
    const path = $builtIn("module").createRequire(process.argv[1]).resolve(process.argv[1]);
    const isEvaluating = process.execArgv.some((flag) => /^(-e|-pe?|--eval|--print)(=|$)/.test(flag));
    const isStart = !isEvaluating && $builtIn("worker_threads").isMainThread && fs.statSync(path).isFile();
    return ($wasMain = isStart && /^function \$unbundled\(/m.test(fs.readFileSync(path, "latin1")));
  } catch {
    return ($wasMain = false);
  }
}

/** Reads or writes, and waits for a stream that does not block. @param {() => number} transfer @returns {number} How many bytes. */
export function $patiently(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = /** @type {NodeJS.ErrnoException} */ (error);
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
