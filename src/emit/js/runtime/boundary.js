// Values that cross between JavaScript and an export are checked and converted by a description of
// their type. A type converts one layer, and leaves the parts on a list, so nothing recurses.

/** @typedef {"inward" | "outward"} Way */

/**
 * @typedef {object} Converter
 * @property {(value: any, place: $Place) => unknown} inward Converts from JavaScript, and throws if the shape is wrong.
 * @property {(value: any, place: $Place) => unknown} outward Converts to JavaScript.
 */

/** @typedef {import("./boundary_types.js").Type} Type */

/**
 * What is left to do in one conversion.
 * @typedef {object} Work
 * @property {$Place[]} pending The values to convert next.
 * @property {(() => void)[][]} deferred For each of the `$stages`, the tasks that wait for it.
 * @property {(() => void)[]} last The tasks that need all their parts converted, the outermost first.
 */

// The order in which the parts of a call's arguments decide its type variables. Handles come first, since their
// contents already have a type. Those whose type is all the module's own are at stage 0, and those that hold JavaScript's
// values at 1 and 2, so that it is the JavaScript values that get converted.
export const $stages = { handles: 0, rows: 3, variables: 4, functions: 5 };

// A value that is waiting to be converted, which is `holder[key]`. The result replaces it.
export class $Place {
  /**
   * @param {Type} type @param {any} holder @param {string | number} key
   * @param {string | number} label How to reach it from its parent; at the root, what it is.
   * @param {$Place | null} parent @param {Work} work
   */
  constructor(type, holder, key, label, parent, work) {
    this.type = type;
    this.holder = holder;
    this.key = key;
    this.label = label;
    this.parent = parent;
    this.work = work;
    /** @type {number} */
    this.depth = parent?.depth ?? 0;
    /** @type {{ value: object, type: Type, depth: number } | undefined} */
    this.landmark = parent?.landmark;
  }

  /**
   * Throws if `value` is inside itself. Each type that can recur calls this. It is Brent's algorithm: the landmark is
   * the value at the last depth that was a power of two. A finite type may meet one object twice, but at different
   * types; the test of the depth is for a type that recurs at ever larger arguments.
   * @param {object} value
   */
  enter(value) {
    if (this.landmark?.value === value && (this.landmark.type === this.type || this.depth > this.landmark.depth + 1000)) {
      this.refuse("contains itself");
    }
    this.depth++;
    if ((this.depth & (this.depth - 1)) === 0) this.landmark = { value, type: this.type, depth: this.depth };
  }

  /** Leaves a part of this value to be converted. @param {Type} type @param {any} holder @param {string | number} key */
  later(type, holder, key, label = key) {
    this.work.pending.push(new $Place(type, holder, key, label, this, this.work));
  }

  /** Leaves a value to be converted as a `type`, with the same path as this one. @param {Type} type */
  standIn(type, holder = this.holder, key = this.key) {
    const place = new $Place(type, holder, key, this.label, this.parent, this.work);
    [place.depth, place.landmark] = [this.depth, this.landmark];
    this.work.pending.push(place);
  }

  /** Replaces this value by what `task` gives, once nothing is left of an earlier stage. @param {number} stage @param {() => unknown} task */
  defer(stage, task) {
    (this.work.deferred[stage] ??= []).push(() => (this.holder[this.key] = task()));
  }

  /** Replaces this value by what `make` gives, once its parts are converted. @param {() => unknown} make */
  finish(make) {
    this.work.last.push(() => (this.holder[this.key] = make()));
  }

  describe() {
    const steps = [];
    /** @type {$Place} */
    let place = this;
    for (; place.parent !== null; place = place.parent) steps.push(place.label);
    const spell = (/** @type {string | number} */ label) =>
      typeof label === "string" && /^[\p{L}_][\p{L}\p{N}_']*$/u.test(label) ? `.${label}` : `[${JSON.stringify(label)}]`;
    const path = steps.slice(0, 12).reverse().map(spell).join("");
    // A returned function is described by the function that returned it, so in a stream the text would grow without end.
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
      found = `an instance of ${value[globalThis.Symbol.toStringTag] ?? (value.constructor?.name || "a class")}`;
    }
    if (value === null || /undefined|number|bigint|boolean/.test(typeof value)) found = String(value);
    return this.refuse(`must be ${expected}, but is ${found}`);
  }

  /** @param {string} predicate What is wrong with the value. @returns {never} */
  refuse(predicate) {
    throw new TypeError(`${this.describe()} ${predicate}`);
  }
}

/**
 * Converts `values` in place. They are converted together, since their types may share variables.
 * @param {Way} way @param {Type[]} types @param {unknown[]} values @param {string[]} subjects What each value is.
 */
export function $convertAll(way, types, values, subjects) {
  /** @type {Work} */
  const work = { pending: [], deferred: [], last: [] };
  const { pending, deferred, last } = work;
  for (let index = subjects.length - 1; index >= 0; index--) {
    pending.push(new $Place(types[index], values, index, subjects[index], null, work));
  }
  while (true) {
    for (let place; (place = pending.pop()) !== undefined; ) {
      place.holder[place.key] = place.type[way](place.holder[place.key], place);
    }
    const tasks = deferred.find((stage) => stage?.length > 0);
    if (tasks === undefined) break;
    for (const task of tasks.splice(0)) task();
  }
  while (last.length > 0) last.pop()?.();
}

/** @param {Way} way @param {Type} type @param {unknown} value @param {string} subject */
export function $convert(way, type, value, subject) {
  const values = [value];
  $convertAll(way, [type], values, [subject]);
  return values[0];
}

/**
 * Whether an object is an array or an object of no class, with nothing but its elements or fields. It may be from another realm.
 * @param {object} value @returns {boolean}
 */
export function $isPlain(value) {
  const prototype = Object.getPrototypeOf(value);
  const keys = Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
  if (keys.some((key) => typeof key === "symbol")) return false;
  if (Array.isArray(value)) return Array.isArray(prototype) && keys.every((key) => /^\d+$/.test(String(key)));
  return prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf"));
}
