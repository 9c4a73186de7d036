// The files that a program's arguments name. It must agree with `src/disk/data.rs`, down to the reasons for a failure.

import { $decode, $refusal } from "./decode.js";
import { $arguments } from "./io.js";
import { $builtIn, $fileSystem, $isMain, $patiently } from "./node.js";
import { $outputBuffer } from "./print.js";

/** @typedef {typeof import("fs")} FileSystem */

/**
 * @param {string} path
 * @param {string} missing The reason to give if the path leads nowhere.
 * @param {(fs: FileSystem) => void} use
 * @returns {string[]} The reason, if it failed.
 */
export function $useFile(path, missing, use) {
  if (!$arguments().includes(path)) return ["it is not one of the program's arguments"];
  const fs = $fileSystem();
  if (fs === undefined || !$isMain()) return ["only the main module has files"];
  $outputBuffer?.flush();
  try {
    use(fs);
    return [];
  } catch (error) {
    const { code = "", message, syscall } = /** @type {NodeJS.ErrnoException} */ (error);
    if (code === "refusal") return [message];
    if (syscall === undefined) throw error;
    if (code === "ENOENT" || code === "ENOTDIR") return [missing];
    if (code === "EISDIR") return ["it is a folder"];
    if (/EACCES|EPERM|EROFS/.test(code)) return ["permission denied"];
    return [/ENOSPC|EDQUOT|EFBIG/.test(code) ? "there is no room for it" : "the system refused"];
  }
}

/** @param {FileSystem} fs @param {string} path @param {string} flags @param {(descriptor: number) => void} use */
export function $withOpen(fs, path, flags, use) {
  const descriptor = fs.openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** What `work` gives, unless it fails. @template T @param {() => T} work @returns {T | undefined} */
export function $ifPossible(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** @param {string} path @returns {string[]} The text, and then the reason if there is none. */
export function $readFile(path) {
  let text = "";
  const reasons = $useFile(path, "no such file", (fs) => {
    $withOpen(fs, path, "r", (descriptor) => {
      // A device may never end, so this stops just past the limit.
      let bytes = Buffer.alloc(Math.min(fs.fstatSync(descriptor).size || 65536, 1 << 28) + 1);
      let end = 0;
      for (let size; (size = fs.readSync(descriptor, bytes, end, bytes.length - end, null)) > 0; ) {
        if ((end += size) > 1 << 28) throw $refusal("it is larger than the limit of 256 MiB");
        if (end === bytes.length) bytes = Buffer.concat([bytes], Math.min(2 * end, (1 << 28) + 1));
      }
      text = $decode(bytes.subarray(0, end));
    });
  });
  return [text, ...reasons];
}

/** @param {string} path @param {string} text @returns {string[]} The reason, if it failed. */
export function $writeFile(path, text) {
  return $useFile(path, "no such folder", (fs) => {
    const [bytes, found] = [Buffer.from(text), $ifPossible(() => fs.statSync(path, { bigint: true }))];
    const stream = [1, 2].find((descriptor) => {
      const { dev, ino } = fs.fstatSync(descriptor, { bigint: true });
      return ino !== 0n && found?.dev === dev && found.ino === ino;
    });
    if (stream !== undefined) {
      for (let done = 0; done < bytes.length; ) done += $patiently(() => fs.writeSync(stream, bytes, done));
    } else if (found?.isDirectory()) {
      throw $refusal("it is a folder");
    } else if (found?.isFile() === false || /^\/(dev|proc\/self)\/fd\//.test(path)) {
      fs.writeFileSync(path, bytes);
    } else {
      $replaceFile(fs, path, bytes, found);
    }
  });
}

/** @param {FileSystem} fs @param {string} path @param {Buffer} bytes @param {import("fs").BigIntStats} [old] */
export function $replaceFile(fs, path, bytes, old) {
  const { dirname, isAbsolute } = $builtIn("path");
  if (old && (old.mode & 0o222n) === 0n) throw $refusal("permission denied");
  if (old) $withOpen(fs, path, "a", () => {});
  let target = path;
  for (let link, links = 0; (link = $ifPossible(() => fs.readlinkSync(target))) !== undefined; ) {
    if (++links > 40) throw $refusal("the system refused");
    target = isAbsolute(link) ? link : `${dirname(target)}/${link}`;
  }
  const staged = `${dirname(target)}/.lambdac-${$builtIn("crypto").randomUUID()}`;
  try {
    $withOpen(fs, staged, "wx", (descriptor) => {
      if (old) $ifPossible(() => fs.fchownSync(descriptor, Number(old.uid), Number(old.gid)));
      if (old) fs.fchmodSync(descriptor, Number(old.mode));
      fs.writeFileSync(descriptor, bytes);
      fs.fdatasyncSync(descriptor);
    });
    fs.renameSync(staged, target);
  } catch (error) {
    $ifPossible(() => fs.unlinkSync(staged));
    throw error;
  }
}
