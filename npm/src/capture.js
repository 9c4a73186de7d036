// Runs the compiler with its standard streams in memory. It needs no Node.

import { decode, encode, launch } from "./launch.js";

/**
 * @typedef {object} Captured
 * @property {number} status
 * @property {string} output
 * @property {string} errors
 * @property {number} lastWrite Where in `output` the last write starts. A report is written at once.
 */

/** @param {Uint8Array[]} chunks @returns {string} */
function text(chunks) {
  const bytes = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return decode(bytes);
}

/**
 * @param {WebAssembly.Module} compiler
 * @param {string[]} words The command's arguments.
 * @param {import("./launch.js").Host} files
 * @param {string} input
 * @returns {Captured}
 */
export function capture(compiler, words, files = {}, input = "") {
  let unread = encode(input);
  /** @type {Uint8Array[][]} */
  const [output, errors] = [[], []];
  const status = launch(compiler, {
    ...files,
    arguments: () => words,
    print: (descriptor, bytes) => void (descriptor === 1 ? output : errors).push(bytes.slice()),
    input(most) {
      const taken = unread.subarray(0, most);
      unread = unread.subarray(taken.length);
      return taken;
    },
  });
  const all = text(output);
  return { status, output: all, errors: text(errors), lastWrite: all.length - text(output.slice(-1)).length };
}
