// Values that cross between JavaScript and an export are checked and converted by a description of
// their type. A type converts one layer, and leaves the parts on a list, so nothing recurses.
// A part that is wrong is noted, and the rest are still checked, so that one error lists all the problems.

import { $abridged, $typeError, $route } from "./boundary_problems.js";

/** @typedef {"inward" | "outward"} Way */

/**
 * @typedef {object} Converter
 * @property {(value: any, place: $Place) => unknown} inward Converts from JavaScript, or tells the place what is wrong.
 * @property {(value: any, place: $Place) => unknown} outward Converts to JavaScript.
 */

/** @typedef {import("./boundary_types.js").Type} Type */

/**
 * What is left to do in one conversion.
 * @typedef {object} Work
 * @property {$Place[]} pending The values to convert next.
 * @property {[$Place, () => unknown][][]} deferred For each of the `$stages`, the places that wait for it, with their tasks.
 * @property {(() => void)[]} last The tasks that need all their parts converted, the outermost first.
 * @property {$Place[]} spoilt The roots that have a problem in or under them.
 */

// The order in which the parts of a call's arguments decide its type variables. Handles come first, since their
// contents already have a type. Those whose type is all the module's own are at stage 0, and those that hold JavaScript's
// values at 1 and 2, so that it is the JavaScript values that get converted.
export const $stages = { handles: 0, rows: 3, variables: 4, functions: 5 };

// A value that is waiting to be converted, which is `holder[key]`. The result replaces it.
export class $Place {
  /**
   * @param {Type} type @param {any} holder @param {string | number} key
   * @param {string | number | undefined} label How to reach it from its parent, unless it stands in for that; at the root, what it is.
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
    /**
     * Its own problem, and its parts that have any. The words are made only if they are listed.
     * @type {{ words?: () => string, parts: $Place[] } | undefined}
     */
    this.fault = undefined;
    /**
     * For a field that is missing, what to say of a key that is nearly its name.
     * @type {(() => string) | undefined}
     */
    this.hint = undefined;
    /**
     * For an argument of a constructor, its position.
     * @type {number | undefined}
     */
    this.position = undefined;
  }

  /**
   * Throws if `value` is inside itself. Each type that can recur calls this. It is Brent's algorithm: the landmark is
   * the value at the last depth that was a power of two. A finite type may meet one object twice, but at different
   * types; the test of the depth is for a type that recurs at ever larger arguments.
   * @param {object} value
   */
  enter(value) {
    if (this.landmark?.value === value && (this.landmark.type === this.type || this.depth > this.landmark.depth + 1000)) {
      // The search ends here, since going on could meet the other problems again without end.
      this.fault = { words: () => "contains itself", parts: [] };
      throw $typeError([this]);
    }
    this.depth++;
    if ((this.depth & (this.depth - 1)) === 0) this.landmark = { value, type: this.type, depth: this.depth };
  }

  /**
   * Leaves a part of this value to be converted.
   * @param {Type} type @param {any} holder @param {string | number} key @returns {$Place}
   */
  later(type, holder, key, label = key) {
    const place = new $Place(type, holder, key, label, this, this.work);
    this.work.pending.push(place);
    return place;
  }

  /** Leaves a value to be converted as a `type`, with the same path as this one. @param {Type} type */
  standIn(type, holder = this.holder, key = this.key) {
    const place = new $Place(type, holder, key, undefined, this, this.work);
    place.hint = this.hint;
    this.work.pending.push(place);
  }

  /** Replaces this value by what `task` gives, once nothing is left of an earlier stage. @param {number} stage @param {() => unknown} task */
  defer(stage, task) {
    (this.work.deferred[stage] ??= []).push([this, task]);
  }

  /** Replaces this value by what `make` gives, once its parts are converted, unless one has a problem. @param {() => unknown} make */
  finish(make) {
    this.work.last.push(() => this.fault ?? (this.holder[this.key] = make()));
  }

  /** @returns {string} */
  describe() {
    const [{ label }, steps] = $route(this);
    // A returned function is described by the function that returned it, so in a stream the text would grow without end.
    const whole = String(label);
    const root = whole.length > 200 ? `${whole.slice(0, 60)} … ${whole.slice(-60)}` : whole;
    return steps.length === 0 ? root : `${root}, at ${steps.length > 12 ? "…" : ""}${steps.slice(-12).join("")},`;
  }

  /** Marks this value and all around it as unfit for the module. */
  spoil() {
    /** @type {$Place | null} */
    let place = this;
    /** @type {$Place[]} */
    let parts = [];
    for (; place !== null && place.fault === undefined; place = place.parent) {
      place.fault = { parts };
      parts = [place];
    }
    (place?.fault?.parts ?? this.work.spoilt).push(...parts);
  }

  /** @param {string} expected @returns {undefined} */
  reject(expected) {
    const value = this.holder[this.key];
    return this.refuse(() => `must be ${expected}, but is ${this.hint ? `missing${this.hint()}` : $found(value)}`);
  }

  /** @param {() => string} words Gives what is wrong with the value. @returns {undefined} */
  refuse(words) {
    this.spoil();
    if (this.fault) this.fault.words = words;
  }
}

/** What a wrong value is. @param {any} value @returns {string} */
export function $found(value) {
  if (typeof value === "string") return $abridged(JSON.stringify(value.slice(0, 100)));
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  if (typeof value !== "object" || value === null) return $abridged(String(value));
  if ($isPromise(value)) return "a promise. Only a callback may return one, during a call of `.async`, which `build --async` adds";
  if ($isPlain(value)) return Array.isArray(value) ? "an array" : "an object";
  return `an instance of ${value[globalThis.Symbol.toStringTag] ?? (value.constructor?.name || "a class")}`;
}

/** Whether `await` would wait for it. @param {any} value @returns {boolean} */
export function $isPromise(value) {
  return typeof value?.then === "function";
}

/**
 * Converts `values` in place. They are converted together, since their types may share variables.
 * @param {Way} way @param {Type[]} types @param {unknown[]} values @param {string[]} subjects What each value is.
 */
export function $convertAll(way, types, values, subjects) {
  /** @type {Work} */
  const work = { pending: [], deferred: [], last: [], spoilt: [] };
  const { pending, deferred, last, spoilt } = work;
  for (let index = subjects.length - 1; index >= 0; index--) {
    pending.push(new $Place(types[index], values, index, subjects[index], null, work));
  }
  while (true) {
    for (let place; (place = pending.pop()) !== undefined; ) {
      place.holder[place.key] = place.type[way](place.holder[place.key], place);
    }
    const tasks = deferred.find((stage) => stage?.length > 0);
    if (tasks === undefined) break;
    // A call that is already refused must not decide the type of a handle for later ones.
    const isRefused = spoilt.length > 0;
    for (const [place, task] of tasks.splice(0)) place.holder[place.key] = isRefused ? place.spoil() : task();
  }
  while (last.length > 0) last.pop()?.();
  if (spoilt.length > 0) throw $typeError(spoilt.sort((a, b) => Number(a.key) - Number(b.key)));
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
