// Collections are copied as they cross.

import { $isPlain } from "./boundary.js";
import { $each, $tupleOf } from "./boundary_data.js";
import { $compound, $share } from "./boundary_types.js";
import { $asArray, $contents } from "./collections.js";
import { $insert } from "./tree.js";

/** @typedef {import("./boundary.js").$Place} Place */
/** @typedef {import("./boundary_types.js").Type} Type */
/** @typedef {import("./values.js").Order} Order */

/** @param {Type} element @returns {Type} */
export function $arrayOf(element) {
  return $compound("Array", $arrayOf, [element], () => ({
    inward(value, place) {
      if (!Array.isArray(value)) return place.reject("an array");
      // The copy is new mutable state, which even if it is empty has one type of element.
      $share(element);
      return $asArray($each(element, Array.from(value), place));
    },
    outward: (value, place) => $each(element, Array.from(value), place),
    compared: null,
    hasArray: true,
  }));
}

/** Whether `value` is of the built-in class `name`. It may be from another realm. @param {unknown} value @param {string} name @returns {boolean} */
export function $isA(value, name) {
  return Object.prototype.toString.call(value) === `[object ${name}]`;
}

/** @param {Type} key @param {Type} type @param {object} empty @param {Order} order @returns {Type} */
export function $dictOf(key, type, empty, order) {
  // The key's type may be an argument of a declared type, and so is not known until now.
  const takesObject = key.name === "String" && !key.parts;
  /** An entry's path is its key if that is a string, and otherwise its position. @param {any[]} pairs @param {Place} place */
  const convert = (pairs, place) => {
    const pair = $tupleOf([key, type]);
    pairs.forEach((entry, index) => {
      if (!takesObject || typeof entry?.[0] !== "string") return place.later(pair, pairs, index);
      if (/\p{Cs}/u.test(entry[0])) return place.refuse(() => "has a key with a lone surrogate");
      pairs[index] = [entry[0], entry[1]];
      place.later(key, pairs[index], 0, entry[0]);
      place.later(type, pairs[index], 1, entry[0]);
    });
    return pairs;
  };
  return $compound("Dict", $dictOf, [key, type], () => ({
    inward(value, place) {
      const isObject = takesObject && $isA(value, "Object") && $isPlain(value);
      if (!isObject && !$isA(value, "Map")) {
        const isInstance = typeof value === "object" && value !== null && !Array.isArray(value);
        return place.reject(!takesObject ? "a Map" : isInstance ? "a Map or a plain object" : "an object");
      }
      const pairs = convert(isObject ? Object.entries(value) : Array.from(value), place);
      return place.finish(() => pairs.reduce((tree, entry) => $insert(entry, tree, order), empty));
    },
    outward(value, place) {
      const pairs = convert($contents(value), place);
      return place.finish(() => new Map(pairs));
    },
    remake: ([first, second]) => $dictOf(first, second, empty, order),
  }));
}

/** @param {Type} element @param {object} empty @param {Order} order @returns {Type} */
export function $setOf(element, empty, order) {
  return $compound("Set", $setOf, [element], () => ({
    inward(value, place) {
      if (!$isA(value, "Set")) return place.reject("a Set");
      const elements = $each(element, Array.from(value), place);
      return place.finish(() => ({ $: "set.Set", _0: elements.reduce((tree, key) => $insert([key, undefined], tree, order), empty) }));
    },
    outward(value, place) {
      const elements = $each(element, $contents(value), place);
      return place.finish(() => new Set(elements));
    },
    remake: ([other]) => $setOf(other, empty, order),
  }));
}
