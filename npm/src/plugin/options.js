/**
 * @typedef {object} Options
 * @property {"exact" | "plain"} [exports] The form of the values that cross to JavaScript. By default, `exact`.
 * @property {boolean} [async] Whether each export that takes a function gets a twin, `NAME.async`, whose callbacks may return promises.
 * @property {boolean} [declarations] Whether to write `NAME.lambda.d.ts` beside each imported file, as by default.
 * @property {string} [root] The folder that holds the project's sources. By default, the bundler's own.
 */

export {};
