// A bundler asks for one file at a time, but files share a module only if they are compiled together.
// So this finds beforehand the `.lambda` files that JavaScript may import.

import { existsSync, readFileSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";

const SCRIPT = /(?<!\.d)\.([cm]?[jt]sx?|vue|svelte|astro|html)$/;
/** A quoted path that ends in `.lambda`, or in the `*` of a pattern. A query may follow. */
const MENTION = /"([^"\n]{0,999}(?:\.lambda|\/\*))(?:\?[^"\n]{0,99})?"|'([^'\n]{0,999}(?:\.lambda|\/\*))(?:\?[^'\n]{0,99})?'|`([^`\n]{0,999}\.lambda)(?:\?[^`\n]{0,99})?`/g;
/** Where the fixed start of a glob or a template ends. */
const WILDCARD = /\*|\$\{/;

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

/** `folder` and those around it, the innermost first. @param {string} folder @returns {string[]} */
function outwards(folder) {
  return dirname(folder) === folder ? [folder] : [folder, ...outwards(dirname(folder))];
}

/**
 * The files that a path in a script may stand for.
 * @param {string} path @param {string} folder The script's. @param {string[]} own The `.lambda` files of its project.
 * @returns {string[]}
 */
function meanings(path, folder, own) {
  const [start] = path.split(WILDCARD);
  if (/^\.\.?\//.test(path)) return start === path ? [resolve(folder, path)] : filesUnder(resolve(folder, start.replace(/[^/]*$/, "")));
  if (isAbsolute(path) && existsSync(path)) return [path];
  const installed = outwards(folder).map((outer) => join(outer, "node_modules", path)).find((file) => existsSync(file));
  if (installed) return [installed];
  // It starts with an alias, which only the bundler knows.
  return start === path ? own.filter((file) => basename(file) === basename(path)) : path.endsWith(".lambda") ? own : [];
}

/** @param {string[]} files @returns {string[]} */
function realSources(files) {
  return files.filter((file) => file.endsWith(".lambda")).flatMap((file) => attempt(() => [realpathSync.native(file)], []));
}

/** The real paths of the files that the scripts under `root` mention. @param {string} root @returns {string[]} */
export function likelyEntries(root) {
  const files = filesUnder(root);
  const own = files.filter((file) => file.endsWith(".lambda"));
  /** @param {string} script @returns {string[]} */
  function mentioned(script) {
    const text = attempt(() => readFileSync(script, "utf8"), "");
    const paths = /\.lambda|import\.meta\.glob/.test(text) ? [...text.matchAll(MENTION)].map((match) => match[1] ?? match[2] ?? match[3]) : [];
    return [...new Set(paths)].flatMap((path) => meanings(path, dirname(script), own));
  }
  return realSources([...new Set(files.filter((file) => SCRIPT.test(file)).flatMap(mentioned))]);
}

/** What may be imported along with an entry that was not foreseen: the rest of its package, or else of its folder. @param {string} entry @returns {string[]} */
export function neighbours(entry) {
  const installed = outwards(dirname(entry)).find((folder) => /node_modules[\\/](@[^\\/]+[\\/])?[^@\\/]+$/.test(folder));
  const beside = attempt(() => readdirSync(dirname(entry)), []).map((name) => join(dirname(entry), name));
  return realSources(installed ? filesUnder(installed) : beside);
}
