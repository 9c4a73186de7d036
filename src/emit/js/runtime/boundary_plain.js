// The forms of `--exports plain`.

import { $choices } from "./boundary_problems.js";
import { $compound } from "./boundary_types.js";

/** @typedef {import("./boundary_types.js").Type} Type */

/** @param {string} name @param {string} expected @param {number} least @returns {Type} */
export function $safeInteger(name, expected, least) {
  return {
    name,
    isNumber: true,
    inward(value, place) {
      if (Number.isSafeInteger(value) && value >= least) return value + 0;
      if (typeof value === "bigint") return place.refuse(() => `must be ${expected}, but is a bigint`);
      return place.reject(Number.isInteger(value) && value >= least ? `${expected} within ±(2^53 - 1)` : expected);
    },
    outward(value, place) {
      if (typeof value === "bigint") throw new RangeError(`${place.describe()} is ${value}, which no number holds exactly`);
      return value;
    },
  };
}

export const $plainNat = /* @__PURE__ */ $safeInteger("Nat", "a whole number from 0", 0);

export const $plainInt = /* @__PURE__ */ $safeInteger("Int", "a whole number", -Infinity);

/**
 * An option without its tags. Inside the module it is the same type as the `tagged` one, so it has the same head.
 * @param {Type} tagged @param {object} none @param {string} some The tag. @returns {Type}
 */
export function $optional(tagged, none, some) {
  const [type] = tagged.parts ?? [];
  return $compound(tagged.name, $optional, [type], () => ({
    inward(value, place) {
      if (value === undefined || value === null) return none;
      const option = { $: some, _0: value };
      place.standIn(type, option, "_0");
      return option;
    },
    outward(value, place) {
      if (value !== none) place.standIn(type);
      return value._0;
    },
    head: tagged.head,
    remake: (parts) => $optional(tagged.remake?.(parts) ?? tagged, none, some),
    isOptional: true,
    tagged,
  }));
}

/** @param {Record<string, { $: string }>} constants @returns {import("./boundary.js").Converter} */
export function $enumeration(constants) {
  return {
    inward(value, place) {
      if (typeof value === "string" && Object.hasOwn(constants, value)) return constants[value];
      return place.reject($choices(Object.keys(constants)));
    },
    outward: (value) => value.$.split("$")[0],
  };
}
