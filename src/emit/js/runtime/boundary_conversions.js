// A type with a conversion crosses in its outside form, by way of the module's own `read` and `write`.

/** @typedef {import("./boundary.js").Converter} Converter */
/** @typedef {import("./boundary_types.js").Type} Type */

/** The functions of each conversion, by the number of its type. @type {{ read: Function, write: Function }[]} */
export const $conversions = [];

/** @param {number} id @param {Function} read @param {Function} write Each is also passed a depth of 0. */
export function $expose(id, read, write) {
  $conversions[id] = { read, write };
}

/**
 * @param {number} id @param {() => Type} describe Gives the outside type, which may mention this one.
 * @param {boolean} isOptional @returns {Converter & { isOptional: boolean }}
 */
export function $converted(id, describe, isOptional) {
  /** @type {Type | undefined} */
  let outside;
  return {
    isOptional,
    inward(value, place) {
      if (typeof value === "object" && value !== null) place.enter(value);
      const holder = [value];
      place.finish(() => {
        const result = $conversions[id].read(holder[0], 0);
        return result.$ === "Ok" ? result._0 : place.refuse(() => String(result._0));
      });
      place.standIn((outside ??= describe()), holder, 0);
      return value;
    },
    outward(value, place) {
      place.standIn((outside ??= describe()));
      return $conversions[id].write(value, 0);
    },
  };
}
