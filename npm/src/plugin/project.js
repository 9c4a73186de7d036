// The compiled modules of one build, or of a development server until a source changes.

import { slashed } from "../disk.js";
import { compile } from "./compile.js";
import { likelyEntries, neighbours } from "./entries.js";
import { SHARED_PATH } from "./ids.js";

/** @typedef {import("./compile.js").Compiled} Compiled */

export class Project {
  /** What the bundler has asked for. @type {Set<string>} */
  #requested = new Set();
  /** The compilation that has each entry, or that has refused it. @type {Map<string, Compiled>} */
  #homes = new Map();
  /** The compilation that has each shared module. @type {Map<string, Compiled>} */
  #shared = new Map();
  /** How many folders of shared modules have been named. */
  #folders = 0;

  /**
   * @param {string} root A real path. @param {string[]} flags For `lambdac build`.
   * @param {Set<string>} known The entries of any build under `root`. This one adds its own.
   */
  constructor(root, flags, known) {
    this.root = root;
    this.flags = flags;
    this.known = known;
  }

  /** The compilations of the entries, the oldest first. @returns {Compiled[]} */
  get #compilations() {
    return [...new Set(this.#homes.values())];
  }

  forget() {
    this.#homes.clear();
    this.#shared.clear();
    this.#folders = 0;
  }

  /** @param {string} file @returns {boolean} */
  hasRead(file) {
    return this.#compilations.some(({ sources }) => sources.has(file));
  }

  /** The id of the shared module that a specifier, a URL or an id names, if there is one. @param {string} name @returns {string | undefined} */
  resolve(name) {
    const [path] = SHARED_PATH.exec(name) ?? [];
    if (path === undefined) return undefined;
    const id = `${this.root}/${slashed(path)}`;
    // The importer may have come from a cache, so that nothing has been compiled yet.
    if (!this.#shared.has(id)) this.#compileForeseen();
    return this.#shared.has(id) ? id : undefined;
  }

  /** The compilation of an entry or a shared module. @param {string} id @returns {Compiled} */
  homeOf(id) {
    const shared = this.#shared.get(id);
    if (shared) return shared;
    this.#requested.add(id);
    this.known.add(id);
    this.#compileForeseen();
    if (!this.#homes.has(id)) this.#add([id, ...neighbours(id)]);
    return /** @type {Compiled} */ (this.#homes.get(id));
  }

  #compileForeseen() {
    if (this.#homes.size > 0) return;
    const likely = likelyEntries(this.root).map(slashed);
    const unforeseen = [...this.known].filter((entry) => !likely.includes(entry));
    this.#add([...likely, ...unforeseen, ...unforeseen.flatMap(neighbours)]);
  }

  /** A source of the entry `id` that exists twice, because that was not foreseen. @param {string} id @returns {string | undefined} */
  duplicateOf(id) {
    const compiled = this.homeOf(id);
    const earlier = this.#compilations.filter(({ refusal }) => !refusal);
    const others = earlier.slice(0, Math.max(0, earlier.indexOf(compiled)));
    const copied = (/** @type {Compiled} */ { sources }) => [...sources].find((source) => others.some((other) => other.sources.has(source)));
    // What only a neighbour imports does not count.
    return !this.#shared.has(id) && copied(compiled) ? copied(this.#compile([id])) : undefined;
  }

  /** @param {string[]} entries @returns {Compiled} */
  #compile(entries, folder = `${this.root}/lambdac-0`) {
    return compile(entries, { root: this.root, folder, flags: this.flags });
  }

  /** @param {string[]} files */
  #add(files) {
    let entries = [...new Set(files.map(slashed))].filter((file) => !this.#homes.has(file)).sort();
    if (entries.length === 0) return;
    const folder = `${this.root}/lambdac-${++this.#folders}`;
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
    for (const entry of entries) this.#homes.set(entry, compiled);
    for (const id of compiled.modules.keys()) if (SHARED_PATH.test(id)) this.#shared.set(id, compiled);
  }

  /** @param {string} entry @param {Compiled} compiled @returns {boolean} */
  #keepIfRefused(entry, compiled) {
    if (!compiled.refusal) return false;
    this.#homes.set(entry, compiled);
    return true;
  }
}
