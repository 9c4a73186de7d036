// A Rational is a `$Fraction` of two whole numbers, in lowest terms and with its sign on top. Each is in the one form
// that `numbers.js` gives it, so equal values have equal fields, and small ones need no bigint.

import { $addInt, $big, $divide, $divideInt, $magnitude, $multiply, $multiplyInt, $narrow, $power, $remainder, $subtractInt } from "./numbers.js";

/** @typedef {import("./numbers.js").Whole} Whole */

export class $Fraction {
  /** @param {Whole} numerator @param {Whole} denominator */
  constructor(numerator, denominator) {
    this.$numerator = numerator;
    this.$denominator = denominator;
  }

  // Each operation cancels before it multiplies, which keeps the search for common factors short.
  // A division without a remainder is right for either sign.

  /** @param {$Fraction} other */
  plus({ $numerator: c, $denominator: d }) {
    const { $numerator: a, $denominator: b } = this;
    const shared = $gcd(b, d);
    const sum = $addInt($multiplyInt(a, $divide(d, shared)), $multiplyInt(c, $divide(b, shared)));
    const left = $gcd(sum, shared);
    return new $Fraction($divide(sum, left), $multiply($divide(b, shared), $divide(d, left)));
  }

  /** @param {$Fraction} other */
  minus(other) {
    return this.plus(new $Fraction($subtractInt(0, other.$numerator), other.$denominator));
  }

  /** @param {$Fraction} other */
  times({ $numerator: c, $denominator: d }) {
    const { $numerator: a, $denominator: b } = this;
    const first = $gcd(a, d);
    const second = $gcd(c, b);
    return new $Fraction($multiplyInt($divide(a, first), $divide(c, second)), $multiply($divide(b, second), $divide(d, first)));
  }

  /** @param {$Fraction} other @param {string} [place] Where a divisor of zero is reported. */
  over({ $numerator: c, $denominator: d }, place) {
    if (c === 0) throw new Error(`${place}: division by zero`);
    return this.times(c < 0 ? new $Fraction(-d, -c) : new $Fraction(d, c));
  }

  /** @param {$Fraction} other @returns {boolean} */
  equals(other) {
    return this.$numerator === other.$numerator && this.$denominator === other.$denominator;
  }

  /** Its sign is the order. @param {$Fraction} other @returns {Whole} */
  compare(other) {
    return $subtractInt($multiplyInt(this.$numerator, other.$denominator), $multiplyInt(other.$numerator, this.$denominator));
  }

  toString() {
    const { $numerator: numerator, $denominator: denominator } = this;
    const places = $decimalPlaces(denominator);
    if (places <= 0) return places === 0 ? `${numerator}` : `${numerator}/${denominator}`;
    const units = $multiply($magnitude(numerator), $divide($power(10, places), denominator));
    const digits = String(units).padStart(places + 1, "0");
    return `${numerator < 0 ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
  }
}

/** @param {Whole} a @param {Whole} b It is above zero. @returns {Whole} */
export function $gcd(a, b) {
  if (b === 1) return 1;
  if (typeof a !== "number" || typeof b !== "number") return $gcdOfBig($big(a), $big(b));
  let x = Math.abs(a);
  let y = b;
  // The remainder of 32-bit integers is several times as quick as that of floats, so they have a loop of their own.
  while (x > 0x7fffffff || y > 0x7fffffff) {
    if (y === 0) return x;
    const rest = x % y;
    x = y;
    y = rest;
  }
  for (let m = x | 0, n = y | 0; ; ) {
    if (n === 0) return m;
    if ((m = (m % n) | 0) === 0) return n;
    n = (n % m) | 0;
  }
}

/**
 * Lehmer's method: it runs Euclid's on the leading bits while those decide each quotient, and then applies all those steps at once.
 * @param {bigint} a @param {bigint} b It is above zero. @returns {Whole}
 */
export function $gcdOfBig(a, b) {
  [a, b] = [b, (a < 0n ? -a : a) % b];
  for (let shift; b > 9007199254740991n; ) {
    shift ??= 4n * BigInt(a.toString(16).length);
    while (a >> shift < 2 ** 42) shift -= 8n;
    const [p, q, r, s] = $euclidSteps(Number(a >> shift), Number(b >> shift));
    [a, b] = q === 0n ? [b, a % b] : [p * a + q * b, r * a + s * b];
  }
  return b === 0n ? $narrow(a) : $gcd(Number(a % b), Number(b));
}

/** The matrix of the steps that all numbers with these leading bits have in common. @param {number} x @param {number} y @returns {bigint[]} */
export function $euclidSteps(x, y) {
  let [p, q, r, s] = [1, 0, 0, 1];
  while (y + r !== 0 && y + s !== 0) {
    const quotient = Math.floor((x + p) / (y + r));
    if (quotient !== Math.floor((x + q) / (y + s))) break;
    [p, q, x, r, s, y] = [r, s, y, p - quotient * r, q - quotient * s, x - quotient * y];
  }
  return [BigInt(p), BigInt(q), BigInt(r), BigInt(s)];
}

/** How many times 2 divides it. @param {bigint} n It is not zero. @returns {number} */
export function $twos(n) {
  return (n & -n).toString(2).length - 1;
}

/** The length of the decimals with this denominator, or -1 if they do not end. @param {Whole} denominator @returns {number} */
export function $decimalPlaces(denominator) {
  if (typeof denominator === "number") {
    let places = 0;
    for (let rest = denominator; rest > 1; places++) {
      const factor = $gcd(rest, 10);
      if (factor === 1) return -1;
      rest /= Number(factor);
    }
    return places;
  }
  const twos = $twos(denominator);
  const odd = denominator >> BigInt(twos);
  // At most one power of five has this many bits.
  const fives = Math.round((odd.toString(2).length - 0.5) / Math.log2(5));
  return 5n ** BigInt(fives) === odd ? Math.max(twos, fives) : -1;
}

/** @param {Whole} numerator @param {Whole} denominator It is above zero. @returns {$Fraction} */
export function $fraction(numerator, denominator = 1) {
  const shared = $gcd(numerator, denominator);
  return new $Fraction($divide(numerator, shared), $divide(denominator, shared));
}

/** @param {$Fraction} base @param {Whole} exponent @returns {$Fraction} */
export function $powerFraction(base, exponent) {
  return new $Fraction($power(base.$numerator, exponent), $power(base.$denominator, exponent));
}

/** @param {$Fraction} x @returns {Whole} */
export function $floorFraction({ $numerator: n, $denominator: d }) {
  return $divideInt(n, d);
}

/** @param {$Fraction} x @returns {Whole} */
export function $ceilingFraction({ $numerator: n, $denominator: d }) {
  return d === 1 ? n : $addInt($divideInt(n, d), 1);
}

/** @param {$Fraction} x @returns {Whole} */
export function $roundFraction({ $numerator: n, $denominator: d }) {
  const size = $magnitude(n);
  const rounded = $addInt($divide(size, d), $multiply($remainder(size, d), 2) >= d ? 1 : 0);
  return n < 0 ? $subtractInt(0, rounded) : rounded;
}

/** @param {number} x It is finite. @returns {$Fraction} */
export function $exactly(x) {
  let halvings = 0;
  for (; !Number.isInteger(x); x *= 2) halvings++;
  return new $Fraction(Number.isSafeInteger(x) ? x + 0 : BigInt(x), $power(2, halvings));
}

/** The nearest Float, and of two the even one. @param {$Fraction} x @returns {number} */
export function $toFloat({ $numerator: numerator, $denominator: divisor }) {
  if (typeof numerator === "number" && typeof divisor === "number") return numerator / divisor;
  const [size, denominator] = [$big($magnitude(numerator)), $big(divisor)];
  /** @param {number} by @returns {[bigint, bigint]} */
  const halved = (by) => (by < 0 ? [size << BigInt(-by), denominator] : [size, denominator << BigInt(by)]);
  const estimate = size.toString(2).length - denominator.toString(2).length;
  const [above, below] = halved(estimate);
  // What the last bit of the result is worth, as a power of two.
  const last = Math.max((above < below ? estimate - 1 : estimate) - 52, -1074);
  const [n, d] = halved(last);
  const [units, excess] = [n / d, 2n * (n % d)];
  let float = Number(excess > d || (excess === d && units % 2n === 1n) ? units + 1n : units);
  for (let left = Math.min(Math.abs(last), 1100); left > 0; left--) float *= last < 0 ? 0.5 : 2;
  return numerator < 0 ? -float : float;
}

/** @param {string} literal It may have a sign. @returns {$Fraction} */
export function $parseFraction(literal) {
  // So few digits fit a number.
  if (literal.length > 15) return $parseLongFraction(literal);
  const isNegative = literal.charCodeAt(0) === 45;
  let units = 0;
  let scale = 0;
  for (let at = isNegative ? 1 : 0; at < literal.length; at++) {
    const unit = literal.charCodeAt(at);
    if (unit > 57) return $parseLongFraction(literal);
    scale = unit === 46 ? 1 : 10 * scale;
    if (unit !== 46) units = 10 * units + (unit - 48);
  }
  return $fraction(isNegative ? 0 - units : units, scale || 1);
}

/** Only twos and fives can cancel, which spares a search for common factors in quadratic time. @param {string} literal @returns {$Fraction} */
export function $parseLongFraction(literal) {
  const [mantissa, exponent = "0"] = literal.replaceAll("_", "").split(/e/i);
  const [whole, rest = ""] = mantissa.split(".");
  const [units, places] = [BigInt(whole + rest), rest.length - Number(exponent)];
  if (places <= 0 || units === 0n) return $fraction(units * 10n ** BigInt(Math.max(-places, 0)));
  const twos = Math.min($twos(units), places);
  const [numerator, fives] = $cancel(units >> BigInt(twos), 5n, places);
  return new $Fraction($narrow(numerator), $narrow((5n ** BigInt(places - fives)) << BigInt(places - twos)));
}

/**
 * Divides by `factor` as often as that leaves no remainder, up to `most` times.
 * @param {bigint} n @param {bigint} factor @param {number} most @returns {[bigint, number]} What is left, and how often.
 */
export function $cancel(n, factor, most) {
  if (most === 0 || n % factor !== 0n) return [n, 0];
  const [left, pairs] = $cancel(n, factor * factor, most >> 1);
  return 2 * pairs < most && left % factor === 0n ? [left / factor, 2 * pairs + 1] : [left, 2 * pairs];
}
