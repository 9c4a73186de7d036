// A Nat or an Int is a number up to 2^53 - 1 and a bigint beyond, never either, and never -0, so
// `===` compares them. Each operation keeps its common case small enough for the engine to inline.
// Where the engine has seen only 32 bits, it can drop a test of `(n | 0) === n`, and all after it.

/** @typedef {number | bigint} Whole */

/** @param {bigint} n @returns {Whole} */
export function $narrow(n) {
  return n <= 9007199254740991n && n >= -9007199254740991n ? Number(n) : n;
}

// Looking up `BigInt` in an operation would make the engine save its registers on the common path too.

/** @param {Whole} n @returns {bigint} */
export function $big(n) {
  return BigInt(n);
}

// These are right if no operand is below zero.

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $add(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if ((sum | 0) === sum || sum <= 9007199254740991) return sum;
  }
  return $big(a) + $big(b);
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $subtract(a, b) {
  if (typeof a === "number" && typeof b === "number") return a > b ? a - b : 0;
  return a > b ? $narrow($big(a) - $big(b)) : 0;
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $multiply(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if ((product | 0) === product || product <= 9007199254740991) return product;
  }
  return $narrow($big(a) * $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $divide(a, b) {
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b);
  return $narrow($big(a) / $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $remainder(a, b) {
  if (typeof a === "number" && typeof b === "number") return a % b;
  return $narrow($big(a) % $big(b));
}

// These take any signs. Adding 0 turns -0 into 0.

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $addInt(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if ((sum | 0) === sum || Math.abs(sum) <= 9007199254740991) return sum;
  }
  return $narrow($big(a) + $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $subtractInt(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if ((difference | 0) === difference || Math.abs(difference) <= 9007199254740991) return difference;
  }
  return $narrow($big(a) - $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $multiplyInt(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b + 0;
    if ((product | 0) === product || Math.abs(product) <= 9007199254740991) return product;
  }
  return $narrow($big(a) * $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $divideInt(a, b) {
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b) + 0;
  return $narrow(($big(a) - $big($remainderInt(a, b))) / $big(b));
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $remainderInt(a, b) {
  // The processor's own remainder of integers cannot give -0, so the engine may use it here.
  if (typeof a === "number" && typeof b === "number" && b > 0) return a >= 0 ? a % b : b - 1 - ((-1 - a) % b);
  if (typeof a === "number" && typeof b === "number") return 0 - Number($remainderInt(0 - a, 0 - b));
  const left = $big(a) % $big(b);
  return $narrow(left !== 0n && left < 0n !== b < 0 ? left + $big(b) : left);
}

/** @param {Whole} n @returns {Whole} */
export function $magnitude(n) {
  return n < 0 ? -n : n;
}

/** @param {Whole} n @param {string} place @returns {Whole} */
export function $divisor(n, place) {
  if (n === 0) throw new Error(`${place}: division by zero`);
  return n;
}

/** @param {Whole} base @param {Whole} exponent @returns {Whole} */
export function $power(base, exponent) {
  if (exponent === 0 || (base === -1 && BigInt(exponent) % 2n === 0n)) return 1;
  if (base >= -1 && base <= 1) return base;
  if (typeof base === "number" && typeof exponent === "number") {
    for (let power = base, times = 1; Math.abs(power) <= 9007199254740991; power *= base) if (times++ === exponent) return power;
  }
  return BigInt(base) ** BigInt(exponent);
}

/** @param {string} text @returns {boolean} */
export function $isDigits(text) {
  return text !== "" && !/[^0-9]/.test(text);
}

/** @param {string} digits @returns {Whole} */
export function $parseDigits(digits) {
  return digits.length < 16 ? Number(digits) : $narrow(BigInt(digits));
}

/** A number as a program writes it, without a sign. The group is the size of its exponent. */
export const $literal = /^\d(?:[\d_]*\d)?(?:\.\d(?:[\d_]*\d)?)?(?:[eE][+-]?(\d+))?$/;

/** @param {string} text @returns {boolean} */
export function $isLiteral(text) {
  const parts = $literal.exec(text);
  return parts !== null && Number(parts[1] ?? 0) <= 9999;
}
