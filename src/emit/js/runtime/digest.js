// The digest of a key: the first 30 bits of a code that keeps the order of the values of its type.
// A code so far has a 1 before its bits, which shows how many there are. Keys that JavaScript passes
// under a type variable can differ in kind and in length, so then the code has those too.

import { $kind } from "./values.js";

/** Adds the last `count` of `bits`, or as many as fit. @param {number} code @param {number} bits @param {number} count @returns {number} */
export function $put(code, bits, count) {
  const kept = Math.min(count, Math.clz32(code) - 1);
  return (code << kept) | ((bits >> (count - kept)) & ((1 << kept) - 1));
}

/** @param {number} code @param {unknown} value @param {number} depth @returns {number} */
export function $encode(code, value, depth) {
  code = $put(code, $kind(value), 3); // with $comparable
  if (typeof value === "number" || typeof value === "bigint") {
    const whole = Math.floor(Number(value));
    if (!(Math.abs(whole) < 2 ** 29)) return $put(code, whole < 0 ? 0 : -1, 30);
    // Its sign, the number of its digits, and those after the first. Below zero, all are the opposite.
    const length = 32 - Math.clz32(whole ^ (whole >> 31));
    code = $put($put(code, (32 | length) ^ (whole >> 31), 6), whole, Math.max(length - 1, 0));
    return whole < value ? $put(code, -1, 30) : code;
  }
  if (typeof value === "string") {
    for (let index = 0; index < value.length && code < 2 ** 30; index++) {
      const unit = value.charCodeAt(index);
      code = unit < 126 ? $put(code, unit + 1, 7) : $put(code, -1, 30);
    }
    return $put(code, 0, 7);
  }
  if (!Array.isArray(value) || depth === 4) return typeof value === "boolean" ? $put(code, Number(value), 1) : $put(code, 0, 30);
  for (let index = 0; index < value.length && code < 2 ** 30; index++) {
    code = $put(code, 1, 1); // with $comparable
    code = $encode(code, value[index], depth + 1);
  }
  code = $put(code, 0, 1); // with $comparable
  return code;
}

/** @param {unknown} key @returns {number} */
export function $digest(key) {
  return $put($encode(1, key, 0), 0, 30) - 2 ** 30;
}
