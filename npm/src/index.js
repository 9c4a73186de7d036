// The package's API. Each function runs the command of its name on files in memory.

import { capture } from "./capture.js";
import { compiler } from "./compiler.js";
import { reading, writing } from "./memory.js";
import { KINDS, validate } from "./validate.js";

export { EngineError } from "./launch.js";

/**
 * Both count from 1.
 * @typedef {{ line: number, column: number }} Position
 */
/**
 * @typedef {object} Diagnostic
 * @property {"error" | "warning" | "advice"} severity
 * @property {string} code Such as `E0301`.
 * @property {string} message
 * @property {string} file
 * @property {Position} start
 * @property {Position} end Just past the text.
 * @property {string} label
 * @property {{ file: string, start: Position, end: Position, message: string }[]} related
 * @property {string[]} notes
 * @property {{ title: string, start: Position, end: Position, text: string }[]} fixes
 */
/**
 * @typedef {object} SourceOptions
 * @property {string} [name] The file's name, whose extension gives the language. By default, `main.lambda`.
 * @property {Record<string, string>} [files] The text of what it imports, by path.
 */
/**
 * @typedef {object} RunOptions
 * @property {string[]} [args] What `io.args ()` gives. `io.read_file` can read those of the `files` that these name.
 * @property {string} [input] Standard input.
 * @property {number} [maxSteps] By default, any number.
 * @property {number} [maxMemory] In mebibytes.
 */
/**
 * @typedef {object} BuildOptions
 * @property {"exact" | "plain"} [exports] The form of the values that cross to JavaScript.
 * @property {boolean} [async] Whether each export that takes a function gets a twin, `NAME.async`, whose callbacks may return promises.
 * @property {boolean} [sourceMap] Whether to end the module with its source map.
 */
/**
 * @typedef {object} Outcome
 * @property {boolean} ok Whether there is no error.
 * @property {Diagnostic[]} diagnostics The errors and warnings.
 */

const [SUCCESS, TROUBLE] = [0, 2];
const OUTPUT_FOLDER = "/.built";
const SOURCE_OPTIONS = { name: KINDS.string, files: KINDS.texts };

/** @param {string} flag @param {unknown} value @returns {string[]} */
const given = (flag, value) => (value === undefined ? [] : [`${flag}=${value}`]);

/**
 * @param {(file: string) => string[]} words
 * @param {string} source
 * @param {SourceOptions & { input?: string }} options
 */
function command(words, source, { name = "main.lambda", files = {}, input }) {
  if (typeof source !== "string") throw new TypeError("the source must be a string");
  /** @type {Map<string, string>} */
  const written = new Map();
  const [line, looking] = [words(name.startsWith("-") ? `./${name}` : name), reading({ ...files, [name]: source })];
  // A running program must not be told that it has written a file.
  const captured = capture(compiler(), line, line[0] === "build" ? writing(looking, OUTPUT_FOLDER, written) : looking, input);
  if (captured.status === TROUBLE) throw new TypeError(captured.errors.split("\n")[0].replace("error: ", ""));
  return { ...captured, ok: captured.status === SUCCESS, written };
}

/** @param {string} report @returns {Diagnostic[]} */
const diagnosticsOf = (report) => (report === "" ? [] : JSON.parse(report).diagnostics);

/**
 * Type-checks a program, without running anything.
 * @param {string} source
 * @param {SourceOptions} options
 * @returns {Outcome & { advice: Diagnostic[], types: string[] }} `types` has a line for each top-level item.
 */
export function check(source, options = {}) {
  validate(options, SOURCE_OPTIONS);
  const { ok, output } = command((file) => ["check", "--format=json", file], source, options);
  const types = ok ? command((file) => ["check", "--format=short", "--types", file], source, options).output : "";
  const { diagnostics, advice } = JSON.parse(output);
  return { ok, diagnostics, advice, types: types.split("\n").slice(0, -1) };
}

/**
 * Checks a program, then evaluates it. A failure while it runs is the last diagnostic.
 * @param {string} source
 * @param {SourceOptions & RunOptions} options
 * @returns {Outcome & { output: string }} `output` is all that it printed, also if it then failed.
 */
export function run(source, options = {}) {
  validate(options, { ...SOURCE_OPTIONS, args: KINDS.strings, input: KINDS.string, maxSteps: KINDS.number, maxMemory: KINDS.number });
  const flags = ["--format=json", ...given("--max-steps", options.maxSteps), ...given("--max-memory", options.maxMemory)];
  const { ok, output, errors, lastWrite } = command((file) => ["run", ...flags, file, "--", ...(options.args ?? [])], source, options);
  // Standard error has the lines of `io.warn` too, so the warnings are asked for again.
  const warnings = () => (errors === "" ? "" : command((file) => ["check", "--format=json", file], source, options).output);
  if (ok) return { ok, diagnostics: diagnosticsOf(warnings()), output };
  return { ok, diagnostics: diagnosticsOf(output.slice(lastWrite)), output: output.slice(0, lastWrite) };
}

/**
 * Checks a program, then gives it as one JavaScript module.
 * @param {string} source
 * @param {SourceOptions & BuildOptions} options
 * @returns {Outcome & { code?: string, declarations?: string }} It has `declarations` if anything is public.
 */
export function build(source, options = {}) {
  validate(options, { ...SOURCE_OPTIONS, exports: KINDS.exports, async: KINDS.boolean, sourceMap: KINDS.boolean });
  const flags = ["--format=json", ...given("--exports", options.exports), ...(options.async ? ["--async"] : [])];
  const { ok, output, written } = command((file) => ["build", ...flags, "-o", `${OUTPUT_FOLDER}/main.mjs`, file], source, options);
  const mapped = ok && options.sourceMap && command((file) => ["build", ...flags, "--source-map", file], source, options).output;
  return { ok, diagnostics: diagnosticsOf(output), code: mapped || written.get("main.mjs"), declarations: written.get("main.d.mts") };
}

/**
 * Lays a program out as `lambdac fmt` does. It need not type-check.
 * @param {string} source
 * @returns {Outcome & { code?: string }} It has no `code` if there is a syntax error.
 */
export function format(source) {
  const { ok, output } = command(() => ["fmt", "-"], source, { input: source });
  return ok ? { ok, diagnostics: [], code: output } : { ok, diagnostics: check(source).diagnostics };
}
