// Starts the compiler, which is the `lambdac` command as WebAssembly. It needs no Node.
// `src/system/wasm` in the Rust source is the other side.

/**
 * What the compiler can ask for, by name. A method gets the request's arguments and then its bytes, and
 * gives bytes or what JSON can hold. For an error of the system, it throws one with a `code`.
 * @typedef {Record<string, (...parameters: any[]) => unknown>} Host
 */

const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/** @param {string} text @returns {Uint8Array} */
export const encode = (text) => encoder.encode(text);

/** @param {Uint8Array} bytes @returns {string} */
export const decode = (bytes) => decoder.decode(bytes);

/** The compiler could not finish, and the reason is no mistake in the program. */
export class EngineError extends Error {
  name = "EngineError";
}

/** @param {string} code @param {string} message @returns {Error} */
export function systemError(code, message) {
  return Object.assign(new Error(message), { code });
}

/**
 * Runs the command in a fresh instance.
 * @param {WebAssembly.Module} compiler
 * @param {Host} host
 * @returns {number} The exit status.
 */
export function launch(compiler, host) {
  /** @type {Uint8Array} */
  let reply = new Uint8Array();
  /** @param {number} start @param {number} length */
  const view = (start, length) => new Uint8Array(memory.buffer, start >>> 0, length >>> 0);

  /** @param {number} request @param {number} requestLength @param {number} bytes @param {number} length */
  function send(request, requestLength, bytes, length) {
    const [name, ...parameters] = JSON.parse(decode(view(request, requestLength)));
    try {
      if (!host[name]) throw systemError("ENOSYS", "not supported here");
      const result = host[name](...parameters, view(bytes, length));
      reply = result instanceof Uint8Array ? result : encode(JSON.stringify(result ?? null));
      return reply.length;
    } catch (error) {
      const { code, message } = /** @type {{ code?: string, message: string }} */ (error);
      if (code === undefined) throw error;
      // Node's is "CODE: the reason, call 'path'", and the compiler names the path itself.
      reply = encode(JSON.stringify({ code, message: message.replace(/^E[A-Z]+: ([^,]*),.*/s, "$1") }));
      return ~reply.length;
    }
  }

  /** @param {number} start */
  const receive = (start) => view(start, reply.length).set(reply);
  const { exports } = new WebAssembly.Instance(compiler, { lambdac: { send, receive } });
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  try {
    return /** @type {(count: number, list: number) => number} */ (exports.main)(0, 0);
  } catch (cause) {
    // Firefox says "too much recursion".
    if (/call stack|recursion/i.test(String(cause))) {
      throw new EngineError("the program is nested too deeply for this JavaScript engine's stack; the lambdac binary has no such limit", { cause });
    }
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new EngineError("the compiler has stopped, most likely because WebAssembly has no more memory; try the lambdac binary", { cause });
  }
}
