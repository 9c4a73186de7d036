// One run of `lambdac build --out-dir`, whose files stay in memory.

import { posix, relative, resolve } from "node:path";
import { capture } from "../capture.js";
import { compiler } from "../compiler.js";
import { reading, slashed } from "../disk.js";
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

/**
 * @param {string[]} entries Real paths, each once.
 * @param {{ root: string, folder: string, exports: string }} settings The `folder` does not exist.
 * @returns {Compiled}
 */
export function compile(entries, { root, folder, exports }) {
  const [disk, sources, written] = [reading(root), new Set(), new Map()];
  /** @param {string} path @param {number} most */
  function read(path, most) {
    if (!path.startsWith(folder)) sources.add(slashed(resolve(root, path)));
    return disk.read(path, most);
  }
  const files = entries.map((entry) => slashed(relative(root, entry)));
  const flags = ["--out-dir", folder, "--number-entries", "--source-map", `--exports=${exports}`];
  const build = (/** @type {string} */ format) =>
    capture(compiler(), ["build", ...flags, `--format=${format}`, "--", ...files], writing({ ...disk, read }, folder, written));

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

/** Its imports and its map name absolute paths. @param {string} path @param {Map<string, string>} written @param {string} folder @returns {Module} */
function describe(path, written, folder) {
  const home = posix.dirname(`${folder}/${path}`);
  const map = JSON.parse(written.get(`${path}.map`) ?? "null");
  const place = (/** @type {string} */ url) => (url.startsWith("lambdac:") ? url : posix.join(home, decodeURIComponent(url)));
  map.sources = map.sources.map(place);
  const code = (written.get(path) ?? "").replace(/\/\/# sourceMappingURL=.*\n$/, "");
  return { code, map, declarations: written.get(path.replace(/mjs$/, "d.mts")) };
}

/** An error in the form that bundlers show. @param {Diagnostic | undefined} first @param {string} report @param {string} root @returns {Refusal} */
function refusal(first, report, root) {
  if (!first) return new Error(report.trim());
  const file = slashed(resolve(root, first.file));
  const loc = { file, line: first.start.line, column: first.start.column - 1 };
  // Vite shows a frame only if it has plain bars.
  const frame = report.trimEnd().replaceAll("│", "|");
  return Object.assign(new Error(`${first.code}: ${first.message}`), { id: file, loc, frame, stack: "" });
}
