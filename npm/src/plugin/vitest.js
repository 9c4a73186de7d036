// Vitest takes a module to depend on its own file and its imports. A compiled one depends on sources that it never imports.

/**
 * The part of Vitest's context that is used here.
 * @typedef {object} Context
 * @property {{ config: { related?: string[] } }} vitest
 * @property {(key: (module: { id: string }) => false | undefined) => void} [defineCacheKeyGenerator]
 * @property {Context["defineCacheKeyGenerator"]} [experimental_defineCacheKeyGenerator] Its name in Vitest 4.
 */

/**
 * Keeps the plug-in's modules out of the cache on disk, whose key has only a module's own file.
 * @param {Context} context @param {(id: string) => boolean} isOurs
 */
export function bypassCache(context, isOurs) {
  const define = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
  define?.(({ id }) => (isOurs(id) ? false : undefined));
}

/**
 * For `--changed` and `related`: counts an entry as changed if one of its sources is. Vitest 4 loads all that the
 * tests import before it reads this list. Vitest 5 follows the watched files instead.
 * @param {Context} context @param {string} entry @param {string[]} sources
 */
export function relate({ vitest: { config } }, entry, sources) {
  if (sources.some((source) => config.related?.includes(source)) && !config.related?.includes(entry)) config.related?.push(entry);
}
