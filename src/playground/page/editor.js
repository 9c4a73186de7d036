// The editor is a plain text area, so selection, undo and screen readers work as they do anywhere.
// Its text is transparent; a copy underneath shows the colours and marks the problems.

import { element } from "./dom.js";
import { LAMBDA, stretches } from "./highlight.js";

/** @typedef {import("./highlight.js").Stretch} Stretch */

export class Editor {
  #area;
  #painted;

  /**
   * @param {HTMLTextAreaElement} area
   * @param {HTMLElement} painted
   * @param {() => void} onEdit
   */
  constructor(area, painted, onEdit) {
    this.#area = area;
    this.#painted = painted;
    area.addEventListener("beforeinput", (event) => this.#intercept(event));
    area.addEventListener("input", () => {
      this.mark([]);
      onEdit();
    });
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.mark([]);
  }

  /** @param {string} text */
  insert(text) {
    this.#area.focus();
    // Nothing else changes a text area in a way that can be undone.
    document.execCommand("insertText", false, text);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  select(start, end) {
    this.#area.setSelectionRange(start, end);
    this.#area.focus({ preventScroll: true });
    const line = this.text.slice(0, start).split("\n").length - 1;
    this.#painted.children[line]?.scrollIntoView({ block: "nearest" });
  }

  /**
   * Paints the text, with `marks` underlined.
   * @param {Stretch[]} marks
   */
  mark(marks) {
    const { text } = this;
    const [colours, underlines] = [stretches(text, LAMBDA), marks.map((mark) => visible(mark, text))].map((layer) => {
      const kinds = new Array(text.length).fill("");
      for (const { start, end, kind } of layer) kinds.fill(kind, start, end);
      return kinds;
    });
    const lines = document.createDocumentFragment();
    let start = 0;
    for (const line of text.split("\n")) {
      lines.append(paintLine(line, (index) => `${colours[start + index]} ${underlines[start + index]}`.trim()));
      start += line.length + 1;
    }
    this.#painted.replaceChildren(lines);
  }

  /**
   * A backslash becomes λ, except in a string or a comment, and a new line keeps its indentation.
   * @param {InputEvent} event
   */
  #intercept(event) {
    const before = this.text.slice(0, this.#area.selectionStart);
    const indentation = before.slice(before.lastIndexOf("\n") + 1).match(/^ +/)?.[0];
    if (event.inputType === "insertText" && event.data === "\\" && takesCode(before)) {
      event.preventDefault();
      this.insert("λ");
    } else if (event.inputType === "insertLineBreak" && indentation) {
      event.preventDefault();
      this.insert(`\n${indentation}`);
    }
  }
}

/**
 * Whether `text` ends outside any string or comment.
 * @param {string} text
 */
function takesCode(text) {
  return stretches(`${text} λ`, LAMBDA).at(-1)?.kind === "keyword";
}

/**
 * A mark of no width, as for something missing, moves to the character before it.
 * @param {Stretch} mark
 * @param {string} text
 */
function visible(mark, text) {
  if (mark.start < mark.end) return mark;
  const before = text.slice(0, mark.start).trimEnd();
  const width = [...before.slice(-2)].at(-1)?.length ?? 0;
  return { ...mark, start: before.length - width, end: Math.max(before.length, 1) };
}

/**
 * @param {string} line
 * @param {(index: number) => string} classAt
 */
function paintLine(line, classAt) {
  const nodes = [];
  for (let start = 0, end = 0; start < line.length; start = end) {
    const className = classAt(start);
    while (end < line.length && classAt(end) === className) end++;
    const text = line.slice(start, end);
    nodes.push(className ? element("span", className, [text]) : text);
  }
  return element("div", "", nodes);
}
