// The search box. This is a classic script, since a browser loads no module from `file://`.

"use strict";

{
  /** @typedef {[prefix: string, name: string, address: string, type: string, summary: string]} Row */

  const MOST_SHOWN = 50;

  const rows = /** @type {Row[]} */ (Reflect.get(globalThis, "lambdacNames"));
  const box = /** @type {HTMLInputElement} */ (document.getElementById("search-box"));
  const results = /** @type {HTMLElement} */ (document.getElementById("search-results"));
  const body = /** @type {HTMLElement} */ (document.getElementById("page-body"));
  const [status, list] = results.children;

  /** How well a row answers `query`, where 0 is the best and -1 is not at all. @param {Row} row @param {string} query */
  const rank = ([prefix, name, , type, summary], query) => {
    const [own, whole, all] = [name, prefix + name, `${prefix}${name} ${type} ${summary}`].map((text) => text.toLowerCase());
    const words = query.toLowerCase();
    const hasEachWord = words.split(/\s+/).every((word) => all.includes(word));
    return [name === query, own === words || whole === words, own.startsWith(words), whole.includes(words), hasEachWord].indexOf(true);
  };

  /** @param {string} tag @param {(Node | string)[]} children */
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };

  /** @param {Row} row */
  const item = ([prefix, name, address, type, summary]) => {
    // A word joiner keeps a line from breaking inside an arrow.
    const signature = element("code", prefix, element("b", name), type && ` : ${type.replaceAll("->", "-\u2060>")}`);
    const link = element("a", signature, element("span", summary));
    link.setAttribute("href", address);
    return element("li", link);
  };

  const show = () => {
    const query = box.value.trim();
    const ranked = query ? rows.map((row) => ({ row, rank: rank(row, query) })) : [];
    const found = ranked.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank);
    list.replaceChildren(...found.slice(0, MOST_SHOWN).map(({ row }) => item(row)));
    const count = found.length > MOST_SHOWN ? `The first ${MOST_SHOWN} of ${found.length}` : found.length || "No";
    status.textContent = `${count} ${found.length === 1 ? "result" : "results"}`;
    [results.hidden, body.hidden] = [!query, Boolean(query)];
    if (query) scrollTo(0, 0);
  };

  const clear = () => {
    box.value = "";
    show();
  };

  box.hidden = false;
  box.addEventListener("input", show);
  // A result may be on this very page, which must then be visible again. The link is still in use, so it stays.
  list.addEventListener("click", () => {
    [box.value, results.hidden, body.hidden] = ["", true, false];
  });
  document.addEventListener("keydown", (event) => {
    const stops = [box, ...(results.hidden ? [] : list.querySelectorAll("a"))];
    const at = stops.findIndex((stop) => stop === document.activeElement);
    if (event.key === "/" && at !== 0 && !event.ctrlKey && !event.metaKey) box.focus();
    else if (event.key === "Escape" && at >= 0) clear();
    else if (event.key === "Enter" && at === 0) stops[1]?.click();
    else if (event.key === "ArrowDown" && at >= 0 && !results.hidden) stops[at + 1]?.focus();
    else if (event.key === "ArrowUp" && at > 0) stops[at - 1].focus();
    else return;
    event.preventDefault();
  });
}
