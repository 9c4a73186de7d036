// The plug-in, for `unplugin` to fit to each bundler.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { slashed } from "../disk.js";
import { KINDS, validate } from "../validate.js";
import { absolute, sourcesOf } from "./compile.js";
import { declare } from "./declarations.js";
import { FILTER, SHARED_PATH, markWorkerFile, withoutQuery } from "./ids.js";
import { Project } from "./project.js";
import { bypassCache, relate } from "./vitest.js";

/** @typedef {import("./compile.js").Compiled} Compiled */
/** @typedef {{ project: Project, server?: import("vite").ViteDevServer }} Build One run of a bundler, or a development server. */
/** @typedef {object & { environment?: import("vite").Environment, meta?: object }} HookContext */

/** What the `this` of a hook has in common with the others of its build, in Vite or in Rollup. @param {HookContext} context @returns {object} */
const keyOf = (context) => context.environment ?? context.meta ?? context;

/** @param {string} path @returns {string} */
const real = (path) => slashed(existsSync(path) ? realpathSync.native(path) : path);

/** @param {import("./compile.js").Refusal} refusal @returns {import("esbuild").PartialMessage} */
function forEsbuild({ message, loc, frame }) {
  const lineText = loc && existsSync(loc.file) ? readFileSync(loc.file, "utf8").split("\n")[loc.line - 1] : undefined;
  // It counts bytes.
  const column = Buffer.byteLength([...(lineText ?? "")].slice(0, loc?.column).join(""));
  return { text: message, location: loc && { ...loc, column, lineText, namespace: "file" }, notes: frame ? [{ text: frame }] : [] };
}

/** @type {import("unplugin").UnpluginFactory<import("./options.js").Options | undefined, false>} */
export const plugin = (options = {}, { framework }) => {
  validate(options, { exports: KINDS.exports, async: KINDS.boolean, declarations: KINDS.boolean, root: KINDS.string });
  const { exports = "exact", declarations = true, root } = options;
  const flags = [`--exports=${exports}`, ...(options.async ? ["--async"] : [])];
  /** One plug-in object may serve builds that overlap, and several servers. @type {WeakMap<object, Build>} */
  const builds = new WeakMap();
  /** For a bundler that does not tell its builds apart. @type {Build | undefined} */
  let latest;
  /** The entries that have been asked for, by root. @type {Map<string, Set<string>>} */
  const known = new Map();
  let workingFolder = ".";
  /** @type {import("./vitest.js").Context | undefined} */
  let vitest;

  /** @param {string} folder The bundler's own. @param {import("vite").ViteDevServer} [server] @returns {Build} */
  function start(folder = workingFolder, server) {
    const path = slashed(realpathSync.native(resolve(folder, root ?? ".")));
    const entries = known.get(path) ?? new Set();
    known.set(path, entries);
    return (latest = { project: new Project(path, flags, entries), server });
  }
  const buildOf = (/** @type {object} */ context) => builds.get(keyOf(context)) ?? latest ?? start();
  const pathOf = (/** @type {string} */ id) => (framework === "vite" ? withoutQuery(id) : id);
  const isOurs = (/** @type {string} */ id) => pathOf(id).endsWith(".lambda") || SHARED_PATH.test(pathOf(id));

  /** The compiler sees the whole program, so a change to one file can change every module. @param {Build} build */
  function reload({ project, server }) {
    for (const { moduleGraph, hot } of Object.values(server?.environments ?? {})) {
      for (const [id, module] of moduleGraph.idToModuleMap) if (isOurs(id)) moduleGraph.invalidateModule(module);
      hot.send({ type: "full-reload" });
    }
    project.forget();
  }

  /** @param {Build} build @param {string} id @returns {{ compiled: Compiled, warnings: string[] }} */
  function prepare(build, id) {
    const { project, server } = build;
    const compiled = project.homeOf(id);
    // Only those of this module's own source: the others may be of files that nothing imports.
    const sources = compiled.modules.get(id)?.map.sources ?? [];
    const own = compiled.warnings.filter(({ file }) => [id, ...sources].includes(absolute(project.root, file)));
    compiled.warnings = compiled.warnings.filter((warning) => !own.includes(warning));
    const warnings = own.map(({ file, start, code, message }) => `${file}:${start.line}:${start.column}: warning[${code}]: ${message}`);
    const duplicate = project.duplicateOf(id);
    if (duplicate && server) {
      reload(build);
      return prepare(build, id);
    }
    if (duplicate) warnings.push(`${duplicate} exists twice, because ${id} was compiled apart. Name that by a relative path in a script under ${project.root}, or set \`root\`.`);
    if (declarations && !compiled.refusal && id.endsWith(".lambda")) warnings.push(...declare(id, compiled.modules.get(id)?.declarations));
    return { compiled, warnings };
  }

  /** @param {Project} project @param {string} id @param {Compiled} compiled @returns {string[]} */
  function filesToWatch(project, id, { sources, refusal }) {
    if (!vitest || refusal) return [...sources];
    // Vitest picks the tests to run by these, so they are only those that the entry itself reaches.
    return id.endsWith(".lambda") ? [...new Set(sourcesOf(id, project.root).flatMap((source) => [source, real(source)]))] : [];
  }

  /** @this {object} @param {string} specifier @returns {string | undefined} */
  function resolveId(specifier) {
    return buildOf(this).project.resolve(pathOf(specifier));
  }

  return {
    name: "lambdac",
    enforce: "pre",
    buildStart() {
      const { environment } = /** @type {HookContext} */ (this);
      // A server has one project for all its environments, from its own start.
      if ((environment ? builds.get(environment) : latest)?.server) return;
      builds.set(keyOf(this), start(framework === "vite" ? environment?.config.root : undefined));
    },

    resolveId: framework === "esbuild" ? undefined : resolveId,

    load: {
      filter: { id: FILTER },
      handler(request) {
        const [build, id] = [buildOf(this), real(pathOf(request))];
        const { project, server } = build;
        if (!id.endsWith(".lambda") && project.resolve(id) !== id) return undefined;
        const { compiled, warnings } = prepare(build, id);
        const sources = filesToWatch(project, id, compiled);
        for (const source of sources) {
          // Vite's server takes a watched file for an import, which must exist.
          if (server && !existsSync(source)) server.watcher.add(source);
          else this.addWatchFile(source);
        }
        if (vitest) relate(vitest, id, sources);
        for (const warning of warnings) this.warn(warning);
        if (compiled.refusal) throw compiled.refusal;
        const { code = "", map } = compiled.modules.get(id) ?? {};
        return { code, map };
      },
    },

    vite: {
      configResolved: (config) => void (workingFolder = config.root),
      configureServer(server) {
        const build = start(server.config.root, server);
        for (const environment of Object.values(server.environments ?? {})) builds.set(environment, build);
        server.watcher.on("all", (_event, file) => build.project.hasRead(slashed(file)) && reload(build));
        server.middlewares.use((request, _response, next) => {
          request.url &&= markWorkerFile(request.url);
          next();
        });
      },
      // Vite's types lack this hook.
      ...{ configureVitest: (/** @type {import("./vitest.js").Context} */ context) => bypassCache((vitest = context), isOurs) },
    },

    // Its own hooks can place an error, watch a file that is missing, and keep the paths of a source map relative.
    esbuild: {
      config: ({ absWorkingDir }) => void (workingFolder = absWorkingDir ?? "."),
      setup(build) {
        build.onResolve({ filter: /\.mjs$/ }, ({ path }) => {
          const shared = buildOf(build).project.resolve(path);
          return shared ? { path: shared, namespace: "file" } : undefined;
        });
        build.onLoad({ filter: /\.lambda$/ }, ({ path }) => {
          const { refusal, sources } = buildOf(build).project.homeOf(real(path));
          return refusal && { errors: [forEsbuild(refusal)], watchFiles: [...sources], resolveDir: dirname(path) };
        });
      },
    },
  };
};
