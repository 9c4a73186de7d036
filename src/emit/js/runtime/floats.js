// A Float is a number. Only what is exact, or rounded the same by every engine, is taken from `Math`.

import { $literal } from "./numbers.js";

/** @param {number} x @param {string} place @returns {number} */
export function $finite(x, place) {
  if (!Number.isFinite(x)) throw new Error(`${place}: ${x} is not a finite number`);
  return x;
}

/** @param {number} x It is finite and whole. @returns {number | bigint} */
export function $whole(x) {
  return Number.isSafeInteger(x) ? x + 0 : BigInt(x);
}

/** A half goes away from zero. @param {number} x @returns {number} */
export function $nearest(x) {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

/** @param {number} base @param {number | bigint} exponent @returns {number} */
export function $powerFloat(base, exponent) {
  let power = 1;
  if (typeof exponent === "number" && exponent < 2 ** 30) {
    for (let bit = 31 - Math.clz32(exponent); bit >= 0; bit--) power = (exponent >> bit) & 1 ? power * power * base : power * power;
  } else {
    for (const bit of exponent.toString(2)) power = bit === "1" ? power * power * base : power * power;
  }
  return power;
}

export const $bits = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** @param {number} x @returns {number} */
export function $exponent(x) {
  $bits.setFloat64(0, x);
  return (($bits.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** NaN if the text is no literal. @param {string} text @returns {number} */
export function $parseFloat(text) {
  return $literal.test(text) ? Number(text.replaceAll("_", "")) : NaN;
}
