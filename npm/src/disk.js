// The file system, for the compiler.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, isAbsolute, sep } from "node:path";

/** The compiler parts a path at `/` alone. @param {string} path @returns {string} */
export function slashed(path) {
  return path.replaceAll(sep, "/");
}

/**
 * Where a path of the compiler's leads. The compiler knows no drives, so it joins `C:/a` to a folder as it would a
 * relative path. No name on Windows has a colon, so there a path starts afresh at its last drive.
 * @param {string} current @param {string} path @returns {string}
 */
export function locate(current, path) {
  const [, drive, rest] = (sep === "\\" && /^(?:.*\/)?([a-z]:)(?:\/(.*))?$/is.exec(slashed(path))) || [];
  if (drive) return `${drive}/${rest ?? ""}`;
  // `resolve` would cancel a `..` after a link, which the system does not.
  return path === "" || isAbsolute(path) ? path : `${current}/${path}`;
}

/** @param {fs.Stats | fs.Dirent} entry @returns {string} */
function kind(entry) {
  return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "other";
}

/** @template T @param {string} path @param {string} flags @param {(descriptor: number) => T} use @returns {T} */
function withFile(path, flags, use) {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A device may never end. @param {number} descriptor @param {number} most @returns {Uint8Array} */
function readAtMost(descriptor, most) {
  const chunks = [];
  for (let size = 1; size > 0; most -= size) {
    const chunk = Buffer.allocUnsafe(Math.min(most, 1 << 16));
    size = fs.readSync(descriptor, chunk);
    chunks.push(chunk.subarray(0, size));
  }
  return Buffer.concat(chunks);
}

/** The methods that only look. @param {string} current @returns {import("./launch.js").Host} */
export function reading(current) {
  const at = (/** @type {string} */ path) => locate(current, path);
  return {
    read: (path, most) => withFile(at(path), "r", (descriptor) => readAtMost(descriptor, most)),
    realPath: (path) => slashed(fs.realpathSync.native(at(path))),
    list: (folder) => fs.readdirSync(at(folder), { withFileTypes: true }).map((entry) => [entry.name, kind(entry)]),
    metadata(path) {
      const found = fs.statSync(at(path));
      return { kind: kind(found), length: found.size, modified: found.mtimeMs / 1000, isReadOnly: (found.mode & 0o222) === 0 };
    },
  };
}

/** Gives a file the permissions of another, and its owner if that is allowed. @param {number} descriptor @param {fs.Stats} model */
function imitate(descriptor, model) {
  try {
    fs.fchownSync(descriptor, model.uid, model.gid);
  } catch {
    // Only root can give a file away.
  }
  fs.fchmodSync(descriptor, model.mode);
}

/** @type {import("./launch.js").Host} */
export const WRITING = {
  write: (path, bytes) => fs.writeFileSync(path, bytes),
  makeFolders: (folder) => void fs.mkdirSync(folder, { recursive: true }),
  remove: (file) => fs.unlinkSync(file),
  rename: (from, to) => fs.renameSync(from, to),
  openToWrite: (path) => withFile(path, "a", () => {}),
  followLink(path) {
    const link = fs.readlinkSync(path);
    return slashed(isAbsolute(link) ? link : `${dirname(path)}/${link}`);
  },
  standardStream(path) {
    const found = fs.statSync(path, { bigint: true });
    return [1, 2].find((descriptor) => {
      const { dev, ino } = fs.fstatSync(descriptor, { bigint: true });
      return ino !== 0n && found.dev === dev && found.ino === ino;
    });
  },
  stage(folder, target, bytes) {
    const [path, existing] = [`${folder}/.lambdac-${randomUUID()}`, fs.statSync(target, { throwIfNoEntry: false })];
    try {
      withFile(path, "wx", (descriptor) => {
        if (existing) imitate(descriptor, existing);
        fs.writeFileSync(descriptor, bytes);
        fs.fdatasyncSync(descriptor);
      });
    } catch (error) {
      fs.rmSync(path, { force: true });
      throw error;
    }
    return path;
  },
};
