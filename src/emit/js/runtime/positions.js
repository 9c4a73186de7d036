// Positions in a string count Unicode scalar values, and one of those can take a pair of UTF-16 code units.

import { $balanced, $units } from "./ropes.js";
import { $count, $hasPairs, $isBasic, $isSpace } from "./strings.js";

/** @typedef {import("./ropes.js").Text} Text */

/** The index of the character at `position`. @param {string} text @param {number} position @returns {number} */
export function $offset(text, position) {
  let index = 0;
  for (; position > 0 && index < text.length; position--) index += text.charCodeAt(index) >> 10 === 0xd800 >> 10 ? 2 : 1;
  return index;
}

/** @param {import("./ropes.js").Rope} root @param {number} position @returns {number} */
export function $ropeOffset(root, position) {
  let [rope, before] = [$balanced(root), 0];
  while (rope.size < rope.length && rope.height > 0) {
    const { left, right } = rope;
    rope = position < left.size ? left : right;
    if (position >= left.size) [position, before] = [position - left.size, before + left.length];
  }
  return before + (rope.size < rope.length ? $offset(rope.text, position) : position);
}

/** @param {Text} text @returns {number} */
export function $length(text) {
  return typeof text === "string" ? $count(text) : text.size;
}

/** @param {number | bigint} from @param {number | bigint} below @param {Text} text @returns {Text} */
export function $slice(from, below, text) {
  const size = typeof text === "string" ? text.length : text.size;
  const start = from > 0 ? Number(from) : 0;
  const end = below < size ? Number(below) : size;
  if (start >= end) return "";
  if (typeof text !== "string") {
    return text.size === text.length ? $units(text, start, end) : $units(text, $ropeOffset(text, start), $ropeOffset(text, end));
  }
  return $isBasic(text) || !$hasPairs(text) ? text.slice(start, end) : text.slice($offset(text, start), $offset(text, end));
}

/** @param {Text} text @param {number} index @returns {boolean} */
export function $isSpaceAt(text, index) {
  return $isSpace(typeof text === "string" ? text.charCodeAt(index) : String($units(text, index, index + 1)).charCodeAt(0));
}

/** @param {Text} text @returns {Text} */
export function $trim(text) {
  let start = 0;
  let end = text.length;
  while (start < end && $isSpaceAt(text, start)) start++;
  while (start < end && $isSpaceAt(text, end - 1)) end--;
  return $units(text, start, end);
}

/** The index of the first `part`, or -1. It reads ever longer stretches. @param {Text} part @param {Text} text @returns {number} */
export function $search(part, text) {
  if (part.length > text.length) return -1;
  for (let end = 2 * part.length + 256; ; end *= 2) {
    const index = String($units(text, 0, end)).indexOf(String(part));
    if (index >= 0 || end >= text.length) return index;
  }
}

/** @param {Text} part @param {Text} text @returns {boolean} */
export function $contains(part, text) {
  return $search(part, text) >= 0;
}

/** @param {Text} part @param {Text} text @returns {number} -1 if it does not occur. */
export function $indexOf(part, text) {
  const index = $search(part, text);
  return index > 0 ? $length($units(text, 0, index)) : index;
}
