// Scalars, lists, tuples, records and constructors at the boundary, and JavaScript's own values under a type variable.

import { $isPlain, $isPromise, $stages } from "./boundary.js";
import { $choices, $hint } from "./boundary_problems.js";
import { $compound } from "./boundary_types.js";
import { $narrow } from "./numbers.js";
import { $text } from "./ropes.js";
import { $foreign } from "./show.js";
import { $elements, $list } from "./values.js";

/** @typedef {import("./boundary.js").$Place} Place */
/** @typedef {import("./boundary.js").Converter} Converter */
/** @typedef {import("./boundary.js").Way} Way */
/** @typedef {import("./boundary_types.js").Type} Type */
/** @typedef {import("./boundary_types.js").Variable} Variable */

/**
 * A type whose values are the same on both sides.
 * @param {string} name @param {string} expected @param {(value: unknown) => boolean} fits @returns {Type}
 */
export function $plain(name, expected, fits) {
  return { name, inward: (value, place) => (fits(value) ? value : place.reject(expected)), outward: (value) => value };
}

// A part of a handle's content that needs no conversion.
/** @type {Type} */
export const $unchanged = { name: "_", isPartial: true, inward: (value) => value, outward: (value) => value };

export const $bool = /* @__PURE__ */ $plain("Bool", "true or false", (value) => typeof value === "boolean");

export const $unit = /* @__PURE__ */ $plain("Unit", "undefined", (value) => value === undefined);

/** @type {Type} */
export const $string = {
  name: "String",
  inward(value, place) {
    if (typeof value !== "string") return place.reject("a string");
    return /\p{Cs}/u.test(value) ? place.refuse(() => "has a lone surrogate") : value;
  },
  outward: (value) => value,
};

// A string in a module that has ropes.
/** @type {Type} */
export const $stringOrRope = {
  name: "String",
  inward: (value, place) => $text(/** @type {string} */ ($string.inward(value, place) ?? "")),
  outward: (value) => String(value),
};

// A value of a type variable. It is neither checked nor copied.
/** @type {Type} */
export const $any = {
  name: "_",
  foreignness: 1,
  inward: (value) => $foreign(value),
  outward: (value) => (typeof value === "object" && value !== null ? value.$foreign : value),
};

/** The name of a field on the other side. Inside, a name that starts with `$` has a second. @param {Way} way @param {string} key */
export function $renamed(way, key) {
  if (!key.startsWith("$")) return key;
  return way === "inward" ? `$${key}` : key.slice(1);
}

/** @param {Way} way @param {any} value @param {Place} place @returns {unknown} */
export function $copyData(way, value, place) {
  if (typeof value !== "object" || value === null) return value;
  place.enter(value);
  const copy = Array.isArray(value) ? Array.from(value) : {};
  for (const key of Array.isArray(copy) ? copy.keys() : Object.keys(value)) {
    const own = typeof key === "string" ? $renamed(way, key) : key;
    Object.defineProperty(copy, own, { value: value[key], writable: true, enumerable: true, configurable: true });
    place.later($comparable, copy, own, key);
  }
  return copy;
}

// A value of a type variable with equality. It is copied both ways, so that nothing outside can
// change it, and a small `bigint` in it becomes a `number`.
/** @type {Type} */
export const $comparable = {
  name: "_",
  foreignness: 2,
  inward(value, place) {
    if (typeof value === "bigint") return $narrow(value);
    const isData = typeof value === "object" ? value === null || $isPlain(value) : !/function|symbol/.test(typeof value);
    return isData ? $copyData("inward", value, place) : place.reject("plain data, to be comparable");
  },
  outward: (value, place) => $copyData("outward", value, place),
};

/** @param {Type} element @returns {Type} */
export function $listOf(element) {
  return $compound("List", $listOf, [element], () => ({
    inward(value, place) {
      if (!Array.isArray(value)) return place.reject("an array");
      const list = $list(value);
      for (let cell = list, index = 0; cell !== null; cell = cell.$tail) place.later(element, cell, "$head", index++);
      return list;
    },
    outward: (value, place) => $each(element, $elements(value), place),
  }));
}

/** Leaves each of `values` to be converted in place. @param {Type} type @param {unknown[]} values @param {Place} place @returns {unknown[]} */
export function $each(type, values, place) {
  for (let index = 0; index < values.length; index++) place.later(type, values, index);
  return values;
}

/** @param {Type[]} types @returns {Type} */
export function $tupleOf(types) {
  /** @type {Type["inward"]} */
  const convert = (value, place) => {
    if (!Array.isArray(value)) return place.reject(`an array of ${types.length}`);
    if (value.length !== types.length) return place.refuse(() => `must be an array of ${types.length}, but is one of ${value.length}`);
    const copy = [...value];
    types.forEach((type, index) => place.later(type, copy, index));
    return copy;
  };
  return $compound(", ", $tupleOf, types, () => ({ inward: convert, outward: convert, remake: $tupleOf }));
}

export const $prototype = /* @__PURE__ */ (() => globalThis.Symbol("prototype"))();

/** The head of each record type, by its labels. @type {Map<string, object>} */
export const $labels = /* @__PURE__ */ new Map();

/**
 * @param {[string, Type][]} own
 * @param {Type} [row] Another record, for its fields; or a variable; or the type of any other field, if those are kept.
 * @returns {Type}
 */
export function $recordOf(own, row) {
  const inherited = (row?.fields ?? []).filter(([key]) => own.every(([other]) => other !== key));
  const fields = [...own, ...inherited];
  const others = row?.fields ? row.others : row;
  const labels = fields.map(([key]) => key).join();
  if (!$labels.has(labels)) $labels.set(labels, {});
  return $compound("", $labels.get(labels), [...fields.map(([, type]) => type), ...(others ? [others] : [])], () => ({
    inward: $recordConverter("inward", fields, others),
    outward: $recordConverter("outward", fields, others),
    remake: (parts) => $recordOf(fields.map(([key], index) => [key, parts[index]]), parts[fields.length]),
    fields,
    others,
  }));
}

/** @param {Way} way @param {[string, Type][]} fields @param {Type} [others] @returns {Type["inward"]} */
export function $recordConverter(way, fields, others) {
  const known = new Set(fields.map(([key]) => key));
  return (value, place) => {
    if (others?.isOpen) {
      // The row variable says which other fields there are, and a handle may yet decide it.
      place.defer($stages.rows, () => {
        place.standIn($recordOf(fields, /** @type {Variable} */ (others).decided()));
        return value;
      });
      return value;
    }
    if (typeof value !== "object" || value === null || Array.isArray(value)) return place.reject("an object");
    if (others?.foreignness === 2 && !$isPlain(value)) return place.reject("plain data, to be comparable");
    const has = (/** @type {string} */ key) => Object.hasOwn(value, key) || (key in value && !(key in Object.prototype));
    // Otherwise a promise would pass for a record whose fields are all left out.
    if ($isPromise(value) && fields.length > 0 && !fields.some(([key]) => has(key))) return place.reject("an object");
    const entries = fields.map(([key]) => [key, has(key) ? value[key] : undefined]);
    const rest = others ? Object.keys(value).filter((key) => !known.has(key)) : [];
    const copy = Object.fromEntries([...entries, ...rest.map((key) => [$renamed(way, key), value[key]])]);
    // The class of an instance goes along with its other fields, under a key that no program sees.
    if (others && way === "inward" && !$isPlain(value)) copy[$prototype] = Object.getPrototypeOf(value);
    if (others && way === "outward" && $prototype in value) Object.setPrototypeOf(copy, value[$prototype]);
    for (const [key, type] of fields) {
      const part = place.later(type, copy, key);
      if (copy[key] !== undefined || type.isOptional || has(key)) continue;
      part.hint = () => $hint(key, Object.keys(value).filter((other) => !known.has(other)));
      part.spoil();
    }
    if (others) for (const key of rest) place.later(others, copy, $renamed(way, key), key);
    return copy;
  };
}

/**
 * @param {() => Record<string, { $: string } | [string, ...Type[]]>} constructors For each name,
 *   the constant, or else the tag and the types of the arguments.
 * @returns {Converter}
 */
export function $oneOf(constructors) {
  /** @type {ReturnType<typeof constructors> | undefined} */
  let known;
  /** @param {any} copy @param {[string, ...Type[]]} shape @param {any} value @param {Place} place */
  const withParts = (copy, [, ...types], value, place) => {
    place.enter(value);
    types.forEach((type, index) => {
      const key = `_${index}`;
      copy[key] = value[key];
      const part = place.later(type, copy, key);
      part.position = index;
      if (copy[key] === undefined && !(key in value)) part.hint = () => $hint(key, Object.keys(value));
    });
    return copy;
  };
  return {
    inward(value, place) {
      const shapes = (known ??= constructors());
      const tag = value?.tag;
      if (typeof tag !== "string" || !Object.hasOwn(shapes, tag)) {
        if (typeof value !== "object" || value === null || Array.isArray(value) || $isPromise(value)) return place.reject("an object with a tag");
        const part = place.later($plain("String", $choices(Object.keys(shapes)), () => false), { tag }, "tag");
        if (!("tag" in value)) part.hint = () => $hint("tag", Object.keys(value));
        return undefined;
      }
      const shape = shapes[tag];
      return Array.isArray(shape) ? withParts({ $: shape[0] }, shape, value, place) : shape;
    },
    outward(value, place) {
      const tag = value.$.split("$")[0];
      const shape = (known ??= constructors())[tag];
      return Array.isArray(shape) ? withParts({ tag }, shape, value, place) : { tag };
    },
  };
}
