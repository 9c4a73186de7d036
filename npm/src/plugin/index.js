// The plug-in, for `unplugin` to fit to each bundler.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { slashed } from "../disk.js";
import { KINDS, validate } from "../validate.js";
import { declare } from "./declarations.js";
import { Project } from "./project.js";

/** @param {import("./compile.js").Refusal} refusal @returns {import("esbuild").PartialMessage} */
function forEsbuild({ message, loc, frame }) {
  const lineText = loc && existsSync(loc.file) ? readFileSync(loc.file, "utf8").split("\n")[loc.line - 1] : undefined;
  // It counts bytes.
  const column = Buffer.byteLength([...(lineText ?? "")].slice(0, loc?.column).join(""));
  return { text: message, location: loc && { ...loc, column, lineText, namespace: "file" }, notes: frame ? [{ text: frame }] : [] };
}

/** @type {import("unplugin").UnpluginFactory<import("./options.js").Options | undefined, false>} */
export const plugin = (options = {}, { framework }) => {
  validate(options, { exports: KINDS.exports, declarations: KINDS.boolean, root: KINDS.string });
  const { exports = "exact", declarations = true, root } = options;
  const projectIn = (/** @type {string} */ folder) => new Project(realpathSync.native(resolve(folder, root ?? ".")), exports);
  /** @type {Project | undefined} */
  let opened;
  const project = () => (opened ??= projectIn("."));
  const isOurs = (/** @type {string} */ id) => id.endsWith(".lambda") || project().isShared(id);
  const real = (/** @type {string} */ id) => slashed(existsSync(id) ? realpathSync.native(id) : id);
  /** @type {import("vite").ViteDevServer | undefined} */
  let server;

  /** The compiler sees the whole program, so a change to one file can change every module. */
  function reload() {
    for (const { moduleGraph, hot } of Object.values(server?.environments ?? {})) {
      for (const [id, module] of moduleGraph.idToModuleMap) if (isOurs(id)) moduleGraph.invalidateModule(module);
      hot.send({ type: "full-reload" });
    }
    project().forget();
  }

  /** @param {string} id @returns {{ compiled: import("./compile.js").Compiled, warnings: string[] }} */
  function prepare(id) {
    const compiled = project().homeOf(id);
    // Only those of this module's own source: the others may be of files that nothing imports.
    const sources = compiled.modules.get(id)?.map.sources ?? [];
    const own = compiled.warnings.filter(({ file }) => [id, ...sources].includes(slashed(resolve(project().root, file))));
    compiled.warnings = compiled.warnings.filter((warning) => !own.includes(warning));
    const warnings = own.map(({ file, start, code, message }) => `${file}:${start.line}:${start.column}: warning[${code}]: ${message}`);
    const duplicate = project().duplicateOf(id);
    if (duplicate && server) {
      reload();
      return prepare(id);
    }
    if (duplicate) warnings.push(`${duplicate} exists twice, because ${id} was compiled apart. Name that by a relative path in a script under ${project().root}, or set \`root\`.`);
    if (declarations && !compiled.refusal && id.endsWith(".lambda")) warnings.push(...declare(id, compiled.modules.get(id)?.declarations));
    return { compiled, warnings };
  }

  /** @param {string} specifier @param {string | undefined} importer @returns {string | undefined} */
  function sharedModule(specifier, importer) {
    return project().isShared(specifier) ? specifier : importer && isOurs(importer) ? project().resolve(specifier, real(importer)) : undefined;
  }

  return {
    name: "lambdac",
    enforce: "pre",
    buildStart: () => project().forget(),

    resolveId: framework === "esbuild" ? undefined : sharedModule,

    load: {
      filter: { id: /\.lambda$|\/lambdac-\d+\/.*\.mjs$/ },
      handler(id) {
        if (!isOurs(id)) return undefined;
        const { compiled, warnings } = prepare(real(id));
        for (const source of compiled.sources) {
          // Vite's server takes a watched file for an import, which must exist.
          if (server && !existsSync(source)) server.watcher.add(source);
          else this.addWatchFile(source);
        }
        for (const warning of warnings) this.warn(warning);
        if (compiled.refusal) throw compiled.refusal;
        const { code = "", map } = compiled.modules.get(real(id)) ?? {};
        return { code, map };
      },
    },

    vite: {
      configResolved: (config) => void (opened = projectIn(config.root)),
      configureServer(started) {
        server = started;
        server.watcher.on("all", (_event, file) => project().hasRead(slashed(file)) && reload());
      },
    },

    // Its own hooks can place an error, watch a file that is missing, and keep the paths of a source map relative.
    esbuild: {
      config: ({ absWorkingDir }) => void (opened = projectIn(absWorkingDir ?? ".")),
      setup(build) {
        build.onResolve({ filter: /\.mjs$/ }, ({ path, importer }) => {
          const shared = sharedModule(path, importer);
          return shared ? { path: shared, namespace: "file" } : undefined;
        });
        build.onLoad({ filter: /\.lambda$/ }, ({ path }) => {
          const { refusal, sources } = project().homeOf(real(path));
          return refusal && { errors: [forEsbuild(refusal)], watchFiles: [...sources], resolveDir: dirname(path) };
        });
      },
    },
  };
};
