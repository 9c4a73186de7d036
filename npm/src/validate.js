// Checks the options that a caller passes.

/** @typedef {[description: string, test: (value: any) => boolean]} Kind */

/** @param {unknown} value @returns {boolean} */
const isString = (value) => typeof value === "string";

/** @satisfies {Record<string, Kind>} */
export const KINDS = {
  string: ["a string", isString],
  boolean: ["true or false", (value) => typeof value === "boolean"],
  number: ["a number", (value) => typeof value === "number"],
  strings: ["an array of strings", (value) => Array.isArray(value) && value.every(isString)],
  texts: ["an object whose values are strings", (value) => Object.prototype.toString.call(value) === "[object Object]" && Object.values(value).every(isString)],
  exports: ['"exact" or "plain"', (value) => value === "exact" || value === "plain"],
};

/** @param {unknown} options @param {Record<string, Kind>} kinds */
export function validate(options, kinds) {
  if (typeof options !== "object" || options === null) throw new TypeError("lambdac: the options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name)) throw new TypeError(`lambdac: there is no option \`${name}\`, only ${Object.keys(kinds).join(", ")}`);
    const [description, test] = kinds[name];
    if (value !== undefined && !test(value)) throw new TypeError(`lambdac: \`${name}\` must be ${description}`);
  }
}
