// A dictionary that gets one entry after another keeps them in a table, and copies nothing. The
// newest version has the table; each older one has the next, and what to undo. A version is settled
// into a tree, once, when anything but the newest is searched or any is walked. So none seems to change.
//
// An old version keeps newer entries alive. So only small ones go in a table, and a chain is only so long.

import { $emptyOf, $entryFor, $flush, $store, $table } from "./table.js";
import { $delete, $insert, $subtree } from "./tree.js";

/** @typedef {import("./tree.js").Order} Order */
/** @typedef {import("./table.js").Table} Table */

// It passes for the root of its tree.
export class $Draft {
  /** @param {number} size @param {Order} order @param {any} tree @param {number} streak @param {Table} [table] */
  constructor(size, order, tree, streak, table) {
    this.$ = "dict.Node";
    this._2 = size;
    this.order = order;
    this.tree = tree;
    this.streak = streak;
    this.table = table;
    /** @type {$Draft | undefined} */
    this.newer = undefined;
    /** @type {any} The entry that `newer` added, or else the one that it replaced. */
    this.undo = undefined;
  }

  get _0() { return $settle(this)._0; }
  get _1() { return $settle(this)._1; }
  get _3() { return $settle(this)._3; }
  get _4() { return $settle(this)._4; }
}

/** @param {any} dict @returns {any} */
export function $settle(dict) {
  if (!(dict instanceof $Draft)) return dict;
  if (dict.tree === undefined) $rewind(dict);
  dict.streak = 0;
  return dict.tree;
}

/** Gives a tree to `draft` and to those that it depends on. @param {$Draft} draft */
export function $rewind(draft) {
  const older = [];
  for (; draft.newer !== undefined; draft = draft.newer) older.push(draft);
  if (draft.table !== undefined) draft.tree = $flush(draft.table);
  draft.table = undefined;
  let { tree } = draft;
  for (let version; (version = older.pop()) !== undefined; ) {
    const { undo, order } = version;
    tree = version.tree = version._2 < tree._2 ? $delete(undo[0], tree, order) : $insert(undo, tree, order);
    version.newer = version.undo = undefined;
  }
}

/** @param {any} dict @returns {Table | undefined} */
export function $openTable(dict) {
  return dict instanceof $Draft && dict.table !== undefined && !dict.table.isCopy ? dict.table : undefined;
}

/** A node with the entry for `key`, or else the empty dictionary. @param {unknown} key @param {any} dict @param {Order} order @returns {object} */
export function $find(key, dict, order) {
  const table = $openTable(dict);
  if (table === undefined) return $subtree(key, dict.tree ?? $settle(dict), order);
  const entry = $entryFor(table, key);
  const empty = $emptyOf(table.tree);
  return entry === undefined ? empty : { $: "dict.Node", _0: 0, _1: entry, _2: 1, _3: empty, _4: empty };
}

/** It may be a JavaScript caller's, so nothing of an object is read. @param {unknown} value @returns {boolean} */
export function $isSmall(value) {
  return typeof value === "string" ? value.length < 64 : typeof value === "number" || value === true || !value;
}

/** @param {any[]} entry @param {any} dict @param {Order} order @returns {object} */
export function $with(entry, dict, order) {
  const table = $openTable(dict);
  if (table === undefined || !$isSmall(entry[1])) return $withInTree(entry, dict, order);
  const old = $entryFor(table, entry[0]);
  if (old !== undefined && old[1] === undefined && entry[1] === undefined) return dict;
  if (table.hash === undefined) return $withInTree(entry, dict, order);
  const next = new $Draft(dict._2 + (old === undefined ? 1 : 0), order, undefined, 0, table);
  // A version that gets a copy of the table ends its chain.
  if (--table.changesLeft === 0) {
    dict.table = { ...table, pairs: table.pairs.slice(), isCopy: true };
    table.changesLeft = Math.max(table.pairs.length, 64);
  } else {
    dict.table = undefined;
    dict.newer = next;
    dict.undo = old ?? entry;
  }
  $store(table, (old ?? entry)[0], entry[1]);
  return next;
}

/** A streak of 32 small values opens a table. @param {any[]} entry @param {any} dict @param {Order} order @returns {object} */
export function $withInTree(entry, dict, order) {
  const streak = (dict.streak ?? 0) + 1;
  const tree = /** @type {any} */ ($insert(entry, $settle(dict), order));
  if (!$isSmall(entry[1])) return tree;
  return streak < 32 ? new $Draft(tree._2, order, tree, streak) : new $Draft(tree._2, order, undefined, 0, $table(tree, order));
}

/** @param {unknown} key @param {any} dict @param {Order} order @returns {object} */
export function $without(key, dict, order) {
  return $delete(key, $settle(dict), order);
}
