// A bundler asks for one file at a time, but files share a module only if they are compiled together.
// So this finds beforehand the `.lambda` files that JavaScript may import.

import { readFileSync, readdirSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro|html)$/;
/** The end of a quoted path. A `*` or a `}` in the name makes it a pattern. */
const MENTION = /[/"'`]([^/"'`\n]{1,255}\.lambda)["'`]/g;

/** What cannot be read is passed over. @template T @param {() => T} read @param {T} otherwise @returns {T} */
function attempt(read, otherwise) {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

/** @param {string} folder @returns {string[]} */
function filesUnder(folder) {
  return attempt(() => readdirSync(folder, { withFileTypes: true }), [])
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)]));
}

/** The real paths of the files under `root` whose names a script there mentions. @param {string} root @returns {string[]} */
export function likelyEntries(root) {
  const files = filesUnder(root);
  const texts = files.filter((file) => SCRIPT.test(file)).map((file) => attempt(() => readFileSync(file, "utf8"), ""));
  const names = new Set(texts.flatMap((text) => (text.includes(".lambda") ? [...text.matchAll(MENTION)].map((match) => match[1]) : [])));
  const hasPattern = [...names].some((name) => /[*}]/.test(name));
  const mentioned = files.filter((file) => file.endsWith(".lambda") && (hasPattern || names.has(basename(file))));
  return mentioned.flatMap((file) => attempt(() => [realpathSync.native(file)], []));
}
