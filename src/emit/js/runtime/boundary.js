// Values that cross between JavaScript and an export are checked and converted by a description of
// their type. A type converts one layer, and leaves the parts for later, so nothing recurses.

import { $explainOverflow } from "./calls.js";
import { $narrow } from "./numbers.js";
import { $text } from "./ropes.js";
import { $elements, $list } from "./values.js";

/**
 * @typedef {object} Type
 * @property {(value: any, place: $Place) => unknown} inward From JavaScript. It throws if the shape is wrong.
 * @property {(value: any, place: $Place) => unknown} outward To JavaScript.
 * @property {[string, Type][]} [fields] Of a record.
 * @property {Type} [others] Of a record that may have other fields.
 * @property {boolean} [isString] Whether an object can stand for a dictionary with keys of this type.
 * @property {boolean} [isOptional] Whether a field of this type may be missing.
 * @property {boolean} [isCompared] Whether its values must be plain data.
 * @property {boolean} [isMadeAnew] Whether its values are made for each conversion, and so never recur.
 */

// A value that is waiting to be converted, where it stands.
export class $Place {
  /**
   * @param {Type} type @param {any} holder @param {string | number} key
   * @param {string | number} label How to reach it from its parent; at the root, what it is.
   * @param {$Place | null} parent
   */
  constructor(type, holder, key, label, parent) {
    this.type = type;
    this.holder = holder;
    this.key = key;
    this.label = label;
    this.parent = parent;
    /** @type {$Place[]} */
    this.pending = parent?.pending ?? [];
    /** @type {number} */
    this.depth = parent === null ? 1 : parent.depth + (type.isMadeAnew ? 0 : 1);
    // The value at the last depth that was a power of two. Meeting it again shows a cycle.
    /** @type {unknown} */
    this.landmark = (this.depth & (this.depth - 1)) === 0 && !type.isMadeAnew ? holder[key] : parent?.landmark;
  }

  /** @param {Type} type @param {any} holder @param {string | number} key */
  later(type, holder, key, label = key) {
    const value = holder[key];
    const part = new $Place(type, holder, key, label, this);
    if (typeof value === "object" && value !== null && value === this.landmark) {
      throw new TypeError(`${part.describe()} contains itself`);
    }
    this.pending.push(part);
  }

  /**
   * Leaves `value` to be converted as if it stood here itself.
   * @param {Type} type @param {any} holder @param {string | number} key @param {unknown} value
   */
  standIn(type, holder, key, value = holder[key]) {
    const same = new $Place(type, holder, key, this.label, this.parent);
    [same.pending, same.landmark] = [this.pending, this.landmark];
    this.pending.push(same);
    return value;
  }

  describe() {
    const steps = [];
    /** @type {$Place} */
    let place = this;
    for (; place.parent !== null; place = place.parent) {
      steps.push(typeof place.label === "number" ? `[${place.label}]` : `.${place.label}`);
    }
    const path = steps.slice(0, 12).reverse().join("");
    // Each function that a function gives is described by the one before, so a stream would pile them up.
    const whole = String(place.label);
    const root = whole.length > 200 ? `${whole.slice(0, 60)} … ${whole.slice(-60)}` : whole;
    return path === "" ? root : `${root}, at ${steps.length > 12 ? "…" : ""}${path},`;
  }

  /** @param {string} expected @returns {never} */
  reject(expected) {
    const value = this.holder[this.key];
    let found = typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : `a ${typeof value}`;
    if (typeof value === "object") found = Array.isArray(value) ? `an array of ${value.length}` : "an object";
    if (typeof value === "object" && value !== null && !$isPlain(value)) {
      found = `an instance of ${value.constructor?.name || "a class"}`;
    }
    if (value === null || /undefined|number|bigint|boolean/.test(typeof value)) found = String(value);
    throw new TypeError(`${this.describe()} must be ${expected}, but is ${found}`);
  }
}

/** @param {"inward" | "outward"} way @param {Type} type @param {unknown} value @param {string} subject */
export function $convert(way, type, value, subject) {
  const root = [value];
  /** @type {$Place | undefined} */
  let place = new $Place(type, root, 0, subject, null);
  for (const { pending } = place; place !== undefined; place = pending.pop()) {
    place.holder[place.key] = place.type[way](place.holder[place.key], place);
  }
  return root[0];
}

/**
 * @param {string} name
 * @param {(...values: unknown[]) => unknown} f It is also passed a depth of 0.
 * @param {string[]} labels The names of the parameters.
 * @param {() => Type[]} describe Gives the type of each parameter, and then of the result.
 * @returns {(...values: unknown[]) => unknown}
 */
export function $exported(name, f, labels, describe) {
  const subjects = labels.map((label, index) => `${name}: argument ${index + 1} (${label})`);
  /** @type {Type[] | undefined} */
  let described;
  return (...values) => {
    const types = (described ??= describe());
    const converted = subjects.map((subject, index) => $convert("inward", types[index], values[index], subject));
    try {
      const value = f(...(converted.length > 0 ? converted : [undefined]), 0);
      return $convert("outward", types[labels.length], value, `the result of ${name}`);
    } catch (error) {
      throw $explainOverflow(error);
    }
  };
}

/** @param {string} expected @param {(value: unknown) => boolean} fits @returns {Type} */
export function $plain(expected, fits) {
  return { inward: (value, place) => (fits(value) ? value : place.reject(expected)), outward: (value) => value };
}

export const $any = /* @__PURE__ */ $plain("anything", () => true);

export const $bool = /* @__PURE__ */ $plain("a boolean", (value) => typeof value === "boolean");

export const $unit = /* @__PURE__ */ $plain("undefined", (value) => value === undefined);

/** @type {Type} */
export const $string = {
  inward: (value, place) => (typeof value === "string" && !/\p{Cs}/u.test(value) ? value : place.reject("a well-formed string")),
  outward: (value) => value,
  isString: true,
};

// A string in a module that has ropes.
/** @type {Type} */
export const $stringOrRope = {
  inward: (value, place) => $text(/** @type {string} */ ($string.inward(value, place))),
  outward: (value) => String(value),
  isString: true,
};

/**
 * Whether all that there is to an object is its elements or its fields. It may be of another realm.
 * @param {object} value @returns {boolean}
 */
export function $isPlain(value) {
  const prototype = Object.getPrototypeOf(value);
  const keys = Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
  if (keys.some((key) => typeof key === "symbol")) return false;
  if (Array.isArray(value)) return Array.isArray(prototype) && keys.every((key) => /^\d+$/.test(String(key)));
  return prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf"));
}

/** The name of a field on the other side. @param {"inward" | "outward"} way @param {string} key */
export function $renamed(way, key) {
  if (!key.startsWith("$")) return key;
  return way === "inward" ? `$${key}` : key.slice(1);
}

/** @param {"inward" | "outward"} way @param {any} value @param {$Place} place @returns {unknown} */
export function $copyData(way, value, place) {
  if (typeof value !== "object" || value === null) return value;
  const copy = Array.isArray(value) ? Array.from(value) : {};
  for (const key of Array.isArray(copy) ? copy.keys() : Object.keys(value)) {
    const own = typeof key === "string" ? $renamed(way, key) : key;
    Object.defineProperty(copy, own, { value: value[key], writable: true, enumerable: true, configurable: true });
    place.later($comparable, copy, own, key);
  }
  return copy;
}

// A value of a type variable with equality. It is copied both ways, so that nothing outside can
// change it, and numbers in it take their one form.
/** @type {Type} */
export const $comparable = {
  inward(value, place) {
    if (typeof value === "bigint") return $narrow(value);
    const isData = typeof value === "object" ? value === null || $isPlain(value) : !/function|symbol/.test(typeof value);
    return isData ? $copyData("inward", value, place) : place.reject("plain data, to be comparable");
  },
  outward: (value, place) => $copyData("outward", value, place),
  isCompared: true,
};

/** @param {Type} element @returns {Type} */
export function $listOf(element) {
  return {
    inward(value, place) {
      if (!Array.isArray(value)) return place.reject("an array");
      const list = $list(value);
      for (let cell = list, index = 0; cell !== null; cell = cell.$tail) place.later(element, cell, "$head", index++);
      return list;
    },
    outward(value, place) {
      const array = $elements(value);
      for (let index = 0; index < array.length; index++) place.later(element, array, index);
      return array;
    },
  };
}

/** @param {Type[]} types @returns {Type} */
export function $tupleOf(types) {
  /** @type {Type["inward"]} */
  const convert = (value, place) => {
    if (!Array.isArray(value) || value.length !== types.length) return place.reject(`an array of ${types.length}`);
    const copy = [...value];
    types.forEach((type, index) => place.later(type, copy, index));
    return copy;
  };
  return { inward: convert, outward: convert };
}

export const $prototype = /* @__PURE__ */ (() => globalThis.Symbol("prototype"))();

/**
 * @param {[string, Type][]} own
 * @param {Type} [row] Another record, for its fields; or the type of any other field, if those are kept.
 * @returns {Type}
 */
export function $recordOf(own, row) {
  const inherited = (row?.fields ?? []).filter(([key]) => own.every(([other]) => other !== key));
  const fields = [...own, ...inherited];
  const others = row?.fields ? row.others : row;
  const known = new Set(fields.map(([key]) => key));
  /** @param {"inward" | "outward"} way @returns {Type["inward"]} */
  const convert = (way) => (value, place) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return place.reject("an object");
    if (others?.isCompared && !$isPlain(value)) return place.reject("plain data, to be comparable");
    const entries = fields.map(([key, type]) => {
      if (Object.hasOwn(value, key) || (key in value && !(key in Object.prototype))) return [key, value[key]];
      if (type.isOptional) return [key, undefined];
      throw new TypeError(`${place.describe()} is missing the field ${key}`);
    });
    const rest = others ? Object.keys(value).filter((key) => !known.has(key)) : [];
    const copy = Object.fromEntries([...entries, ...rest.map((key) => [$renamed(way, key), value[key]])]);
    // The class of an instance goes along with its other fields, under a key that no program sees.
    if (others && way === "inward" && !$isPlain(value)) copy[$prototype] = Object.getPrototypeOf(value);
    if (others && way === "outward" && $prototype in value) Object.setPrototypeOf(copy, value[$prototype]);
    for (const [key, type] of fields) place.later(type, copy, key);
    if (others) for (const key of rest) place.later(others, copy, $renamed(way, key), key);
    return copy;
  };
  return { inward: convert("inward"), outward: convert("outward"), fields, others };
}

/** A tree of what `$once` has made, by the parts of its keys. @type {{ made?: Type, further: Map<object, any> }} */
export const $described = { further: /* @__PURE__ */ new Map() };

/** @param {object[]} key A declared type and its arguments. @param {() => Type} make @returns {Type} */
export function $once(key, make) {
  let entry = $described;
  for (const part of key) {
    if (!entry.further.has(part)) entry.further.set(part, { further: new Map() });
    entry = entry.further.get(part);
  }
  return (entry.made ??= make());
}

/** `describe(...parts)`, as the same object for the same type. @param {(...parts: any[]) => Type} describe @param {any[]} parts */
export function $shared(describe, ...parts) {
  const key = parts.flat(2).filter((part) => typeof part === "string" || part?.inward);
  return $once([describe, ...key], () => describe(...parts));
}

/**
 * @param {() => Record<string, { $: string } | [string, ...Type[]]>} constructors For each name,
 *   the constant, or else the tag and the types of the arguments.
 * @returns {Type}
 */
export function $oneOf(constructors) {
  /** @type {ReturnType<typeof constructors> | undefined} */
  let known;
  /** @param {any} copy @param {[string, ...Type[]]} shape @param {any} value @param {$Place} place */
  const withParts = (copy, [, ...types], value, place) => {
    types.forEach((type, index) => {
      copy[`_${index}`] = value[`_${index}`];
      place.later(type, copy, `_${index}`);
    });
    return copy;
  };
  return {
    inward(value, place) {
      const shapes = (known ??= constructors());
      const tag = value?.tag;
      if (typeof tag !== "string" || !Object.hasOwn(shapes, tag)) {
        return place.reject(`an object whose tag is one of ${Object.keys(shapes).join(", ")}`);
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

/**
 * @param {Type | null} parameter `null` for a deferred value.
 * @param {Type} result
 * @returns {Type}
 */
export function $functionOf(parameter, result) {
  return {
    inward(f, place) {
      if (typeof f !== "function") return place.reject("a function");
      const subject = place.describe();
      const [given, returned] = [`what ${subject} is given`, `${subject} returns a value that`];
      return (/** @type {unknown} */ value) => {
        const outcome = parameter === null ? f() : f($convert("outward", parameter, value, given));
        // A callback that should give `()` may give anything, as one declared `void` may.
        return result === $unit ? undefined : $convert("inward", result, outcome, returned);
      };
    },
    outward(f, place) {
      if (parameter === null) return $exported(place.describe(), f, [], () => [result]);
      return $exported(place.describe(), f, ["value"], () => [parameter, result]);
    },
  };
}
