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

/** @param {any} key @param {{ room: number }} reading How many more parts, or fours of characters, it may read. @returns {number} */
export function $hashPart(key, reading) {
  if (typeof key === "number") return (key | 0) === key ? $mix(1, key) : $mix($mix(key / 2 ** 32, key), key * 2 ** 24);
  let hash = 0;
  if (typeof key === "string") {
    if ((reading.room -= key.length >> 2) < 0) return 0;
    for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x1000193);
    return $mix(key.length, hash);
  }
  if (typeof key === "bigint") {
    if (BigInt.asIntN(256, key) !== key) reading.room = -1;
    return $hashPart(Number(BigInt.asIntN(53, key)), reading);
  }
  if (typeof key !== "object" || key === null) return key === true ? 1 : 0;
  if (Array.isArray(key)) {
    for (let at = 0; at < key.length && --reading.room >= 0; at++) hash = $mix(hash + 1, $hashPart(key[at], reading));
  } else if (key.$tail !== undefined) {
    for (; key && --reading.room >= 0; key = key.$tail) hash = $mix(hash + 1, $hashPart(key.$head, reading));
  } else if ($isDict(key)) {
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
export function $hash(key) {
  const reading = { room: 64 };
  const hash = $hashPart(key, reading);
  return reading.room < 0 ? undefined : hash;
}
