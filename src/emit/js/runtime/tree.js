// The trees of `dict.lambda`, which are weight-balanced. `eval/data/dict.rs` does the same.

import { $isDict, $pairEntries } from "./collections.js";
import { $digest } from "./digest.js";
import { $compareStrings, $isBasic } from "./strings.js";
import { $compare } from "./values.js";

/** @typedef {import("./values.js").Order} Order */

/** Equal dictionaries can have different trees. @param {any} a @param {any} b @returns {boolean | undefined} Nothing for other objects. */
export function $equalDicts(a, b) {
  if (!$isDict(a)) return undefined;
  return a._2 === b._2 && $compare(a, b, { $dicts: { has: $isDict, pair: $pairEntries } }) === 1;
}

/** Its sign says where `key` goes from a key with the same digest. @param {unknown} key @param {unknown} own @param {Order} order @returns {number} */
export function $side(key, own, order) {
  if (typeof key !== "string" || typeof own !== "string") return key === own ? 0 : $compare(key, own, order) - 1;
  if (key === own) return 0;
  return $isBasic(key) ? (key < own ? -1 : 1) : $compareStrings(key, own);
}

/** @param {unknown} key @param {any} tree @param {Order} order @returns {any[] | undefined} */
export function $entry(key, tree, order) {
  if (tree._2 === undefined) return undefined;
  const digest = $digest(key, order);
  while (tree._2 !== undefined) {
    const side = digest - tree._0 || $side(key, tree._1[0], order);
    if (side === 0) return tree._1;
    tree = side < 0 ? tree._3 : tree._4;
  }
  return undefined;
}

/** The entry of `top` between two sides. @param {any} top @param {any} left @param {any} right @returns {object} */
export function $node(top, left, right, size = (left._2 ?? 0) + (right._2 ?? 0) + 1) {
  return { $: "dict.Node", _0: top._0, _1: top._1, _2: size, _3: left, _4: right };
}

/** Whether one side has over three times the leaves of the other. @param {number} size @param {number} onOneSide @returns {boolean} */
export function $isLopsided(size, onOneSide) {
  return 4 * onOneSide >= 3 * size || 4 * (size - onOneSide - 1) >= 3 * size;
}

/** The entry of `top` between two sides that are lopsided. @param {any} top @param {any} left @param {any} right @returns {object} */
export function $rotate(top, left, right) {
  if ((left._2 ?? 0) > (right._2 ?? 0)) {
    const inner = left._4;
    if ((inner._2 ?? 0) <= 2 * (left._3._2 ?? 0)) return $node(left, left._3, $node(top, inner, right));
    return $node(inner, $node(left, left._3, inner._3), $node(top, inner._4, right));
  }
  const inner = right._3;
  if ((inner._2 ?? 0) <= 2 * (right._4._2 ?? 0)) return $node(right, $node(top, left, inner), right._4);
  return $node(inner, $node(top, left, inner._3), $node(right, inner._4, right._4));
}

// These two do not fetch the side that stays as it is. As one function, they would branch twice on the side.

/** @param {any} tree @param {any} left @returns {object} */
export function $withLeft(tree, left) {
  if (left === tree._3) return tree;
  const size = tree._2 + (left._2 ?? 0) - (tree._3._2 ?? 0);
  return $isLopsided(size, left._2 ?? 0) ? $rotate(tree, left, tree._4) : $node(tree, left, tree._4, size);
}

/** @param {any} tree @param {any} right @returns {object} */
export function $withRight(tree, right) {
  if (right === tree._4) return tree;
  const size = tree._2 + (right._2 ?? 0) - (tree._4._2 ?? 0);
  return $isLopsided(size, right._2 ?? 0) ? $rotate(tree, tree._3, right) : $node(tree, tree._3, right, size);
}

/** @param {any[]} entry @param {any} tree @param {Order} order @returns {object} */
export function $insert(entry, tree, order) {
  return $insertAt($digest(entry[0], order), entry, tree, order);
}

/** @param {number} digest @param {any[]} entry @param {any} tree @param {Order} order @returns {object} */
export function $insertAt(digest, entry, tree, order) {
  if (tree._2 === undefined) return { $: "dict.Node", _0: digest, _1: entry, _2: 1, _3: tree, _4: tree };
  const side = digest - tree._0 || $side(entry[0], tree._1[0], order);
  if (side < 0) return $withLeft(tree, $insertAt(digest, entry, tree._3, order));
  if (side > 0) return $withRight(tree, $insertAt(digest, entry, tree._4, order));
  if (entry[1] === undefined && tree._1[1] === undefined) return tree;
  return { $: "dict.Node", _0: digest, _1: [tree._1[0], entry[1]], _2: tree._2, _3: tree._3, _4: tree._4 };
}

/** @param {unknown} key @param {any} tree @param {Order} order @returns {object} */
export function $delete(key, tree, order) {
  return $deleteAt($digest(key, order), key, tree, order);
}

/** @param {number} digest @param {unknown} key @param {any} tree @param {Order} order @returns {object} */
export function $deleteAt(digest, key, tree, order) {
  if (tree._2 === undefined) return tree;
  const side = digest - tree._0 || $side(key, tree._1[0], order);
  if (side < 0) return $withLeft(tree, $deleteAt(digest, key, tree._3, order));
  if (side > 0) return $withRight(tree, $deleteAt(digest, key, tree._4, order));
  let next = tree._4;
  if (next._2 === undefined) return tree._3;
  while (next._3._2 !== undefined) next = next._3;
  return $withRight($node(next, tree._3, tree._4, tree._2), $deleteAt(next._0, next._1[0], tree._4, order));
}
