// The program and the pane, in the fragment of the page's address. A browser sends that to no server.

/** @typedef {{ source: string, pane: string, options: string[] }} State */

/** @param {State} state */
export function toFragment({ source, pane, options }) {
  return `#${new URLSearchParams([["pane", pane], ...options.map((option) => ["with", option]), ["code", source]])}`;
}

/**
 * @param {string} fragment
 * @returns {State | undefined}
 */
export function fromFragment(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  const source = fields.get("code");
  return source === null ? undefined : { source, pane: fields.get("pane") ?? "", options: fields.getAll("with") };
}
