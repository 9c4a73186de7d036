// A Rational is a `$Fraction` of two bigints, in lowest terms and with its sign on top. So equal
// values have equal fields.

import { $narrow } from "./numbers.js";

export class $Fraction {
  /** @param {bigint} numerator @param {bigint} denominator */
  constructor(numerator, denominator) {
    this.$numerator = numerator;
    this.$denominator = denominator;
  }

  // Each operation cancels before it multiplies, which keeps the search for common factors short.

  /** @param {$Fraction} other */
  plus({ $numerator: c, $denominator: d }) {
    const { $numerator: a, $denominator: b } = this;
    const shared = $gcd(b, d);
    const sum = a * (d / shared) + c * (b / shared);
    const left = $gcd(sum, shared);
    return new $Fraction(sum / left, (b / shared) * (d / left));
  }

  /** @param {$Fraction} other */
  minus(other) {
    return this.plus(new $Fraction(-other.$numerator, other.$denominator));
  }

  /** @param {$Fraction} other */
  times({ $numerator: c, $denominator: d }) {
    const { $numerator: a, $denominator: b } = this;
    const [first, second] = [$gcd(a, d), $gcd(c, b)];
    return new $Fraction((a / first) * (c / second), (b / second) * (d / first));
  }

  /** @param {$Fraction} other @param {string} [place] Where a divisor of zero is reported. */
  over({ $numerator: c, $denominator: d }, place) {
    if (c === 0n) throw new Error(`${place}: division by zero`);
    return this.times(c < 0n ? new $Fraction(-d, -c) : new $Fraction(d, c));
  }

  /** Its sign is the order. @param {$Fraction} other @returns {bigint} */
  compare(other) {
    return this.$numerator * other.$denominator - other.$numerator * this.$denominator;
  }

  toString() {
    const { $numerator: numerator, $denominator: denominator } = this;
    // A denominator of twos and fives has fewer of either than it has bits.
    const places = denominator.toString(2).length;
    const scale = 10n ** BigInt(places);
    if (scale % denominator !== 0n) return `${numerator}/${denominator}`;
    const digits = String((numerator < 0n ? -numerator : numerator) * (scale / denominator)).padStart(places + 1, "0");
    let end = digits.length;
    const point = end - places;
    while (end > point && digits[end - 1] === "0") end--;
    return `${numerator < 0n ? "-" : ""}${digits.slice(0, point)}${end > point ? "." : ""}${digits.slice(point, end)}`;
  }
}

/** @param {bigint} a @param {bigint} b @returns {bigint} */
export function $gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** @param {number | bigint} numerator @param {number | bigint} denominator It is above zero. @returns {$Fraction} */
export function $fraction(numerator, denominator = 1) {
  const shared = $gcd(BigInt(numerator), BigInt(denominator));
  return new $Fraction(BigInt(numerator) / shared, BigInt(denominator) / shared);
}

/** @param {$Fraction} base @param {number | bigint} exponent @returns {$Fraction} */
export function $powerFraction(base, exponent) {
  const isLeast = base.$denominator === 1n && base.$numerator >= -1n && base.$numerator <= 1n;
  const times = isLeast && exponent > 0 ? 2n - (BigInt(exponent) % 2n) : BigInt(exponent);
  return new $Fraction(base.$numerator ** times, base.$denominator ** times);
}

/** @param {$Fraction} x @returns {number | bigint} */
export function $floorFraction({ $numerator: n, $denominator: d }) {
  return $narrow((n < 0n ? n - d + 1n : n) / d);
}

/** @param {$Fraction} x @returns {number | bigint} */
export function $ceilingFraction({ $numerator: n, $denominator: d }) {
  return $narrow((n > 0n ? n + d - 1n : n) / d);
}

/** @param {$Fraction} x @returns {number | bigint} */
export function $roundFraction({ $numerator: n, $denominator: d }) {
  return $narrow((2n * n + (n < 0n ? -d : d)) / (2n * d));
}

/** @param {number} x It is finite. @returns {$Fraction} */
export function $exactly(x) {
  let halvings = 0n;
  for (; !Number.isInteger(x); x *= 2) halvings++;
  return new $Fraction(BigInt(x), 1n << halvings);
}

/** The nearest Float, and of two the even one. @param {$Fraction} x @returns {number} */
export function $toFloat({ $numerator: numerator, $denominator: denominator }) {
  const size = numerator < 0n ? -numerator : numerator;
  if (size <= 9007199254740991n && denominator <= 9007199254740991n) {
    return Number(numerator) / Number(denominator);
  }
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
  return numerator < 0n ? -float : float;
}

/** @param {string} literal It may have a sign. @returns {$Fraction} */
export function $parseFraction(literal) {
  const [digits, exponent = "0"] = literal.replaceAll("_", "").split(/e/i);
  const [whole, rest = ""] = digits.split(".");
  const [value, places] = [BigInt(whole + rest), BigInt(rest.length - Number(exponent))];
  return places < 0n ? $fraction(value * 10n ** -places) : $fraction(value, 10n ** places);
}
