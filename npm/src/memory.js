// A file system in memory, for the compiler.

import { posix } from "node:path";
import { decode, encode, systemError } from "./launch.js";

/** @param {string} path @returns {string} */
const absolute = (path) => posix.resolve("/", path);

/**
 * The methods that only look.
 * @param {Record<string, string>} files By their paths from the current folder, which is the root.
 * @returns {import("./launch.js").Host}
 */
export function reading(files) {
  const contents = new Map(Object.entries(files).map(([path, text]) => [absolute(path), encode(text)]));
  /** @param {string} path */
  function read(path) {
    const bytes = contents.get(absolute(path));
    if (!bytes) throw systemError("ENOENT", "no such file");
    return bytes;
  }
  return {
    read,
    realPath: absolute,
    metadata: (path) => (absolute(path) === "/" ? { kind: "folder" } : { kind: "file", length: read(path).length }),
  };
}

/**
 * The methods that write, to the files of a folder that does not exist.
 * @param {import("./launch.js").Host} looking What answers for all other files.
 * @param {string} folder
 * @param {Map<string, string>} written Gets each file, by its path from `folder`, in the order of writing.
 * @returns {import("./launch.js").Host}
 */
export function writing(looking, folder, written) {
  /** @type {string[]} */
  const staged = [];
  const isInside = (/** @type {string} */ path) => `${path}/`.startsWith(`${folder}/`);
  return {
    ...looking,
    realPath: (path) => (isInside(path) ? path : looking.realPath(path)),
    metadata: (path) => (isInside(path) && !posix.extname(path) ? { kind: "folder" } : looking.metadata(path)),
    makeFolders() {},
    stage: (_folder, _target, bytes) => String(staged.push(decode(bytes)) - 1),
    rename: (from, to) => void written.set(to.slice(folder.length + 1), staged[Number(from)]),
  };
}
