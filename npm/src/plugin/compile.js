// One run of `lambdac build --out-dir`, whose files stay in memory.

import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { capture } from "../capture.js";
import { compiler } from "../compiler.js";
import { locate, reading, slashed } from "../disk.js";
import { writing } from "../memory.js";

/** @typedef {import("../index.js").Diagnostic} Diagnostic */
/** @typedef {{ code: string, map: any, declarations?: string }} Module */
/** @typedef {Error & { id?: string, loc?: { file: string, line: number, column: number }, frame?: string }} Refusal */
/**
 * @typedef {object} Compiled
 * @property {Map<string, Module>} modules An entry's by its own path, and a shared one by a path in `folder`.
 * @property {Set<string>} sources Every file that was read, or looked for.
 * @property {Diagnostic[]} warnings
 * @property {Refusal} [refusal] Why there are no modules.
 */

const SHARED = "_shared/";
/** An import of a shared module, before and after the folder in its specifier. */
const IMPORT = /^(import (?:\{[^}]*\} from )?"\.\/)(?:_shared\/)?([^"/]+\.mjs";)$/gm;

/** The absolute form of a path that the compiler has given. @param {string} folder @param {string} path @returns {string} */
export const absolute = (folder, path) => slashed(resolve(locate(folder, path)));

/** The disk, noting the sources that are read. @param {string} root @param {Set<string>} sources @returns {import("../launch.js").Host} */
function recording(root, sources) {
  const disk = reading(root);
  /** @param {string} path @param {number} most */
  function read(path, most) {
    sources.add(absolute(root, path));
    return disk.read(path, most);
  }
  return { ...disk, read };
}

/** The entry and all that it imports, directly or not. @param {string} entry @param {string} root @returns {string[]} */
export function sourcesOf(entry, root) {
  const sources = new Set();
  capture(compiler(), ["check", "--format=short", "--", slashed(relative(root, entry))], recording(root, sources));
  return [...sources];
}

/** How many folders up the way from `root` to `file` goes. Another drive is further than any. @param {string} root @param {string} file @returns {number} */
function distance(root, file) {
  const way = slashed(relative(root, file));
  return isAbsolute(way) ? Number.MAX_SAFE_INTEGER : way.split("/").lastIndexOf("..") + 1;
}

/**
 * @param {string[]} given The entries' real paths, each once.
 * @param {{ root: string, folder: string, flags: string[] }} settings The `folder` does not exist.
 * @returns {Compiled}
 */
export function compile(given, { root, folder, flags }) {
  // A source map names each file by the way from the first entry, and the compiler knows no way back into `root`.
  const entries = [...given].sort((a, b) => distance(root, a) - distance(root, b));
  const [sources, written] = [new Set(), new Map()];
  const files = entries.map((entry) => slashed(relative(root, entry)));
  const words = ["build", "--out-dir", folder, "--number-entries", "--source-map", ...flags];
  const build = (/** @type {string} */ format) =>
    capture(compiler(), [...words, `--format=${format}`, "--", ...files], writing(recording(root, sources), folder, written));

  const { status, output } = build("json");
  /** @type {Diagnostic[]} */
  const diagnostics = output === "" ? [] : JSON.parse(output).diagnostics;
  if (status !== 0) {
    const first = diagnostics.find(({ severity }) => severity === "error");
    return { modules: new Map(), sources, warnings: [], refusal: refusal(first, build("human").errors, root) };
  }
  const paths = [...written.keys()].filter((path) => path.endsWith(".mjs"));
  const ofEntries = paths.filter((path) => !path.startsWith(SHARED));
  /** @param {string} path @returns {[string, Module]} */
  const keyed = (path) => [entries[ofEntries.indexOf(path)] ?? `${folder}/${path}`, describe(path, written, folder)];
  return { modules: new Map(paths.map(keyed)), sources, warnings: diagnostics };
}

/**
 * Its map names absolute paths. Its imports name `folder`, so that they resolve without knowing where the importer came from.
 * @param {string} path @param {Map<string, string>} written @param {string} folder @returns {Module}
 */
function describe(path, written, folder) {
  const home = dirname(`${folder}/${path}`);
  const map = JSON.parse(written.get(`${path}.map`) ?? "null");
  map.sources = map.sources.map((/** @type {string} */ url) => (url.startsWith("lambdac:") ? url : absolute(home, decodeURIComponent(url))));
  const code = (written.get(path) ?? "").replace(/\/\/# sourceMappingURL=.*\n$/, "").replace(IMPORT, `$1${basename(folder)}/${SHARED}$2`);
  return { code, map, declarations: written.get(path.replace(/mjs$/, "d.mts")) };
}

/** An error in the form that bundlers show. @param {Diagnostic | undefined} first @param {string} report @param {string} root @returns {Refusal} */
function refusal(first, report, root) {
  if (!first) return new Error(report.trim());
  const file = absolute(root, first.file);
  const loc = { file, line: first.start.line, column: first.start.column - 1 };
  // Vite shows a frame only if it has plain bars.
  const frame = report.trimEnd().replaceAll("│", "|");
  return Object.assign(new Error(`${first.code}: ${first.message}`), { id: file, loc, frame, stack: "" });
}
