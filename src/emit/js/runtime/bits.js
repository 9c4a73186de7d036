// Bits of whole numbers, in two's complement. JavaScript's operators take the low 32 bits of a number, so a
// longer one goes in two halves.

import { $big, $narrow } from "./numbers.js";

/** @typedef {import("./numbers.js").Whole} Whole */

/** @param {number} n @returns {number} */
export function $highHalf(n) {
  return Math.floor(n / 4294967296);
}

/** Of all results, only -2^53 is too large for a number. @param {number} high @param {number} low @returns {Whole} */
export function $joinHalves(high, low) {
  const n = high * 4294967296 + (low >>> 0);
  return n >= -9007199254740991 ? n : $big(n);
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $bitAnd(a, b) {
  if (typeof a !== "number" || typeof b !== "number") return $narrow($big(a) & $big(b));
  return (a | 0) === a && (b | 0) === b ? a & b : $joinHalves($highHalf(a) & $highHalf(b), a & b);
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $bitOr(a, b) {
  if (typeof a !== "number" || typeof b !== "number") return $narrow($big(a) | $big(b));
  return (a | 0) === a && (b | 0) === b ? a | b : $joinHalves($highHalf(a) | $highHalf(b), a | b);
}

/** @param {Whole} a @param {Whole} b @returns {Whole} */
export function $bitXor(a, b) {
  if (typeof a !== "number" || typeof b !== "number") return $narrow($big(a) ^ $big(b));
  return (a | 0) === a && (b | 0) === b ? a ^ b : $joinHalves($highHalf(a) ^ $highHalf(b), a ^ b);
}

/** `**` is slow, and need not be exact. @param {number} exponent It is at most 60. @returns {number} */
export function $twoTo(exponent) {
  return (1 << (exponent >> 1)) * (1 << ((exponent + 1) >> 1));
}

/** @param {Whole} n @param {Whole} places @returns {Whole} */
export function $shiftLeft(n, places) {
  if (typeof n === "number" && typeof places === "number" && places <= 60) {
    const shifted = n * $twoTo(places);
    if (Math.abs(shifted) <= 9007199254740991) return shifted;
  }
  return n === 0 ? 0 : $big(n) << $big(places);
}

/** @param {Whole} n @param {Whole} places @returns {Whole} */
export function $shiftRight(n, places) {
  if (typeof n !== "number" || typeof places !== "number") return $narrow($big(n) >> $big(places));
  return (n | 0) === n ? n >> Math.min(places, 31) : Math.floor(n / $twoTo(Math.min(places, 60)));
}
