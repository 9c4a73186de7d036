// The declarations of `NAME.lambda` go to `NAME.lambda.d.ts`, where `tsc` looks for them.

import { existsSync, readFileSync, writeFileSync } from "node:fs";

const HEADING = "// Written by lambdac. Changes will be lost.";

/** @param {string} entry @param {string} declarations @returns {string[]} Warnings. */
export function declare(entry, declarations = "export {};\n") {
  if (entry.includes("/node_modules/")) return [];
  const [path, text] = [`${entry}.d.ts`, `${HEADING}\n\n${declarations}`];
  try {
    const old = existsSync(path) ? readFileSync(path, "utf8") : HEADING;
    if (!old.startsWith(HEADING)) return [`lambdac did not write ${path}, so it leaves that as it is. Remove it, or set \`declarations: false\`.`];
    if (old !== text) writeFileSync(path, text);
    return [];
  } catch (error) {
    return [`The declarations could not be written (${/** @type {Error} */ (error).message}). To do without, set \`declarations: false\`.`];
  }
}
