// The compiled modules of one build, or of a development server until a source changes.

import { posix } from "node:path";
import { slashed } from "../disk.js";
import { compile } from "./compile.js";
import { likelyEntries, neighbours } from "./entries.js";

/** @typedef {import("./compile.js").Compiled} Compiled */

export class Project {
  /** What the bundler has asked for, in any build. @type {Set<string>} */
  #requested = new Set();
  /** The compilation that has each module, or that has refused it. @type {Map<string, Compiled>} */
  #homes = new Map();
  /** The folder of each compilation's shared modules. @type {Map<Compiled, string>} */
  #folders = new Map();

  /** @param {string} root A real path. @param {string} exports */
  constructor(root, exports) {
    this.root = slashed(root);
    this.exports = exports;
  }

  forget() {
    this.#homes.clear();
    this.#folders.clear();
  }

  /** Whether there is a shared module with this id. @param {string} id @returns {boolean} */
  isShared(id) {
    return id.startsWith(`${this.root}/lambdac-`) && id.endsWith(".mjs") && this.#homes.has(id);
  }

  /** @param {string} file @returns {boolean} */
  hasRead(file) {
    return [...this.#folders.keys()].some(({ sources }) => sources.has(file));
  }

  /** The shared module that `importer` names, if that is one of ours. @param {string} specifier @param {string} importer @returns {string | undefined} */
  resolve(specifier, importer) {
    const home = this.#homes.get(importer);
    const folder = home && (this.isShared(importer) ? posix.dirname(importer) : this.#folders.get(home));
    return folder && specifier.startsWith("./") ? posix.join(folder, specifier) : undefined;
  }

  /** The compilation of an entry or a shared module. @param {string} id @returns {Compiled} */
  homeOf(id) {
    if (!this.isShared(id)) this.#requested.add(id);
    if (this.#homes.size === 0) {
      const likely = likelyEntries(this.root).map(slashed);
      const unforeseen = [...this.#requested].filter((entry) => !likely.includes(entry));
      this.#add([...likely, ...unforeseen, ...unforeseen.flatMap(neighbours)]);
    }
    if (!this.#homes.has(id)) this.#add([id, ...neighbours(id)]);
    return /** @type {Compiled} */ (this.#homes.get(id));
  }

  /** A source of the entry `id` that exists twice, because that was not foreseen. @param {string} id @returns {string | undefined} */
  duplicateOf(id) {
    const compiled = this.homeOf(id);
    const earlier = [...this.#folders.keys()].filter(({ refusal }) => !refusal);
    const others = earlier.slice(0, Math.max(0, earlier.indexOf(compiled)));
    const copied = (/** @type {Compiled} */ { sources }) => [...sources].find((source) => others.some((other) => other.sources.has(source)));
    // What only a neighbour imports does not count.
    return !this.isShared(id) && copied(compiled) ? copied(this.#compile([id])) : undefined;
  }

  /** @param {string[]} entries @returns {Compiled} */
  #compile(entries, folder = `${this.root}/lambdac-0`) {
    return compile(entries, { root: this.root, folder, exports: this.exports });
  }

  /** @param {string[]} files */
  #add(files) {
    let entries = [...new Set(files.map(slashed))].filter((file) => !this.#homes.has(file)).sort();
    const folder = `${this.root}/lambdac-${this.#folders.size + 1}`;
    const together = (/** @type {string[]} */ some) => this.#compile(some, folder);
    let compiled = together(entries);
    if (compiled.refusal && entries.length > 1) {
      // A broken file fails only the imports of it.
      const broken = entries.filter((entry) => this.#keepIfRefused(entry, together([entry])));
      entries = entries.filter((entry) => !broken.includes(entry));
      if (entries.length === 0) return;
      if (broken.length > 0) compiled = together(entries);
    }
    if (compiled.refusal && entries.length > 1) {
      // Some cannot be entries together. A guess gives way to what has been asked for.
      const guesses = entries.filter((entry) => !this.#requested.has(entry));
      entries = entries.filter((entry) => this.#requested.has(entry));
      for (const guess of guesses) if (!together([...entries, guess]).refusal) entries.push(guess);
      if (entries.length === 0) return;
      compiled = together(entries);
    }
    this.#folders.set(compiled, folder);
    for (const id of [...entries, ...compiled.modules.keys()]) this.#homes.set(id, compiled);
  }

  /** @param {string} entry @param {Compiled} compiled @returns {boolean} */
  #keepIfRefused(entry, compiled) {
    if (!compiled.refusal) return false;
    this.#homes.set(entry, compiled);
    this.#folders.set(compiled, "");
    return true;
  }
}
