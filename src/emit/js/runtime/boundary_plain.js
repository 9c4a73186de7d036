// The forms of `--exports plain`.

/** @typedef {import("./boundary.js").Type} Type */

/** @param {string} expected @param {number} least @returns {Type} */
export function $safeInteger(expected, least) {
  return {
    inward: (value, place) => (Number.isSafeInteger(value) && value >= least ? value + 0 : place.reject(expected)),
    outward(value, place) {
      if (typeof value === "bigint") throw new RangeError(`${place.describe()} is ${value}, which no number holds exactly`);
      return value;
    },
  };
}

export const $plainNat = /* @__PURE__ */ $safeInteger("a whole number from 0 to 2^53 - 1", 0);

export const $plainInt = /* @__PURE__ */ $safeInteger("a whole number within ±(2^53 - 1)", -9007199254740991);

/** @param {Type} type @param {object} none @param {string} some The tag. @returns {Type} */
export function $optional(type, none, some) {
  return {
    inward(value, place) {
      if (value === undefined || value === null) return none;
      const option = { $: some, _0: value };
      place.standIn(type, option, "_0");
      return option;
    },
    outward: (value, place) => (value === none ? undefined : place.standIn(type, place.holder, place.key, value._0)),
    isOptional: true,
  };
}

/** @param {Record<string, { $: string }>} constants @returns {Type} */
export function $enumeration(constants) {
  return {
    inward(value, place) {
      if (typeof value === "string" && Object.hasOwn(constants, value)) return constants[value];
      return place.reject(`one of "${Object.keys(constants).join('", "')}"`);
    },
    outward: (value) => value.$.split("$")[0],
  };
}
