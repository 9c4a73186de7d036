// The project that the plug-in's tests bundle.

import { load } from "./installed.js";

export const [vite, rollup, esbuild] = await Promise.all(["vite", "rollup", "esbuild"].map(load));
export const pluginFor = async (bundler, options) => (await load(`lambdac/${bundler}`)).default(options);

/** Two entries of one name share a counter. A third uses `io`, and a fourth is broken; neither is imported. */
export const APP = {
  "src/counter.lambda": "var count = 0;\npub let next () = { count <- count + 1; count };",
  "src/cart/index.lambda": 'import "../counter.lambda" as counter;\npub let take () = counter.next ();',
  "src/till/index.lambda": `import "../counter.lambda" as counter;
pub let ring () = counter.next ();
pub let half n = if n % 2 == 0 then Some (n / 2) else None;
pub let explode (n: Nat) : Nat =
  fail "boom";`,
  "src/script.lambda": 'import "counter.lambda" as counter;\nprint (io.read_all ())',
  "src/broken.lambda": "let",
  "src/other.js": 'import "./script.lambda"; import "./broken.lambda";',
  "src/main.js": `import { take } from "./cart/index.lambda";
import { ring, half, explode } from "./till/index.lambda";
console.log([take(), ring(), take(), half(8)].join(" "));
if (globalThis.process?.argv[2]) explode(1);`,
  "index.html": '<link rel="icon" href="data:,"><script type="module" src="/src/main.js"></script>',
};
