// Entries that wait to go into a tree, and hide any there with the same key. A search tries only so
// many slots, and a key that finds none free goes straight into the tree, so no keys make it slow.

import { $contents } from "./collections.js";
import { $digest } from "./digest.js";
import { $hash } from "./hash.js";
import { $insert, $side, $subtree } from "./tree.js";

/** @typedef {import("./tree.js").Order} Order */

/**
 * @typedef {object} Table
 * @property {any} tree
 * @property {Order} order
 * @property {unknown[]} pairs Each key and then its value, in the order in which they came.
 * @property {Int32Array} slots For each slot, where a value is in `pairs` or else 0, and then its key's hash.
 * @property {string | undefined} sought The key of the latest search, if it was a string.
 * @property {number | undefined} hash That of the latest search.
 * @property {number} slot The one that has its key, or else a free one, or else -1.
 * @property {number} changesLeft Until it is next copied.
 * @property {boolean} isCopy Then it is only good for `$flush`.
 */

/** @param {object} tree @param {Order} order @returns {Table} */
export function $table(tree, order) {
  const slots = new globalThis.Int32Array(128);
  return { tree, order, pairs: [], slots, sought: undefined, hash: 0, slot: 0, changesLeft: 64, isCopy: false };
}

/** @param {Table} table @param {unknown} key @param {number | undefined} hash */
export function $seek(table, key, hash) {
  const { pairs, slots, order } = table;
  table.sought = typeof key === "string" ? key : undefined;
  table.hash = hash;
  table.slot = -1;
  if (hash === undefined) return;
  for (let step = 2, slot = hash << 1, clashes = 0; step < 50 && clashes < 2; slot += step, step += 2) {
    slot &= slots.length - 1;
    if (slots[slot] === 0 || (slots[slot + 1] === hash && $side(key, pairs[slots[slot] - 1], order) === 0)) {
      table.slot = slot;
      return;
    }
    if (slots[slot + 1] === hash) clashes++;
  }
}

/** @param {Table} table @param {unknown} key @returns {any[] | undefined} */
export function $entryFor(table, key) {
  if (typeof key !== "string" || key !== table.sought) $seek(table, key, $hash(key));
  const at = table.slot < 0 ? 0 : table.slots[table.slot];
  if (at > 0) return [table.pairs[at - 1], table.pairs[at]];
  return table.tree._2 === undefined ? undefined : $subtree(key, table.tree, table.order)._1;
}

/** Sets the entry for the key that was last sought. @param {Table} table @param {unknown} key @param {unknown} value */
export function $store(table, key, value) {
  const { pairs, slots, slot } = table;
  if (slot < 0) table.tree = $insert([key, value], table.tree, table.order);
  else if (slots[slot] > 0) pairs[slots[slot]] = value;
  else {
    slots[slot] = pairs.push(key, value) - 1;
    slots[slot + 1] = table.hash ?? 0;
    if (2 * pairs.length > slots.length) $widen(table);
  }
}

/** @param {any} tree @returns {object} */
export function $emptyOf(tree) {
  while (tree._2 !== undefined) tree = tree._3;
  return tree;
}

/** It also takes in a tree that has become the smaller part. @param {Table} table */
export function $widen(table) {
  const { pairs, slots, tree } = table;
  const hashes = new globalThis.Int32Array(pairs.length);
  for (let slot = 0; slot < slots.length; slot += 2) hashes[slots[slot]] = slots[slot + 1];
  const contents = 2 * tree._2 < pairs.length ? $contents(tree) : [];
  const absorbed = contents.every(([key]) => $hash(key) !== undefined) ? contents : [];
  if (absorbed.length > 0) table.tree = $emptyOf(tree);
  table.pairs = [];
  table.slots = new globalThis.Int32Array(2 * slots.length);
  for (const [key, value] of absorbed) {
    $seek(table, key, $hash(key));
    $store(table, key, value);
  }
  for (let at = 1; at < pairs.length; at += 2) {
    $seek(table, pairs[at - 1], hashes[at]);
    $store(table, pairs[at - 1], pairs[at]);
  }
}

/** A tree of all the entries. @param {Table} table @returns {object} */
export function $flush({ tree, pairs, order }) {
  /** @type {any[]} */
  const nodes = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const entry = [pairs[at], pairs[at + 1]];
    if (tree._2 !== undefined) tree = $insert(entry, tree, order);
    else nodes.push({ $: "dict.Node", _0: $digest(entry[0]), _1: entry, _2: 1, _3: tree, _4: tree });
  }
  nodes.sort((a, b) => a._0 - b._0 || $side(a._1[0], b._1[0], order));
  /** @param {number} from @param {number} below @returns {object} */
  function link(from, below) {
    if (from === below) return tree;
    const middle = (from + below) >> 1;
    const node = nodes[middle];
    node._2 = below - from;
    node._3 = link(from, middle);
    node._4 = link(middle + 1, below);
    return node;
  }
  return link(0, nodes.length);
}
