// The plug-in, for `unplugin` to fit to each bundler.

import { existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { slashed } from "../disk.js";
import { Project } from "./project.js";

/** @param {string} entry @param {string} declarations */
function declare(entry, declarations = "export {};\n") {
  const [path, text] = [`${entry}.d.ts`, `// Written by lambdac. Changes will be lost.\n\n${declarations}`];
  if (entry.includes("/node_modules/") || (existsSync(path) && readFileSync(path, "utf8") === text)) return;
  writeFileSync(path, text);
}

/** @param {import("./compile.js").Refusal} refusal @returns {import("esbuild").PartialMessage} */
function forEsbuild({ message, loc, frame }) {
  const lineText = loc && existsSync(loc.file) ? readFileSync(loc.file, "utf8").split("\n")[loc.line - 1] : undefined;
  // It counts bytes.
  const column = Buffer.byteLength([...(lineText ?? "")].slice(0, loc?.column).join(""));
  return { text: message, location: loc && { ...loc, column, lineText, namespace: "file" }, notes: frame ? [{ text: frame }] : [] };
}

/** @type {import("unplugin").UnpluginFactory<import("./options.js").Options | undefined, false>} */
export const plugin = ({ exports = "exact", declarations = true, root } = {}) => {
  if (exports !== "exact" && exports !== "plain") throw new TypeError('lambdac: `exports` is "exact" or "plain"');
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
    const warnings = compiled.warnings.splice(0).map(({ file, start, code, message }) => `${file}:${start.line}:${start.column}: warning[${code}]: ${message}`);
    const duplicate = project().duplicateIn(compiled);
    if (duplicate && server) {
      reload();
      return prepare(id);
    }
    if (duplicate) warnings.push(`${duplicate} exists twice, because no script under ${project().root} names ${id}. Set \`root\` to a folder that holds both.`);
    if (declarations && !compiled.refusal && id.endsWith(".lambda")) declare(id, compiled.modules.get(id)?.declarations);
    return { compiled, warnings };
  }

  return {
    name: "lambdac",
    enforce: "pre",
    buildStart: () => project().forget(),

    resolveId(specifier, importer) {
      return project().isShared(specifier) ? specifier : importer && isOurs(importer) ? project().resolve(specifier, real(importer)) : undefined;
    },

    load: {
      filter: { id: /\.lambda$|\/lambdac-\d+\/.*\.mjs$/ },
      handler(id) {
        if (!isOurs(id)) return undefined;
        const { compiled, warnings } = prepare(real(id));
        for (const source of compiled.sources) if (existsSync(source)) this.addWatchFile(source);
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

    // Its own hook can place an error, and watch a file that is missing.
    esbuild: {
      config: (options) => void (opened = projectIn(options.absWorkingDir ?? ".")),
      setup(build) {
        build.onLoad({ filter: /\.lambda$/ }, ({ path }) => {
          const { refusal, sources } = project().homeOf(real(path));
          return refusal && { errors: [forEsbuild(refusal)], watchFiles: [...sources], resolveDir: dirname(path) };
        });
      },
    },
  };
};
