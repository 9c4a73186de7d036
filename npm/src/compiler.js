import { readFileSync } from "node:fs";

/** @type {WebAssembly.Module | undefined} */
let compiled;

/** The compiler, which is loaded when it is first wanted. @returns {WebAssembly.Module} */
export function compiler() {
  return (compiled ??= new WebAssembly.Module(readFileSync(new URL("../built/lambdac.wasm", import.meta.url))));
}
