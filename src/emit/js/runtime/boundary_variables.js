// The type variables that a handle can decide, as `Stack Nat` decides the `'a` of `Stack 'a`. This is the checker's
// unification and generalisation, at run time: each call has fresh variables, and so has each use of a result,
// except for the variables that a callback or mutable state ties to one type.

import { $stages } from "./boundary.js";
import { $any, $comparable, $recordOf } from "./boundary_data.js";
import { $share, $substitute } from "./boundary_types.js";

/** @typedef {import("./boundary.js").$Place} Place */
/** @typedef {import("./boundary_types.js").Type} Type */

export class $Variable {
  /**
   * @param {boolean} hasEquality @param {boolean} isImperative Whether mutable state may hold values of it.
   * @param {boolean} isGeneric Whether each later use gets a fresh copy of it, if it is still undecided.
   */
  constructor(hasEquality, isImperative, isGeneric) {
    this.name = "_";
    this.isOpen = true;
    this.hasEquality = hasEquality;
    this.isImperative = isImperative;
    this.isGeneric = isGeneric;
    /** @type {Type | undefined} */
    this.link = undefined;
  }

  // The copy of an imperative variable is shared by all later uses, since state can keep values of it.
  instance() {
    return this.isGeneric ? new $Variable(this.hasEquality, false, !this.isImperative) : this;
  }

  /** Its type. If no handle has decided that, it stands for JavaScript's own values from now on. @returns {Type} */
  decided() {
    return (this.link ??= this.hasEquality ? $comparable : $any);
  }

  /** @param {unknown} value @param {Place} place */
  inward(value, place) {
    if (this.link) place.standIn(this.link);
    else place.defer($stages.variables, () => this.outward(value, place));
    return value;
  }

  /** @param {unknown} value @param {Place} place */
  outward(value, place) {
    place.standIn(this.decided());
    return value;
  }
}

/** @type {Map<string, Type>} */
export const $variables = /* @__PURE__ */ new Map();

/**
 * A variable of an export's type. Only its instances are ever decided, so exports can share it.
 * @param {number} index @param {boolean} hasEquality @param {boolean} isImperative
 */
export function $variable(index, hasEquality, isImperative) {
  const key = `${index} ${hasEquality} ${isImperative}`;
  if (!$variables.has(key)) $variables.set(key, new $Variable(hasEquality, isImperative, true));
  return $variables.get(key);
}

// How a value of one type fits another, from best to worst.
export const $fits = { same: 0, converted: 1, conflict: 2 };

/**
 * Decides variables so that a value of the type `held` is one of the type `wanted`. It needs converting where only one
 * of the two has JavaScript's own values, and where they differ in a way that TypeScript cannot see: in the
 * kind of a number, or by further fields.
 * @param {Type} wanted @param {Type} held @returns {number} One of `$fits`.
 */
export function $unify(wanted, held) {
  const [a, b] = [$substitute(wanted), $substitute(held)];
  if (a === b) return $fits.same;
  if (a instanceof $Variable) return $bind(a, b);
  if (b instanceof $Variable) return $bind(b, a);
  if ([a, b].some((type) => type === $any || type === $comparable) || (a.isNumber && b.isNumber)) return $fits.converted;
  if (a.fields && b.fields) return $unifyRecords(a.fields, a.others, b.fields, b.others);
  const [left, right] = [a.parts, b.parts];
  if (!left || a.head !== b.head || left.length !== right?.length) return $fits.conflict;
  return left.reduce((worst, part, index) => Math.max(worst, $unify(part, right[index])), $fits.same);
}

/**
 * The fields that only one record has must be in the other's row.
 * @param {[string, Type][]} wanted @param {Type | undefined} wantedRow
 * @param {[string, Type][]} held @param {Type | undefined} heldRow @returns {number}
 */
export function $unifyRecords(wanted, wantedRow, held, heldRow) {
  const [extra, missing, closed] = [new Map(held), /** @type {[string, Type][]} */ ([]), $recordOf([])];
  let fit = $fits.same;
  for (const [key, type] of wanted) {
    const own = extra.get(key);
    if (own) fit = Math.max(fit, $unify(type, own));
    else missing.push([key, type]);
    extra.delete(key);
  }
  if (missing.length === 0 && extra.size === 0) return Math.max(fit, $unify(wantedRow ?? closed, heldRow ?? closed));
  if (missing.length > 0 && (!heldRow || (heldRow.isOpen && heldRow === wantedRow))) return $fits.conflict;
  const rest = missing.length === 0 ? heldRow : extra.size === 0 ? wantedRow : wantedRow && new $Variable(false, false, true);
  if (extra.size > 0) fit = Math.max(fit, wantedRow ? $unify(wantedRow, $recordOf([...extra], rest)) : $fits.converted);
  return heldRow && missing.length > 0 ? Math.max(fit, $unify($recordOf(missing, rest), heldRow)) : fit;
}

/** @param {$Variable} variable @param {Type} type @returns {number} */
export function $bind(variable, type) {
  const isCircular = $substitute(type, (other) => (other === variable ? $any : other)) !== type;
  const link = variable.hasEquality ? $withEquality(type, new Map()) : type;
  if (isCircular || link === undefined) return $fits.conflict;
  if (!variable.isGeneric) $share(link);
  variable.link = link;
  return link === type ? $fits.same : $fits.converted;
}

/**
 * The version of `type` whose values can be compared, if it has one. Its variables get equality.
 * @param {Type} type @param {Map<Type, Type | undefined>} done @returns {Type | undefined}
 */
export function $withEquality(type, done) {
  if (type instanceof $Variable) type.hasEquality = true;
  if (!type.parts) return type === $any ? $comparable : type;
  if (type.compared !== null && !done.has(type)) {
    const parts = type.parts.map((part, index) => (type.compared?.[index] === false ? part : $withEquality(part, done)));
    done.set(type, parts.every((part) => part !== undefined) ? type.remake?.(parts) : undefined);
  }
  return done.get(type);
}
