// It says what `eval/show/contrast.rs` does.

import { $show } from "./show.js";

/**
 * The message for a comparison that was asserted.
 * @param {string} place @param {unknown[]} values @param {import("./show.js").Writer[]} [collections] @returns {string}
 */
export function $contrast(place, values, collections) {
  const [width, lead, longest] = [72, 32, 1_000_000];
  const [left, right] = values.map((value) => Array.from($show(value, collections, 2 * longest).slice(0, 2 * longest)).slice(0, longest));
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  const length = Math.max(left.length, right.length);
  const isMarked = length > width && shared < length;
  const start = isMarked ? Math.max(shared - lead, 0) : 0;
  const before = start > 0 ? "…" : "";
  const [a, b] = [left, right].map((side) => before + side.slice(start, start + width).join("") + (side.length > start + width ? "…" : ""));
  const margin = " ".repeat(isMarked ? "right: ".length + before.length + shared - start : 0);
  const mark = isMarked ? `\n${margin}^ they first differ at character ${shared + 1}` : "";
  const codes = [left, right].map((side) => side[shared]?.codePointAt(0) ?? NaN);
  const [x, y] = codes.map((code) => (code < 128 ? String.fromCharCode(code) : `\\u{${code.toString(16).toUpperCase()}}`));
  const spelling = Math.max(...codes) >= 128 ? `\nthe left has \`${x}\` where the right has \`${y}\`` : "";
  return `${place}: assertion failed\nleft:  ${a}\nright: ${b}${mark}${spelling}`;
}
