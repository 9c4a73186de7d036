// Entries that wait to go into a tree, and hide any there with the same key. A search tries only so
// many slots, and a table that cannot answer one is given up, so no keys make it slow. It moves on
// by multiples of nine slots, since neighbouring numbers fill eight in a row.
//
// A tuple's parts are stored in its place, which leaves the garbage collector nothing to move. But an
// array that JavaScript passes under a type variable stays itself.

import { $contents } from "./collections.js";
import { $digest } from "./digest.js";
import { $hash } from "./hash.js";
import { $insert, $side } from "./tree.js";

/** @typedef {import("./values.js").Order} Order */

/**
 * @typedef {object} Table
 * @property {any} tree
 * @property {Order} order
 * @property {number} width How many parts a key is stored as.
 * @property {unknown[]} rows Each key's parts and then its value, in the order in which they came.
 * @property {number} count How many rows there are.
 * @property {Int32Array} slots For each slot, where a value is in `rows` or else 0, and then its key's hash.
 * @property {string | undefined} sought The key of the latest search, if it was a string with a hash.
 * @property {number | undefined} hash That of the latest search.
 * @property {number} slot The one that has its key, or else a free one, or else -1.
 */

/** For keys like `key`. @param {object} tree @param {unknown} key @param {Order} order @returns {Table} */
export function $table(tree, key, order) {
  const width = Array.isArray(key) && !order.$isMixed ? key.length : 1;
  const slots = new globalThis.Int32Array(128);
  return { tree, order, width, rows: [], count: 0, slots, sought: undefined, hash: 0, slot: 0 };
}

/** Whether the value at `at` is for `key`. @param {Table} table @param {number} at @param {any} key @returns {boolean} */
export function $isRowOf({ rows, width, order }, at, key) {
  for (let index = 0; index < width; index++) {
    const part = width === 1 ? key : key[index];
    const own = rows[at - width + index];
    if (part !== own && $side(part, own, order) !== 0) return false;
  }
  return true;
}

/** @param {Table} table @param {unknown} key @returns {number} Where its value is; 0 if it has no row; -1 if the search gave up. */
export function $seek(table, key) {
  const { slots } = table;
  const hash = (table.hash = $hash(key));
  table.sought = typeof key === "string" && hash !== undefined ? key : undefined;
  table.slot = -1;
  if (hash === undefined) return 0;
  for (let tries = 1, slot = hash << 1, clashes = 0; tries <= 40 && clashes < 4; slot += 18 * tries++) {
    slot &= slots.length - 1;
    const at = slots[slot];
    if (at === 0 || (slots[slot + 1] === hash && $isRowOf(table, at, key))) {
      table.slot = slot;
      return at;
    }
    if (slots[slot + 1] === hash) clashes++;
  }
  return -1;
}

/** For the key that was last sought, which found a free slot. @param {Table} table @param {any} key @param {unknown} value */
export function $addRow(table, key, value) {
  const { rows, width, slots, slot } = table;
  for (let index = 0; index < width; index++) rows.push(width === 1 ? key : key[index]);
  slots[slot] = rows.push(value) - 1;
  slots[slot + 1] = table.hash ?? 0;
  table.count++;
}

/** @param {Table} table @returns {boolean} Whether each row has found a slot. If not, the table must be given up. */
export function $widen(table) {
  const old = table.slots;
  const slots = (table.slots = new globalThis.Int32Array(2 * old.length));
  table.sought = undefined;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from] === 0) continue;
    let slot = (old[from + 1] << 1) & (slots.length - 1);
    for (let tries = 1; slots[slot] > 0; slot = (slot + 18 * tries++) & (slots.length - 1)) if (tries === 40) return false;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
  if (table.tree._2 <= table.count) $absorb(table);
  return true;
}

/** Gives rows to the entries of the tree, so that no search need go there. @param {Table} table */
export function $absorb(table) {
  for (const [key, value] of $contents(table.tree)) {
    const at = $seek(table, key);
    if (table.slot < 0) return;
    if (at === 0) $addRow(table, key, value);
  }
  while (table.tree._2 !== undefined) table.tree = table.tree._3;
}

/** The key of the value at `at`. @param {Table} table @param {number} at @returns {unknown} */
export function $keyAt({ rows, width }, at) {
  return width === 1 ? rows[at - 1] : rows.slice(at - width, at);
}

/** A tree of all the entries. @param {Table} table @returns {object} */
export function $flush(table) {
  const { rows, width, order } = table;
  let { tree } = table;
  /** @type {any[]} */
  const nodes = [];
  for (let at = width; at < rows.length; at += width + 1) {
    const entry = [$keyAt(table, at), rows[at]];
    if (tree._2 !== undefined) tree = $insert(entry, tree, order);
    else nodes.push({ $: "dict.Node", _0: $digest(entry[0], order), _1: entry, _2: 1, _3: tree, _4: tree });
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
