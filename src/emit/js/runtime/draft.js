// A dictionary that gets one entry after another keeps them in a table, and copies nothing. Each
// version is a place in the table's history. It is settled into a tree, once, when anything but the
// newest is searched or any is walked. So none seems to change.
//
// An old version keeps newer entries alive, and a new one those that it has replaced. So both must be small.

import { $batch, $record, $rewind } from "./history.js";
import { $addRow, $seek, $table, $widen } from "./table.js";
import { $delete, $entry, $insert } from "./tree.js";

/** @typedef {import("./history.js").Batch} Batch */
/** @typedef {import("./values.js").Order} Order */
/** @typedef {import("./table.js").Table} Table */

// It passes for the root of its tree.
export class $Draft {
  /**
   * @param {number} size @param {any} tree @param {Batch | undefined} batch It has one of the two.
   * @param {number} step With a batch, its length then. With a tree, how many insertions in a row made it.
   */
  constructor(size, tree, batch, step) {
    this._2 = size;
    this.tree = tree;
    this.batch = batch;
    this.step = step;
  }

  get $() { return "dict.Node"; }
  get _0() { return $settle(this)._0; }
  get _1() { return $settle(this)._1; }
  get _3() { return $settle(this)._3; }
  get _4() { return $settle(this)._4; }
}

/** An engine answers this from the shape alone, while `instanceof` walks the prototypes. @param {any} dict @returns {boolean} */
export function $isDraft(dict) {
  return dict.step !== undefined;
}

/** @param {any} dict @returns {any} */
export function $settle(dict) {
  if (!$isDraft(dict)) return dict;
  if (dict.batch !== undefined) dict.tree = $rewind(dict.batch, dict.step);
  dict.batch = undefined;
  dict.step = 0;
  return dict.tree;
}

/** The table of a version that is its newest. @param {any} dict @returns {Table | undefined} */
export function $openTable({ batch, step }) {
  return batch !== undefined && batch.length === step ? batch.table : undefined;
}

/** A list of the value for `key`, if there is one. @param {unknown} key @param {any} dict @param {Order} order @returns {import("./values.js").List} */
export function $find(key, dict, order) {
  if ($isDraft(dict)) {
    const table = $openTable(dict);
    const at = table === undefined ? -1 : $seek(table, key);
    if (table !== undefined && at > 0) return { $head: table.rows[at], $tail: null };
    dict = at === 0 ? table?.tree : (dict.tree ?? $settle(dict));
  }
  const entry = $entry(key, dict, order);
  return entry === undefined ? null : { $head: entry[1], $tail: null };
}

/**
 * It may be a JavaScript caller's, so nothing of an object is read. In V8 a longer string can be a view of a huge one.
 * @param {unknown} value @returns {boolean}
 */
export function $isSmall(value) {
  return typeof value === "string" ? value.length < 13 : typeof value === "number" || value === true || !value;
}

/** @param {unknown} key @param {unknown} value @param {any} dict @param {Order} order @returns {object} */
export function $with(key, value, dict, order) {
  const table = $isSmall(value) ? $openTable(dict) : undefined;
  if (table !== undefined && (typeof key !== "string" || key !== table.sought)) $seek(table, key);
  if (table === undefined || table.slot < 0) return $withInTree(key, value, dict, order);
  const at = table.slots[table.slot];
  const hidden = at > 0 ? undefined : $entry(key, table.tree, order);
  const isNew = at === 0 && hidden === undefined;
  const old = at > 0 ? table.rows[at] : hidden?.[1];
  if (!$isSmall(old)) return $withInTree(key, value, dict, order);
  if (!isNew && old === undefined && value === undefined) return dict;
  const place = at > 0 ? at : table.rows.length + table.width;
  const batch = $record(dict.batch, table, isNew ? -place : place, old);
  if (at > 0) table.rows[at] = value;
  else $addRow(table, hidden === undefined ? key : hidden[0], value);
  const next = new $Draft(isNew ? dict._2 + 1 : dict._2, undefined, batch, batch.length);
  return 4 * table.count <= table.slots.length || $widen(table) ? next : $settle(next);
}

/** A streak of 32 small values opens a table. @param {unknown} key @param {unknown} value @param {any} dict @param {Order} order @returns {object} */
export function $withInTree(key, value, dict, order) {
  const streak = dict.tree === undefined ? 1 : dict.step + 1;
  const tree = /** @type {any} */ ($insert([key, value], $settle(dict), order));
  if (tree._2 <= 8 || !$isSmall(value)) return tree;
  return streak < 32 ? new $Draft(tree._2, tree, undefined, streak) : new $Draft(tree._2, undefined, $batch($table(tree, key, order)), 0);
}

/** @param {unknown} key @param {any} dict @param {Order} order @returns {object} */
export function $without(key, dict, order) {
  return $delete(key, $settle(dict), order);
}
