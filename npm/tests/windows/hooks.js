// Module hooks that give the installed package the `node:path` and `node:fs` of this folder.

export function resolve(specifier, context, next) {
  const isReplaced = /^node:(path|fs)$/.test(specifier) && context.parentURL?.includes("/node_modules/lambdac/src/");
  return next(isReplaced ? new URL(`${specifier.slice("node:".length)}.js`, import.meta.url).href : specifier, context);
}
