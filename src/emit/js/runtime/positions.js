// Positions in a string count Unicode scalar values, and one of those can take a pair of UTF-16 code units.

/** @typedef {import("./ropes.js").Text} Text */

/** @param {string} text @returns {boolean} */
export function $hasPairs(text) {
  return /[\uD800-\uDBFF]/.test(text);
}

/** @param {string} text @returns {number} */
export function $count(text) {
  let count = text.length;
  if (!$hasPairs(text)) return count;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0xd800 >> 10) count--;
  return count;
}

/** The index of the character at `position`. @param {string} text @param {number} position @returns {number} */
export function $offset(text, position) {
  let index = 0;
  for (; position > 0 && index < text.length; position--) index += text.charCodeAt(index) >> 10 === 0xd800 >> 10 ? 2 : 1;
  return index;
}

/** @param {Text} text @returns {number} */
export function $length(text) {
  return typeof text === "string" ? $count(text) : text.size;
}

/** @param {number | bigint} from @param {number | bigint} below @param {Text} text @returns {Text} */
export function $slice(from, below, text) {
  const [start, end] = [Math.max(Number(from), 0), Math.min(Number(below), text.length)];
  if (start >= end) return "";
  if (typeof text === "string") return $hasPairs(text) ? text.slice($offset(text, start), $offset(text, end)) : text.slice(start, end);
  return start < text.size ? text.slice(text.offset(start), text.offset(Math.min(end, text.size))) : "";
}

/** @param {Text} part @param {Text} text @returns {boolean} */
export function $contains(part, text) {
  return part.length <= text.length && text.indexOf(String(part)) >= 0;
}

/** @param {Text} part @param {Text} text @returns {number} -1 if it does not occur. */
export function $indexOf(part, text) {
  const index = part.length <= text.length ? text.indexOf(String(part)) : -1;
  return index > 0 ? $length(text.slice(0, index)) : index;
}
