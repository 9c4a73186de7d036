#!/bin/sh
# Builds, type-checks and bundles the page, with `lambdac`, `tsc` and `esbuild` on the PATH.
# Then run `node built/page.js`, or open `index.html`.
set -eu
cd "$(dirname "$0")"

lambdac build billing.lambda --out-dir built --exports plain --async
tsc --strict --noEmit --module nodenext --target es2022 page.mts jsonl.d.ts
esbuild page.mts --bundle --loader:.jsonl=text --log-level=warning --outfile=built/page.js
