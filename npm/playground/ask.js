// Asks the compiler in a Web Worker. In the static playground it takes the place of the page's own `ask.js`.

/** As in `src/playground/mod.rs`. */
const [SOURCE_KIB, SECONDS] = [64, 10];

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiler;
/** One that is not busy. @type {Worker | undefined} */
let idle;

/** Not every host gives the file the type that streaming needs. @returns {Promise<WebAssembly.Module>} */
async function fetchCompiler() {
  const response = await fetch(new URL("lambdac.wasm", import.meta.url));
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * The answer, or a sentence that says why there is none.
 * @param {{ source: string, pane: string }} question
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function ask(question, signal) {
  if (new TextEncoder().encode(question.source).length > SOURCE_KIB * 1024) {
    return `The program is larger than the playground's limit of ${SOURCE_KIB} KiB.`;
  }
  const compiled = await (compiler ??= fetchCompiler()).catch(() => (compiler = undefined));
  if (!compiled) return "The compiler could not be loaded. The page needs a web server, and WebAssembly.";
  if (signal.aborted) return "";
  const worker = idle ?? new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  idle = undefined;
  return new Promise((resolve) => {
    /** @param {unknown} answer @param {boolean} isFinished */
    function end(answer, isFinished = false) {
      clearTimeout(timer);
      signal.onabort = null;
      if (isFinished && !idle) idle = worker;
      else worker.terminate();
      resolve(answer);
    }
    const timer = setTimeout(() => end(`Stopped after ${SECONDS} seconds, the playground's limit.`), 1000 * SECONDS);
    signal.onabort = () => end("");
    worker.onerror = () => end("The compiler stopped without an answer.");
    worker.onmessage = ({ data }) => end(data, true);
    worker.postMessage({ compiler: compiled, question: JSON.stringify(question) });
  });
}
