// The forms in which bundlers name the plug-in's modules.

/** The end of any path or URL of a shared module. It has the number of its compilation, and is on no disk. */
export const SHARED_PATH = /(?<=^|[\\/])lambdac-\d+[\\/]_shared[\\/][^\\/]+\.mjs$/;

/** Lets through all ids that may be the plug-in's. One that starts with NUL is another plug-in's. */
export const FILTER = { include: /\.lambda(\?|$)|[\\/]lambdac-\d+[\\/]_shared[\\/]/, exclude: /^\0/ };

/** With these, Vite itself makes a module of the file: its text, its URL or a class of workers. */
const VITE_QUERY = /[?&](raw|url|worker|sharedworker)(&|$)/;

/** An id without the query that leaves it the same module to compile. @param {string} id @returns {string} */
export function withoutQuery(id) {
  const [, path, query] = /^(.*?\.(?:lambda|mjs))(\?.*)$/s.exec(id) ?? [];
  return path === undefined || VITE_QUERY.test(query) ? id : path;
}

/**
 * Vite's server sends a file as it is, unless it knows the extension or the URL has `?import`. It adds that to
 * every import, but not to a worker's own file.
 * @param {string} url @returns {string}
 */
export function markWorkerFile(url) {
  return url.replace(/^([^?]*\.lambda\?)(?=(?:.*&)?worker_file&)/, "$1import&");
}
