// Windows' `node:path`, in the folder C:\app.

import { win32 } from "node:path";

export { posix } from "node:path";
export const { basename, dirname, isAbsolute, join, sep } = win32;
export const resolve = (...paths) => win32.resolve("C:\\app", ...paths);
export const relative = (from, to) => win32.relative(resolve(from), resolve(to));
