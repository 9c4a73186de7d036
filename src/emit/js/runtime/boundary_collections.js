// Collections are copied as they cross. An opaque type crosses as a handle.

import { $convert, $isPlain, $tupleOf } from "./boundary.js";
import { $asArray, $contents } from "./collections.js";
import { $insert } from "./tree.js";

/** @typedef {import("./boundary.js").Type} Type */
/** @typedef {import("./boundary.js").$Place} Place */

/** @param {Type} type @param {unknown[]} values @param {Place} place @returns {unknown[]} */
export function $each(type, values, place) {
  for (let index = 0; index < values.length; index++) place.later(type, values, index);
  return values;
}

/** Replaces the value at `place`, once the parts that are added next have been converted. @param {Place} place @param {() => unknown} make */
export function $finally(place, make) {
  const finish = () => (place.holder[place.key] = make());
  place.later({ inward: finish, outward: finish }, [], 0);
}

/** @param {Type} element @returns {Type} */
export function $arrayOf(element) {
  return {
    inward: (value, place) => (Array.isArray(value) ? $asArray($each(element, Array.from(value), place)) : place.reject("an array")),
    outward: (value, place) => $each(element, Array.from(value), place),
  };
}

/** It may be of another realm. @param {unknown} value @param {string} name @returns {boolean} */
export function $isA(value, name) {
  return Object.prototype.toString.call(value) === `[object ${name}]`;
}

/** @param {Type} key @param {Type} type @param {object} empty @param {import("./values.js").Order} order @returns {Type} */
export function $dictOf(key, type, empty, order) {
  const pair = { ...$tupleOf([key, type]), isMadeAnew: true };
  return {
    inward(value, place) {
      const isObject = key.isString && $isA(value, "Object") && $isPlain(value);
      if (!isObject && !$isA(value, "Map")) return place.reject(key.isString ? "a Map or a plain object" : "a Map");
      const pairs = isObject ? Object.entries(value) : Array.from(value);
      $finally(place, () => pairs.reduce((tree, entry) => $insert(entry, tree, order), empty));
      return $each(pair, pairs, place);
    },
    outward(value, place) {
      const pairs = $contents(value);
      $finally(place, () => new Map(pairs));
      return $each(pair, pairs, place);
    },
  };
}

/** @param {Type} element @param {object} empty @param {import("./values.js").Order} order @returns {Type} */
export function $setOf(element, empty, order) {
  return {
    inward(value, place) {
      if (!$isA(value, "Set")) return place.reject("a Set");
      const elements = Array.from(value);
      $finally(place, () => ({ $: "set.Set", _0: elements.reduce((tree, key) => $insert([key, undefined], tree, order), empty) }));
      return $each(element, elements, place);
    },
    outward(value, place) {
      const elements = $contents(value);
      $finally(place, () => new Set(elements));
      return $each(element, elements, place);
    },
  };
}

/** @type {WeakMap<object, { identity: object, content: Type | undefined, value: unknown }>} */
export const $handles = /* @__PURE__ */ (() => new globalThis.WeakMap())();

/**
 * @param {string} name @param {object} identity
 * @param {Type} [content] Of a type with parameters, and the same object for the same arguments.
 * @param {boolean} [holdsArray] Whether a copy would miss later changes.
 * @returns {Type}
 */
export function $opaque(name, identity, content, holdsArray) {
  return {
    inward(handle, place) {
      const held = $handles.get(handle);
      if (held?.identity !== identity) return place.reject(`a handle of the type ${name}, from this module`);
      if (!content || !held.content || held.content === content) return held.value;
      // Under a type variable, values have the form that they have outside. So this takes a copy.
      if (!holdsArray) return content.inward($convert("outward", held.content, held.value, name), place);
      throw new TypeError(`${place.describe()} holds an array, so it must be a ${name} with the very type arguments that it was made with`);
    },
    outward(value) {
      const handle = Object.freeze(Object.create({ [globalThis.Symbol.toStringTag]: name }));
      $handles.set(handle, { identity, content, value });
      return handle;
    },
  };
}
