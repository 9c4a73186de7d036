// The descriptions of types. Each compound type is made once, so equal types are the same object.

/** @typedef {import("./boundary.js").Converter} Converter */
/** @typedef {import("./boundary_variables.js").$Variable} Variable */

/**
 * @typedef {object} Traits
 * @property {string} name For messages.
 * @property {object} [head] What compound types have in common if they differ only in their parts.
 * @property {Type[]} [parts] The parts of a compound type.
 * @property {(parts: Type[]) => Type} [remake] Makes the same compound type from other parts.
 * @property {boolean[] | null} [compared] Which parts need equality for it to have it; `null` if it never has. By default, all.
 * @property {boolean} [isOpen] Whether it has a variable in it.
 * @property {boolean} [isPartial] Whether it has `$unchanged` in it, which stands for some type that it does not tell.
 * @property {boolean} [hasArray] Whether converting a value of it may copy an `Array`.
 * @property {number} [foreignness] 0 if it is all the module's own; 1 if it has `$any` in it; and 2 if it has `$comparable`.
 * @property {boolean} [isNumber]
 * @property {boolean} [isOptional] Whether a field of this type may be missing.
 * @property {Type} [tagged] For an option without its tags, the same with them.
 * @property {[string, Type][]} [fields] The fields of a record.
 * @property {Type} [others] The type of a record's other fields, if it keeps those.
 * @property {Converter} [content] What converts the value behind a handle.
 */

/** @typedef {Converter & Traits} Type */

/**
 * A trie of the compound types, by their heads and parts. Its maps are weak, so that a type goes when its variables do.
 * @type {{ type?: Type, further?: WeakMap<object, any> }}
 */
export const $described = {};

/**
 * @param {string} name @param {any} head A function that makes the type from its parts, unless `build` gives a `remake`.
 * @param {Type[]} parts @param {() => Converter & Partial<Traits>} build It is called only if the type is new.
 * @returns {Type}
 */
export function $compound(name, head, parts, build) {
  let entry = $described;
  for (const key of [head, ...parts]) {
    const further = (entry.further ??= new globalThis.WeakMap());
    if (!further.has(key)) further.set(key, {});
    entry = further.get(key);
  }
  return (entry.type ??= {
    name,
    head,
    parts,
    remake: (others) => head(...others),
    isOpen: parts.some((part) => part.isOpen),
    isPartial: parts.some((part) => part.isPartial),
    hasArray: parts.some((part) => part.hasArray),
    foreignness: parts.reduce((most, part) => Math.max(most, part.foreignness ?? 0), 0),
    ...build(),
  });
}

/**
 * @param {string} name @param {(...parts: Type[]) => Type} describer @param {Type[]} parts The type arguments.
 * @param {boolean[] | null} compared @param {() => Converter} build
 * @param {boolean} [hasArray] Whether its constructors have one. @returns {Type}
 */
export function $declared(name, describer, parts, compared, build, hasArray) {
  return $compound(name, describer, parts, () => ({ compared, ...(hasArray && { hasArray }), ...build() }));
}

/**
 * `type` with each decided variable replaced by its type, and each other variable by what `replace` gives.
 * @param {Type} type @param {(variable: Variable) => Type} replace @param {Map<Type, Type>} [done] @returns {Type}
 */
export function $substitute(type, replace = (variable) => variable, done) {
  if (!type.isOpen) return type;
  done ??= new Map();
  let result = done.get(type);
  if (result === undefined) {
    const variable = /** @type {Variable} */ (type);
    if (type.remake && type.parts) result = type.remake(type.parts.map((part) => $substitute(part, replace, done)));
    else result = variable.link ? $substitute(variable.link, replace, done) : replace(variable);
    done.set(type, result);
  }
  return result;
}

/** The `types` for one use, with a fresh variable for each generic one. @param {Type[]} types @returns {Type[]} */
export function $instantiate(types) {
  if (!types.some((type) => type.isOpen)) return types;
  const done = new Map();
  return types.map((type) => $substitute(type, (variable) => variable.instance(), done));
}

/** Makes all later uses agree on the variables of `type`, since values of it can still come in. @param {Type} type */
export function $share(type) {
  $substitute(type, (variable) => Object.assign(variable, { isGeneric: false }));
}

/** A type as a program would write it, with `_` for what is unknown, or `''_` if that has equality. @param {Type} type @returns {string} */
export function $spell(type, depth = 0) {
  if (depth > 4) return "…";
  if (/** @type {Variable} */ (type).hasEquality || (type.foreignness === 2 && !type.parts)) return "''_";
  const parts = type.parts?.map((part) => $spell(part, depth + 1)) ?? [];
  if (type.fields) return `{${type.fields.map(([key], index) => `${key}: ${parts[index]}`).join(", ")}${type.others ? " | _" : ""}}`;
  const text = /^[, ]/.test(type.name) ? parts.join(type.name) : [type.name, ...parts].join(" ");
  return parts.length > 0 && depth > 0 ? `(${text})` : text;
}
