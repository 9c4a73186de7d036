// Sorting a list, by way of the engine's own sort, which is stable.

import { $digest } from "./digest.js";
import { $compare, $elements } from "./values.js";

/** @typedef {import("./values.js").List} List */

/** @param {List} keyList @param {List} list @param {import("./values.js").Order} order @returns {List} */
export function $sort(keyList, list, order) {
  const keys = $elements(keyList);
  const elements = list === keyList ? keys : $elements(list);
  const digests = keys.map((key) => $digest(key, order));
  const positions = keys.map((_, position) => position);
  positions.sort((a, b) => digests[a] - digests[b] || $compare(keys[a], keys[b], order) - 1);
  return positions.reduceRight((/** @type {List} */ rest, position) => ({ $head: elements[position], $tail: rest }), null);
}
