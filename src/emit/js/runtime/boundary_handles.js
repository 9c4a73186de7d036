// A value of an opaque type crosses as a handle, which refers to the value itself and remembers its type.

import { $convert, $stages } from "./boundary.js";
import { $unchanged } from "./boundary_data.js";
import { $instantiate, $spell, $substitute } from "./boundary_types.js";
import { $fits, $unify } from "./boundary_variables.js";

/** @typedef {import("./boundary.js").$Place} Place */
/** @typedef {import("./boundary.js").Converter} Converter */
/** @typedef {import("./boundary_types.js").Type} Type */
/** @typedef {{ type: Type, value: unknown }} Held */

/** @type {WeakMap<object, Held>} */
export const $handles = /* @__PURE__ */ (() => new globalThis.WeakMap())();

/** What `handle` refers to. @param {any} handle @param {Place} place @returns {Held | undefined} */
export function $held(handle, place) {
  const held = $handles.get(handle);
  return held && held.type.head === place.type.head ? held : place.reject(`a handle of the type ${place.type.name}, from this module`);
}

/** @type {Converter} */
export const $opaque = {
  inward: (handle, place) => $held(handle, place)?.value,
  outward(value, { type }) {
    const handle = Object.freeze(Object.create({ [globalThis.Symbol.toStringTag]: type.name }));
    $handles.set(handle, { type: $substitute(type), value });
    return handle;
  },
};

/**
 * An opaque type with parameters.
 * @param {Converter} content @returns {Converter & { content: Converter }}
 */
export function $genericOpaque(content) {
  return {
    inward(handle, place) {
      const held = $held(handle, place);
      if (held === undefined) return undefined;
      if (held.type === place.type && !held.type.isOpen) return held.value;
      return place.defer($stages.handles + ($substitute(held.type).foreignness ?? 0), () => $take(held, place));
    },
    outward: $opaque.outward,
    content,
  };
}

/**
 * The value of a handle, whose type arguments decide the variables of the type that is wanted. Only where `$unify`
 * finds that the two types hold their values in different forms is the content converted, by way of its outside form.
 * @param {Held} held @param {Place} place @returns {unknown}
 */
export function $take({ type, value }, place) {
  const [[own], wanted] = [$instantiate([type]), $substitute(place.type)];
  const fits = own.parts?.map((part, index) => $unify(wanted.parts?.[index] ?? part, part)) ?? [];
  if (fits.every((fit) => fit === $fits.same)) return value;
  const [source, target] = [own, wanted].map((side) => {
    const parts = side.parts?.map((part, index) => (fits[index] === $fits.same ? $unchanged : $substitute(part)));
    return side.remake?.(parts ?? []) ?? side;
  });
  const isConflict = fits.includes($fits.conflict);
  if (isConflict || source.hasArray) {
    const why = isConflict ? "" : ". It holds an array, so it cannot be converted";
    const words = `must be a handle of the type ${$spell(wanted)}, but is one of ${$spell(own)}${why}`;
    return place.refuse(() => words);
  }
  const [from, to] = [$withTags(source, target), $withTags(target, source)].map(({ name, content }) => /** @type {Type} */ ({ name, ...content }));
  place.standIn(to);
  return $convert("outward", from, value, place.describe());
}

/**
 * `type`, with tags on each option where the `other` type has an option too. In plain form, only one of the two
 * might have them, and would not be understood by the other.
 * @param {Type} type @param {Type} other @returns {Type}
 */
export function $withTags(type, other) {
  if (!type.parts || (type.head !== other.head && !(type.fields && other.fields))) return type;
  const parts = type.parts.map((part, index) => {
    const partner = type.fields ? other.fields?.find(([key]) => key === type.fields?.[index]?.[0])?.[1] : other.parts?.[index];
    return partner ? $withTags(part, partner) : part;
  });
  return (type.tagged ?? type).remake?.(parts) ?? type;
}
