// The number types at the boundary.

import { $fraction, $parseFraction } from "./fractions.js";
import { $isLiteral, $narrow } from "./numbers.js";

/** @typedef {import("./boundary_types.js").Type} Type */

/** @type {Type} */
export const $nat = {
  name: "Nat",
  isNumber: true,
  inward(value, place) {
    if (typeof value === "bigint" && value >= 0n) return $narrow(value);
    if (Number.isSafeInteger(value) && value >= 0) return Math.abs(value);
    return place.reject(Number.isInteger(value) && value > 0 ? "a bigint if it is above 2^53 - 1" : "a whole number from 0");
  },
  outward: (value) => value,
};

/** @type {Type} */
export const $int = {
  name: "Int",
  isNumber: true,
  inward(value, place) {
    if (typeof value === "bigint") return $narrow(value);
    if (Number.isSafeInteger(value)) return value + 0;
    return place.reject(Number.isInteger(value) ? "a bigint if it is beyond ±(2^53 - 1)" : "a whole number");
  },
  outward: (value) => value,
};

/** @type {Type} */
export const $float = {
  name: "Float",
  isNumber: true,
  inward: (value, place) => (typeof value === "number" ? value : place.reject("a number")),
  outward: (value) => value,
};

/** @type {Type} */
export const $rational = {
  name: "Rational",
  isNumber: true,
  inward(value, place) {
    if (typeof value === "bigint") return $fraction(value);
    const text = typeof value === "string" || typeof value === "number" ? String(value) : "";
    if ($isLiteral(text.replace(/^-/, ""))) return $parseFraction(text);
    const [numerator, denominator] = /^(-?\d+)\/(0*[1-9]\d*)$/.exec(text)?.slice(1).map(BigInt) ?? [];
    if (numerator !== undefined) return $fraction(numerator, denominator);
    if (typeof value === "string") return place.reject('a number, such as "0.19" or "1/3"');
    return place.reject(typeof value === "number" ? "a finite number" : "a number");
  },
  outward: (value) => String(value),
};
