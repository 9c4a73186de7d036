// Ties the page together. Whenever the program, the pane or an option changes, it asks the compiler
// for that pane, and writes all three into the address.

import { ask } from "./ask.js";
import { byId, element, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { fromFragment, toFragment } from "./link.js";
import { PANES } from "./panes.js";

/** @typedef {import("./link.js").State} State */
/**
 * @typedef {object} Problem
 * @property {"error" | "warning"} severity
 * @property {string} code
 * @property {string} message
 * @property {string[]} notes
 * @property {number} start
 * @property {number} end
 * @property {number} line
 * @property {number} column
 */
/** @typedef {{ diagnostics: Problem[], content: unknown[] | null, truncated: boolean }} Answer */

/** How long typing must pause, in milliseconds, before the compiler is asked. */
const PAUSE = 250;

const editor = new Editor(byId("source", HTMLTextAreaElement), byId("painted", HTMLElement), () => refresh(PAUSE));
const [output, options, status] = ["pane", "options", "status"].map((id) => byId(id, HTMLElement));
const switches = [...options.querySelectorAll("input")];
const tabs = PANES.map(({ title }) => element("button", "", [title]));

let pane = PANES[0];
let asking = new AbortController();

/** @returns {State} */
function state() {
  const chosen = switches.filter(({ checked, name }) => checked && pane.options.includes(name));
  return { source: editor.text, pane: pane.name, options: chosen.map(({ name }) => name) };
}

/** @param {State} wanted */
function restore(wanted) {
  editor.text = wanted.source;
  for (const input of switches) input.checked = wanted.options.includes(input.name);
  choose(Math.max(0, PANES.findIndex(({ name }) => name === wanted.pane)));
}

/** @param {number} chosen */
function choose(chosen) {
  pane = PANES[chosen];
  tabs.forEach((tab, index) => {
    tab.ariaSelected = String(index === chosen);
    tab.tabIndex = index === chosen ? 0 : -1;
  });
  for (const input of switches) input.closest("label")?.toggleAttribute("hidden", !pane.options.includes(input.name));
  options.hidden = pane.options.length === 0;
  output.setAttribute("aria-labelledby", tabs[chosen].id);
  refresh(0);
}

/** @param {number} delay */
function refresh(delay) {
  asking.abort();
  const { signal } = (asking = new AbortController());
  output.ariaBusy = "true";
  setTimeout(async () => {
    if (signal.aborted) return;
    history.replaceState(null, "", toFragment(state()));
    const answer = await answerTo(state(), signal);
    if (signal.aborted) return;
    if (typeof answer === "string") showTrouble(answer);
    else show(answer);
    output.ariaBusy = "false";
  }, delay);
}

/**
 * The compiler's answer, or why there is none.
 * @param {State} question
 * @param {AbortSignal} signal
 * @returns {Promise<Answer | string>}
 */
function answerTo({ source, pane, options }, signal) {
  return ask({ source, pane, ...Object.fromEntries(options.map((option) => [option, true])) }, signal);
}

/** @param {string} text */
function notice(text) {
  return element("p", "notice", prose(text));
}

/** @param {Answer} answer */
function show({ diagnostics, content, truncated }) {
  const error = diagnostics.find(({ severity }) => severity === "error");
  const drawn = content?.length ? pane.draw(content) : [];
  if (truncated) drawn.push(notice("The output stops here, at the playground's limit."));
  else if (error) drawn.push(notice(`Line ${error.line}: ${error.message}`));
  else if (drawn.length === 0) drawn.push(notice(pane.empty));
  output.replaceChildren(...drawn);
  for (const proof of output.querySelectorAll("figure")) fit(proof);
  showProblems(diagnostics);
}

/**
 * Shrinks a wide proof as far as stays legible, and scrolls to its conclusion in the middle.
 * @param {HTMLElement} proof
 */
function fit(proof) {
  if (proof.scrollWidth > proof.clientWidth) proof.style.zoom = String(Math.max(0.8, (0.98 * proof.clientWidth) / proof.scrollWidth));
  proof.scrollLeft = (proof.scrollWidth - proof.clientWidth) / 2;
}

/** @param {string} reason */
function showTrouble(reason) {
  output.replaceChildren(notice(reason));
  showProblems([]);
  status.className = "error";
  status.textContent = "No answer";
}

/** @param {Problem[]} problems */
function showProblems(problems) {
  editor.mark(problems.map(({ start, end, severity }) => ({ start, end, kind: severity })));
  byId("problems", HTMLElement).replaceChildren(...problems.map(listed));
  const counts = ["error", "warning"]
    .map((kind) => ({ kind, count: problems.filter(({ severity }) => severity === kind).length }))
    .filter(({ count }) => count > 0);
  status.className = counts[0]?.kind ?? "";
  status.textContent = counts.map(({ kind, count }) => `${count} ${kind}${count > 1 ? "s" : ""}`).join(", ") || "No problems";
}

/** @param {Problem} problem */
function listed({ severity, code, message, notes, start, end, line, column }) {
  const place = element("b", "", [`${line}:${column} ${code}`]);
  const button = element("button", "", [place, ...prose(message), ...notes.map((note) => element("small", "", prose(note)))]);
  button.addEventListener("click", () => editor.select(start, end));
  return element("li", severity, [button]);
}

function setUpTabs() {
  tabs.forEach((tab, index) => {
    Object.assign(tab, { id: `tab-${PANES[index].name}`, role: "tab" });
    tab.setAttribute("aria-controls", output.id);
    tab.addEventListener("click", () => choose(index));
    tab.addEventListener("keydown", (event) => {
      const target = { ArrowLeft: index - 1, ArrowRight: (index + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      event.preventDefault();
      tabs.at(target)?.focus();
      tabs.at(target)?.click();
    });
  });
  byId("tabs", HTMLElement).append(...tabs);
}

function setUpExamples() {
  const menu = byId("examples", HTMLSelectElement);
  menu.append(...EXAMPLES.map(({ title }) => new Option(title)));
  menu.addEventListener("change", () => {
    // Back then returns to the program that the example replaces.
    history.replaceState(null, "", toFragment(state()));
    history.pushState(null, "");
    restore(EXAMPLES[menu.selectedIndex - 1]);
  });
  for (const event of ["input", "popstate"]) {
    addEventListener(event, ({ target }) => target === menu || (menu.selectedIndex = 0));
  }
}

function setUpSharing() {
  const button = byId("share", HTMLButtonElement);
  const label = button.textContent;
  button.addEventListener("click", async () => {
    history.replaceState(null, "", toFragment(state()));
    const copied = navigator.clipboard.writeText(location.href);
    button.textContent = await copied.then(() => "Copied", () => "Copy the address");
    setTimeout(() => (button.textContent = label), 2000);
  });
}

function followAddress() {
  restore(fromFragment(location.hash) ?? EXAMPLES[0]);
}

setUpTabs();
setUpExamples();
setUpSharing();
byId("lambda", HTMLButtonElement).addEventListener("click", () => editor.insert("λ"));
options.addEventListener("change", () => refresh(0));
addEventListener("popstate", followAddress);
followAddress();
