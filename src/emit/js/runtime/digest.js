// The digest of a key: the first 30 bits of a code that keeps the order of the values of its type.
// A code so far has a 1 before its bits, which shows how many there are. Keys that JavaScript passes
// under a type variable can differ in kind and in length, so then the code has those too, and no more of an object.
//
// Reading a joined string makes the engine write it out, which no comparison may need. So a key that
// has a long string near its start has the digest NaN, which decides nothing.

import { $keys, $kind } from "./values.js";

/** @typedef {import("./values.js").Order} Order */

/** Adds the last `count` of `bits`, or as many as fit. @param {number} code @param {number} bits @param {number} count @returns {number} */
export function $put(code, bits, count) {
  if (!(code < 2 ** 30)) return code;
  const kept = Math.min(count, Math.clz32(code) - 1);
  return (code << kept) | ((bits >> (count - kept)) & ((1 << kept) - 1));
}

/** @param {number} code @param {any} value @param {Order} order @param {number} depth @returns {number} */
export function $encode(code, value, order, depth) {
  if (order.$isMixed) code = $put(code, $kind(value), 3);
  if (typeof value === "number" || typeof value === "bigint") {
    const whole = Math.floor(Number(value));
    if (!(Math.abs(whole) < 2 ** 29)) return $put(code, whole < 0 ? 0 : -1, 30);
    // Its sign, the number of its digits, and those after the first. Below zero, all are the opposite.
    const length = 32 - Math.clz32(whole ^ (whole >> 31));
    code = $put($put(code, (32 | length) ^ (whole >> 31), 6), whole, Math.max(length - 1, 0));
    return whole < value ? $put(code, -1, 30) : code;
  }
  if (typeof value === "string" || value?.$isRope) {
    if (value.length > 256) return NaN;
    for (let index = 0; index < value.length && code < 2 ** 30; index++) {
      const unit = value.charCodeAt(index);
      code = unit < 126 ? $put(code, unit + 1, 7) : $put(code, -1, 30);
    }
    return $put(code, 0, 7);
  }
  if (typeof value === "boolean") return $put(code, Number(value), 1);
  if (typeof value !== "object" || depth === 4) return $put(code, 0, 30);
  if (!Array.isArray(value)) return order.$isMixed ? $put(code, 0, 30) : $encodeObject(code, value, order, depth + 1);
  for (let index = 0; index < value.length && code < 2 ** 30; index++) {
    code = $encode(order.$isMixed ? $put(code, 1, 1) : code, value[index], order, depth + 1);
  }
  return order.$isMixed ? $put(code, 0, 1) : code;
}

/** @param {number} code @param {any} value @param {Order} order @param {number} depth @returns {number} */
export function $encodeObject(code, value, order, depth) {
  if (value === null || value.$tail !== undefined) {
    for (; value !== null && code < 2 ** 30; value = value.$tail) code = $encode($put(code, 1, 1), value.$head, order, depth);
    return $put(code, 0, 1);
  }
  if (value.$numerator !== undefined || order.$dicts?.has(value)) return $put(code, 0, 30);
  // A 1 for each earlier constructor, and a 0.
  if (value.$ !== undefined) code = $put(code, -2, Math.min(order[value.$] + 1, 31));
  for (const key of $keys(value)) if (code < 2 ** 30) code = $encode(code, value[key], order, depth);
  return code;
}

/** @param {unknown} key @param {Order} order @returns {number} */
export function $digest(key, order) {
  if (!order.$isMixed) {
    if (typeof key === "string") return $digestOfString(key);
    if (typeof key === "number" || typeof key === "bigint") return $digestOfNumber(key);
  }
  return $put($encode(1, key, order, 0), 0, 30) - 2 ** 30;
}

// A key that is only a string or a number is compared with no other kind, and so can have a quicker code.

/** Seven bits for each of the first four units. @param {string} key @returns {number} */
export function $digestOfString(key) {
  if (key.length > 256) return NaN;
  let digest = 0;
  for (let index = 0, shift = 21; index < key.length && shift >= 0; index++, shift -= 7) {
    const unit = key.charCodeAt(index);
    if (unit >= 126) return digest | (127 << shift);
    digest |= (unit + 1) << shift;
  }
  return digest;
}

/** @param {number | bigint} key @returns {number} */
export function $digestOfNumber(key) {
  if (key <= -0x20000000) return -0x20000000;
  return key < 0x20000000 ? Math.floor(/** @type {number} */ (key)) | 0 : 0x20000000;
}
