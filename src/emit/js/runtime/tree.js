// The trees of `dict.lambda`, which are weight-balanced. `eval/dict.rs` does the same.

import { $digest } from "./digest.js";
import { $compareStrings } from "./strings.js";
import { $compare } from "./values.js";

/** @typedef {Record<string, number>} Order */

/** Its sign says where `key` goes from a key with the same digest. @param {unknown} key @param {unknown} own @param {Order} order @returns {number} */
export function $side(key, own, order) {
  if (key === own) return 0;
  return typeof key === "string" && typeof own === "string" ? $compareStrings(key, own) : $compare(key, own, order) - 1;
}

/** @param {unknown} key @param {any} tree @param {Order} order @returns {any} */
export function $subtree(key, tree, order) {
  const digest = $digest(key);
  while (tree._2 !== undefined) {
    const side = digest - tree._0 || $side(key, tree._1[0], order);
    if (side === 0) break;
    tree = side < 0 ? tree._3 : tree._4;
  }
  return tree;
}

/** The entry of `top` between two sides. @param {any} top @param {any} left @param {any} right @returns {object} */
export function $node(top, left, right, size = (left._2 ?? 0) + (right._2 ?? 0) + 1) {
  return { $: "dict.Node", _0: top._0, _1: top._1, _2: size, _3: left, _4: right };
}

/**
 * The same, rotated if one side has over three times the leaves of the other.
 * @param {any} top @param {any} left @param {any} right @param {number} size @param {number} onLeft @returns {object}
 */
export function $balance(top, left, right, size, onLeft) {
  if (4 * onLeft >= 3 * size) {
    const inner = left._4;
    if ((inner._2 ?? 0) <= 2 * (left._3._2 ?? 0)) return $node(left, left._3, $node(top, inner, right));
    return $node(inner, $node(left, left._3, inner._3), $node(top, inner._4, right));
  }
  if (4 * (size - onLeft - 1) < 3 * size) return $node(top, left, right, size);
  const inner = right._3;
  if ((inner._2 ?? 0) <= 2 * (right._4._2 ?? 0)) return $node(right, $node(top, left, inner), right._4);
  return $node(inner, $node(top, left, inner._3), $node(right, inner._4, right._4));
}

/** It does not fetch the side that stays as it is. @param {any} tree @param {boolean} isLeft @param {any} side @returns {object} */
export function $withSide(tree, isLeft, side) {
  const old = isLeft ? tree._3 : tree._4;
  if (side === old) return tree;
  const own = side._2 ?? 0;
  const size = tree._2 + own - (old._2 ?? 0);
  if (size === tree._2) return isLeft ? $node(tree, side, tree._4, size) : $node(tree, tree._3, side, size);
  return $balance(tree, isLeft ? side : tree._3, isLeft ? tree._4 : side, size, isLeft ? own : size - own - 1);
}

/** @param {any[]} entry @param {any} tree @param {Order} order @returns {object} */
export function $insert(entry, tree, order, digest = $digest(entry[0])) {
  if (tree._2 === undefined) return { $: "dict.Node", _0: digest, _1: entry, _2: 1, _3: tree, _4: tree };
  const side = digest - tree._0 || $side(entry[0], tree._1[0], order);
  if (side !== 0) return $withSide(tree, side < 0, $insert(entry, side < 0 ? tree._3 : tree._4, order, digest));
  if (entry[1] === undefined && tree._1[1] === undefined) return tree;
  return { $: "dict.Node", _0: digest, _1: [tree._1[0], entry[1]], _2: tree._2, _3: tree._3, _4: tree._4 };
}

/** @param {unknown} key @param {any} tree @param {Order} order @returns {object} */
export function $delete(key, tree, order, digest = $digest(key)) {
  if (tree._2 === undefined) return tree;
  const side = digest - tree._0 || $side(key, tree._1[0], order);
  if (side !== 0) return $withSide(tree, side < 0, $delete(key, side < 0 ? tree._3 : tree._4, order, digest));
  let next = tree._4;
  if (next._2 === undefined) return tree._3;
  while (next._3._2 !== undefined) next = next._3;
  return $balance(next, tree._3, $delete(next._1[0], tree._4, order, next._0), tree._2 - 1, tree._3._2 ?? 0);
}
