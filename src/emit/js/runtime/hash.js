// The hash of a key. Equal keys have equal hashes.
//
// A key has none if it is large, or if it holds a dictionary: comparing one can settle a draft, which
// must not happen in the middle of settling or changing another.

import { $isDict } from "./collections.js";

/** @param {number} hash @param {number} bits @returns {number} */
export function $mix(hash, bits) {
  const product = Math.imul(hash ^ bits, 0x2c9277b5);
  return product ^ (product >>> 15);
}

/** Eight numbers in a row get hashes in a row, and so share a line of the cache. @param {number} hash @param {number} whole @returns {number} */
export function $mixLast(hash, whole) {
  return $mix(hash, whole >> 3) ^ (whole & 7);
}

/** @param {string} text @returns {number} */
export function $hashString(text) {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x1000193);
  return $mix(text.length, hash);
}

/** That of a tuple, if its parts are few and of 32 bits. @param {unknown[]} parts @returns {number | undefined} */
export function $hashWholes(parts) {
  let hash = 0;
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at];
    if (typeof part !== "number" || (part | 0) !== part || at === 8) return undefined;
    hash = at + 1 < parts.length ? $mix(hash + 1, part) : $mixLast(hash + 1, part);
  }
  return hash;
}

/** @param {any} key @param {{ room: number }} reading How many more parts, or fours of characters, it may read. @returns {number} */
export function $hashPart(key, reading) {
  if (typeof key === "number") return (key | 0) === key ? $mix(1, key) : $mix($mix(key / 2 ** 32, key), key * 2 ** 24);
  if (typeof key === "string") return (reading.room -= key.length >> 2) < 0 ? 0 : $hashString(key);
  if (typeof key === "bigint") {
    if (BigInt.asIntN(256, key) !== key) reading.room = -1;
    return $hashPart(Number(BigInt.asIntN(53, key)), reading);
  }
  if (typeof key !== "object" || key === null) return key === true ? 1 : 0;
  let hash = 0;
  if (Array.isArray(key)) {
    for (let at = 0; at < key.length && --reading.room >= 0; at++) hash = $mix(hash + 1, $hashPart(key[at], reading));
  } else if (key.$tail !== undefined) {
    for (; key && --reading.room >= 0; key = key.$tail) hash = $mix(hash + 1, $hashPart(key.$head, reading));
  } else if (key.$isRope || $isDict(key)) {
    reading.room = -1;
  } else {
    // Equal records can have their fields in different orders.
    for (const label of Object.keys(key)) {
      if (--reading.room >= 0) hash = (hash + $mix($hashPart(label, reading), $hashPart(key[label], reading))) | 0;
    }
  }
  return hash;
}

/** @param {unknown} key @returns {number | undefined} */
export function $hashAny(key) {
  const reading = { room: 64 };
  const hash = $hashPart(key, reading);
  return reading.room < 0 ? undefined : hash;
}

/** The commonest kinds of key need no recursion, so an engine can inline those. @param {unknown} key @returns {number | undefined} */
export function $hash(key) {
  if (typeof key === "string") return key.length < 256 ? $hashString(key) : undefined;
  if (typeof key === "number" && (key | 0) === key) return $mixLast(1, key);
  return (Array.isArray(key) ? $hashWholes(key) : undefined) ?? $hashAny(key);
}
