import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PACKAGE, TARBALL, execute, load, project } from "./installed.js";

const { EngineError, build, check, format, run } = await load("lambdac");
const codes = (diagnostics) => diagnostics.map(({ code }) => code);

test("check gives types, diagnostics and advice", () => {
  assert.deepEqual(check("let double n = 2 * n"), { ok: true, diagnostics: [], advice: [], types: ["double : Nat -> Nat"] });
  assert.deepEqual(codes(check("3 - 5").advice), ["A0006"]);
  const { ok, diagnostics } = check('import "lib/a.lambda" as a; a.one', { files: { "lib/a.lambda": "\npub let one = oen" } });
  assert.deepEqual([ok, diagnostics[0].file, diagnostics[0].start], [false, "lib/a.lambda", { line: 2, column: 15 }]);
});

test("run keeps the output apart from a failure", () => {
  assert.equal(run("print (io.args ()); print (io.read_all ())", { args: ["-a"], input: "λ" }).output, '["-a"]\nλ\n');
  const { ok, output, diagnostics } = run('print "{λ"; while true ()', { maxSteps: 100 });
  assert.deepEqual([ok, output, codes(diagnostics)], [false, "{λ\n", ["E0704"]]);
  assert.deepEqual(codes(run("1 +").diagnostics), ["E0101"]);
  for (const options of [{ maxSteps: -1 }, { maxStep: 1 }, { args: "abc" }, { args: [1] }, { files: { "a.lambda": 5 } }, null]) {
    assert.throws(() => run("1", options), TypeError);
  }
});

test("run reads the files that it is given and told of, and writes none", () => {
  const source = 'io.warn "no report"; io.read_line (); io.read_file "a"; io.write_file "a" ""';
  const output = 'Some "1"\nOk "text"\nErr "cannot write a: there are no files here"\n';
  assert.deepEqual(run(source, { args: ["a"], files: { a: "text" }, input: "1\n2" }), { ok: true, diagnostics: [], output });
  assert.equal(run('io.warn "a"; match 1 with | _ -> () | _ -> () end').diagnostics[0].severity, "warning");
});

test("build gives a module and its declarations", async () => {
  const { code, declarations } = build("pub let half n = if n % 2 == 0 then Some (n / 2) else None", { exports: "plain", sourceMap: true });
  assert.match(declarations, /half\(n: number\): number \| undefined/);
  assert.match(code, /sourceMappingURL=data:/);
  assert.equal((await import(`data:text/javascript,${encodeURIComponent(code)}`)).half(8), 4);
  assert.equal(build("unknown").code, undefined);
});

test("build gives asynchronous twins on request", async () => {
  const source = "pub let twice (f: Nat -> Nat) = f (f 1)";
  const { code, declarations } = build(source, { async: true });
  assert.match(declarations, /function async\(f: .*\): Promise<Nat>/);
  const { twice } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  assert.equal(await twice.async(async (n) => n * 3), 9);
  assert.deepEqual(build(source, { async: false }), build(source));
  assert.throws(() => build(source, { async: "yes" }), TypeError);
});

test("format needs only the syntax to be right", () => {
  assert.equal(format("let  x=unknown").code, "let x = unknown\n");
  assert.deepEqual(codes(format("let = 1").diagnostics), ["E0101"]);
});

test("a program that is too deep for the engine gets a clear error, and the next one works", () => {
  const deep = `${"[".repeat(19000)}1${"]".repeat(19000)}`;
  assert.throws(() => check(deep), (error) => error instanceof EngineError && /too deeply/.test(error.message));
  assert.equal(run("6 * 7").output, "42\n");
});

test("the README's example prints what it says, and type-checks", () => {
  const [, example] = readFileSync(join(PACKAGE, "README.md"), "utf8").match(/```js\n(import \{ build.*?)```/s);
  const folder = project({ "example.mjs": example, "example.mts": `${example}// @ts-expect-error\nrun(1);` });
  const expected = [...example.matchAll(/ \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join("");
  assert.equal(execute(folder, "node", ["example.mjs"]).stdout, expected);
  assert.equal(execute(folder, "tsc", ["--strict", "--noEmit", "--module", "nodenext", "--types", "node", "example.mts"]).stdout, "");
});

test("publint passes, and nothing runs on installing", () => {
  const { status, stdout } = execute(project({}), "publint", ["run", "--strict", TARBALL]);
  assert.equal(status, 0, stdout);
  const { scripts, version } = JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8"));
  assert.equal(scripts, undefined);
  assert.equal(execute(project({}), "lambdac", ["--version"]).stdout, `lambdac ${version}\n`);
});
