// The package's command does what the binary, which LAMBDAC names, does.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { chmodSync, cpSync, readFileSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { PACKAGE, env, execute, project, write } from "./installed.js";

const FILES = {
  "main.lambda": 'import "lib/prices.lambda" as prices;\npub let total = prices.net * 2;\nprint (total, pow 2 100, 0.1 + 0.2, "λ")',
  "lib/prices.lambda": 'pub let net   = 21;\ntest "net" { assert (net == 21) };\ntest "wrong" { assert (net == 1) };',
  "lib/sign.lambda": '-- Its *sign*.\npub let sign n = if n > 0 then 1 else 0;\ntest "sign" { assert (sign 2 == 1) };\n',
  "bad/typo.lambda": "let count = 1;\ncuont // 2;",
  "double.lambda": "pub let double (n: Int) = 2 * n;\n",
  "laws.lambda": 'property "short" λ(xs: List (Int, String)). assert (length (unique xs) < 3);',
  "double.json": "21",
  "echo.lambda": 'print (io.args ()); io.stop (io.read_all ())',
  "copy.lambda": 'io.warn (show (io.read_line (), io.read_all ()));\nfor (io.args ()) λpath. print (io.write_file path (show (io.read_file path)))',
  "ignored/broken.lambda": "let",
  ".gitignore": "ignored/\n",
  ".git/HEAD": "",
};

const COMMANDS = [
  "--version",
  "--help",
  "build --help",
  "frobnicate",
  "check",
  "check --jobs 2 --types main.lambda",
  "check --color always bad",
  "check --format sarif",
  "check --format github bad/../bad missing.lambda",
  "check -",
  "run main.lambda",
  "run lib",
  "run echo.lambda -- -x λ",
  "run copy.lambda -- link.lambda new lib nowhere/a main.lambda/a",
  "run --format json -e 1/0",
  "run --no-native --max-steps 1000 -e while(true)()",
  "run --max-memory 8 -e length(range(0)100000000)",
  "call main.lambda total",
  "call echo.lambda nothing",
  "call double.lambda double -4",
  "call double.lambda double @double.json",
  "call double.lambda double --jobs 2",
  "build main.lambda",
  "build main.lambda -o out.mjs --source-map",
  "build main.lambda -o nowhere/out.mjs",
  "build main.lambda -o main.lambda",
  "build main.lambda lib/prices.lambda --out-dir dist/js --exports plain",
  "build main.lambda -o stale.mjs --check",
  "test lib",
  "test lib --target js",
  "test lib --format json --filter net",
  "test lib main.lambda --lcov out.info --min-coverage 90",
  "test lib --coverage --target js --format json",
  "doc lib main.lambda --library -o pages/all",
  "doc bad -o pages",
  "test laws.lambda --seed 5",
  "test laws.lambda --target js --cases 50 --format json",
  "fmt --check",
  "fmt",
  "fmt -",
  "explain E0301",
  "explain nothing",
];

function contents(folder) {
  const names = readdirSync(folder, { recursive: true }).sort().filter((name) => statSync(join(folder, name)).isFile());
  return names.map((name) => [name, statSync(join(folder, name)).mode, readFileSync(join(folder, name), "utf8")]);
}

function inBoth(prepare, words, input) {
  const [own, binary] = ["lambdac", resolve(process.env.LAMBDAC)].map((command) => {
    const folder = prepare();
    return { ...execute(folder, command, words, input), files: contents(folder) };
  });
  assert.deepEqual(own, binary);
  return own;
}

function sample() {
  const folder = project(FILES);
  chmodSync(join(folder, "lib/prices.lambda"), 0o640);
  symlinkSync("lib/prices.lambda", join(folder, "link.lambda"));
  return folder;
}

for (const command of COMMANDS) test(`lambdac ${command}`, () => void inBoth(sample, command.split(" "), "1+  2"));

test("the examples run and build alike", () => {
  const folder = project({});
  cpSync(join(PACKAGE, "../examples"), folder, { recursive: true });
  const programs = readdirSync(folder).filter((name) => /\.(lambda|toc|tltss)$/.test(name));
  assert.ok(programs.length > 5);
  for (const program of [...programs, "tpl/main.lambda"]) {
    for (const command of ["run", "build"]) inBoth(() => folder, [command, program], "");
  }
});

test("the other commands say how to get the binary", () => {
  for (const words of [["repl"], ["lsp", "--stdio"], ["playground", "--port", "0"], ["normalize", "-e", "1"], ["trace", "--help"]]) {
    const { status, stderr } = execute(project({}), "npx", ["lambdac", ...words]);
    assert.equal(status, 2);
    assert.match(stderr, /is not in the npm package.*cargo install/);
  }
});

test("long chains, deep brackets and deep recursion work", () => {
  const source = `let rec f n = if n == 0 then 0 else 1 + f (n - 1);\n${"(".repeat(10000)}f 1000000${")".repeat(10000)}${" + 1".repeat(20000)}`;
  assert.deepEqual(execute(project({}), "lambdac", ["run", "-"], source), { status: 0, stdout: "1020000\n", stderr: "" });
});

test("an endless printer ends with its reader", () => {
  const script = "lambdac run -e 'while true (print 1)' | head -1";
  assert.deepEqual(execute(project({}), "sh", ["-c", script]), { status: 0, stdout: "1\n", stderr: "" });
});

test("--watch checks again", async (context) => {
  const folder = project({ "main.lambda": "1" });
  const watcher = spawn("lambdac", ["check", "--watch"], { cwd: folder, env });
  context.after(() => watcher.kill());
  let told = "";
  for await (const text of watcher.stderr) {
    told += text;
    if (told.includes("1 error")) break;
    if (told.endsWith("stop.\n")) write(folder, { "main.lambda": "unknown" });
  }
  assert.match(told, /no problems.*E0201/s);
});
