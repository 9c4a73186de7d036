// Installs the tarball in a fresh folder, where no Rust is on the PATH.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
export const TARBALL = join(PACKAGE, readdirSync(PACKAGE).find((name) => name.endsWith(".tgz")));

const home = realpathSync(mkdtempSync(join(tmpdir(), "installed-")));
process.on("exit", () => rmSync(home, { recursive: true }));

const hasRust = (folder) => spawnSync(join(folder, "cargo"), ["--version"]).error === undefined;
const folders = process.env.PATH.split(delimiter).filter((folder) => !hasRust(folder));
export const env = { ...process.env, PATH: [join(home, "node_modules/.bin"), ...folders].join(delimiter) };

// The bundlers come from the package's own lock file.
for (const name of ["package.json", "package-lock.json"]) {
  writeFileSync(join(home, name), readFileSync(join(PACKAGE, name), "utf8").replaceAll('"name": "lambdac"', '"name": "app"'));
}
for (const words of [["ci"], ["install", "--no-save", TARBALL]]) {
  execFileSync("npm", [...words, "--prefer-offline", "--no-audit"], { cwd: home, env, stdio: "pipe" });
}

/** Imports a package as a module in that folder would. */
export function load(specifier) {
  const proxy = join(home, `${specifier.replace("/", "-")}.mjs`);
  writeFileSync(proxy, `export * as all from "${specifier}";`);
  return import(pathToFileURL(proxy)).then(({ all }) => all);
}

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const project = (files) => write(mkdtempSync(join(home, "project-")), files);

export function execute(cwd, command, words, input = "") {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd, env, input, encoding: "utf8", maxBuffer: Infinity });
  return { status, stdout, stderr };
}
