// A Nat is a number up to 2^53 - 1 and a bigint above, never either, so `===` compares them.
// Each operation keeps its common case small enough for the engine to inline.

/** @typedef {number | bigint} Nat */

/** @param {bigint} n @returns {Nat} */
export function $narrow(n) {
  return n <= Number.MAX_SAFE_INTEGER ? Number(n) : n;
}

/** @param {Nat} a @param {Nat} b @returns {Nat} */
export function $add(a, b) {
  if (typeof a === "number" && typeof b === "number" && a + b <= 9007199254740991) return a + b;
  return BigInt(a) + BigInt(b);
}

/** @param {Nat} a @param {Nat} b @returns {Nat} */
export function $subtract(a, b) {
  if (typeof a === "number" && typeof b === "number") return a > b ? a - b : 0;
  return a > b ? $narrow(BigInt(a) - BigInt(b)) : 0;
}

/** @param {Nat} a @param {Nat} b @returns {Nat} */
export function $multiply(a, b) {
  if (typeof a === "number" && typeof b === "number" && a * b <= 9007199254740991) return a * b;
  return $narrow(BigInt(a) * BigInt(b));
}

/** @param {Nat} a @param {Nat} b @returns {Nat} */
export function $divide(a, b) {
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b);
  return $narrow(BigInt(a) / BigInt(b));
}

/** @param {Nat} a @param {Nat} b @returns {Nat} */
export function $remainder(a, b) {
  if (typeof a === "number" && typeof b === "number") return a % b;
  return $narrow(BigInt(a) % BigInt(b));
}

/** @param {Nat} n @param {string} place @returns {Nat} */
export function $divisor(n, place) {
  if (n === 0) throw new Error(`${place}: division by zero`);
  return n;
}

/** @param {Nat} base @param {Nat} exponent @returns {Nat} */
export function $power(base, exponent) {
  if (base <= 1) return exponent === 0 ? 1 : base;
  return $narrow(BigInt(base) ** BigInt(exponent));
}

/** @param {string} text @returns {boolean} */
export function $isDigits(text) {
  return text !== "" && !/[^0-9]/.test(text);
}

/** @param {string} digits @returns {Nat} */
export function $parseDigits(digits) {
  return digits.length < 16 ? Number(digits) : $narrow(BigInt(digits));
}
