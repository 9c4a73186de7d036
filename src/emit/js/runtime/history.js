// The changes to a table, from which any earlier version of it can be made.
//
// They are in a chain of batches, each of which has the next, and the last has the table. An old version
// keeps all that alive, so a chain is only so long: it ends in a copy of the table. A garbage collector
// takes a dead batch that has grown old for a live one, so batches have few objects in them.

import { $flush, $keyAt } from "./table.js";
import { $delete, $insert } from "./tree.js";

/** @typedef {import("./table.js").Table} Table */

/**
 * @typedef {object} Batch It has one of `table`, `newer` and `past`.
 * @property {any[]} undo For each change: where its value is in the table, or minus that if its key was new; and the old value.
 * @property {number} length How much of `undo` is in use.
 * @property {number} left How many more batches its chain may have.
 * @property {Table | undefined} table
 * @property {Batch | undefined} newer
 * @property {Past | undefined} past
 */

/**
 * @typedef {object} Past
 * @property {Table} table Only its keys are still of use.
 * @property {object[]} trees The version at the batch's `length`, and those that have been undone.
 */

/** @param {Table} table @returns {Batch} */
export function $batch(table, left = 1 + (table.count >> 4)) {
  return { undo: new Array(64), length: 0, left, table, newer: undefined, past: undefined };
}

/** Notes a change that is about to be made. @param {Batch} batch @param {Table} table @param {number} at @param {unknown} old @returns {Batch} The one that has it. */
export function $record(batch, table, at, old) {
  if (batch.length === batch.undo.length) batch = $nextBatch(batch, table);
  batch.undo[batch.length++] = at;
  batch.undo[batch.length++] = old;
  return batch;
}

/** @param {Batch} batch @param {Table} table @returns {Batch} */
export function $nextBatch(batch, table) {
  batch.table = undefined;
  if (batch.left > 0) return (batch.newer = $batch(table, batch.left - 1));
  batch.newer = $batch({ ...table, rows: table.rows.slice() });
  return $batch(table);
}

/** The version at which the batch had this `length`. The table is given up. @param {Batch} batch @param {number} length @returns {object} */
export function $rewind(batch, length) {
  const older = [];
  for (; batch.newer !== undefined; batch = batch.newer) older.push(batch);
  if (batch.table !== undefined) batch.past = { table: batch.table, trees: [$flush(batch.table)] };
  batch.table = undefined;
  const { table } = /** @type {Past} */ (batch.past);
  for (let before; (before = older.pop()) !== undefined; batch = before) {
    before.past = { table, trees: [$undo(batch, 0)] };
    before.newer = undefined;
  }
  return $undo(batch, length);
}

/** The same, for a batch that has its `past`. @param {Batch} batch @param {number} length @returns {object} */
export function $undo(batch, length) {
  const { table, trees } = /** @type {Past} */ (batch.past);
  while (batch.length > length) {
    const old = batch.undo[--batch.length];
    const at = batch.undo[--batch.length];
    const key = $keyAt(table, Math.abs(at));
    trees.unshift(at < 0 ? $delete(key, trees[0], table.order) : $insert([key, old], trees[0], table.order));
  }
  return trees[(length - batch.length) / 2];
}
