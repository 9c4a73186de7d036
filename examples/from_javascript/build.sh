#!/bin/sh
# Builds, type-checks and bundles the app, with `lambdac`, `tsc` and `esbuild` on the PATH.
# Then run `node built/app.js`, or open `index.html`.
set -eu
cd "$(dirname "$0")"

lambdac build pricing.lambda reports.lambda --out-dir built --exports plain
tsc --strict --noEmit --module nodenext --target es2022 app.mts
esbuild app.mts --bundle --log-level=warning --outfile=built/app.js
