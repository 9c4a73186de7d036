// A `node:fs` that takes Windows' paths. The drives are the folders, such as C, of the current one.

import * as fs from "node:fs";
import { resolve } from "./path.js";

const DRIVES = process.cwd();

/** A colon after the drive's stays, and so names no file. */
const local = (path) => (typeof path === "string" ? resolve(path).replace(/^(\w):/, (_, drive) => `${DRIVES}/${drive.toUpperCase()}`).replaceAll("\\", "/") : path);

export * from "node:fs";
export const [existsSync, mkdirSync, openSync, readFileSync, readdirSync, rmSync, statSync, unlinkSync, writeFileSync] = [
  fs.existsSync, fs.mkdirSync, fs.openSync, fs.readFileSync, fs.readdirSync, fs.rmSync, fs.statSync, fs.unlinkSync, fs.writeFileSync,
].map((call) => (path, ...rest) => call(local(path), ...rest));
export const renameSync = (from, to) => fs.renameSync(local(from), local(to));
export const realpathSync = { native: (path) => resolve(fs.realpathSync(local(path)).slice(DRIVES.length).replace(/^\/(\w)\/?/, "$1:/")) };
