// In a module that measures, slices or compares strings, each of more than 256 code units is a rope.
//
// An engine joins strings in constant time, but copies the whole of a joined string when any of it is
// read, and cannot count its characters without reading it. A rope is a tree of short or flat strings,
// which knows its count of characters. Joining adds a node, and the tree is balanced when it is first read.

import { $compareStrings, $count, $hasPairs } from "./strings.js";

/**
 * @typedef {object} Rope
 * @property {true} $isRope
 * @property {string} text All of it. Only that of a leaf is read in part.
 * @property {number} length In code units.
 * @property {number} size In characters. A leaf that has surrogate pairs is short.
 * @property {number} height 0 for a leaf, and -1 until it is balanced.
 * @property {any} left
 * @property {any} right
 * @property {(other: Text) => number} compare For the helpers that compare any value, which know no more of ropes.
 * @property {() => string} toString
 */

/** @typedef {string | Rope} Text */

/** @param {string} text @param {number} size @param {Rope} [left] @param {Rope} [right] @returns {Rope} */
export function $ropeNode(text, size, height = 0, left, right) {
  return { $isRope: true, text, length: text.length, size, height, left, right, compare: $compareRope, toString: $ropeText };
}

/** @this {Rope} @returns {string} */
export function $ropeText() {
  return this.text;
}

/** It reads ever longer stretches, and so at most twice as far as it must. @this {Rope} @param {Text} other @returns {number} */
export function $compareRope(other) {
  for (let start = 0, end = 16; start < this.length; start = end, end *= 2) {
    const [own, theirs] = [String($units(this, start, end)), String($units(other, start, end))];
    if (own !== theirs) return $compareStrings(own, theirs);
  }
  return this.length - other.length;
}

/** The part between two positions in code units. @param {Text} text @param {number} start @param {number} end @returns {Text} */
export function $units(text, start, end) {
  if (typeof text === "string") return text.slice(start, end);
  let rope = text.height < 0 ? $balanced(text) : text;
  // A short part is mostly within one leaf, and then needs no new node.
  while (rope.height > 0) {
    const middle = rope.left.length;
    if (end <= middle) {
      rope = rope.left;
    } else if (start >= middle) {
      rope = rope.right;
      start -= middle;
      end -= middle;
    } else break;
  }
  if (rope.height === 0 && end - start <= 256) return rope.text.slice(start, end);
  const part = $cut(rope, start, end);
  return part.length > 256 ? part : part.text;
}

/** @param {Rope} left @param {Rope} right @param {number} height @returns {Rope} */
export function $fork(left, right, height = Math.max(left.height, right.height) + 1) {
  return $ropeNode(left.text + right.text, left.size + right.size, height, left, right);
}

/** Joins two balanced ropes as AVL trees are joined. @param {Rope} a @param {Rope} b @returns {Rope} */
export function $graft(a, b) {
  if (a.height > b.height + 1) {
    const right = $graft(a.right, b);
    if (right.height <= a.left.height + 1) return $fork(a.left, right);
    if (right.left.height <= right.right.height) return $fork($fork(a.left, right.left), right.right);
    return $fork($fork(a.left, right.left.left), $fork(right.left.right, right.right));
  }
  if (b.height > a.height + 1) {
    const left = $graft(a, b.left);
    if (left.height <= b.right.height + 1) return $fork(left, b.right);
    if (left.right.height <= left.left.height) return $fork(left.left, $fork(left.right, b.right));
    return $fork($fork(left.left, left.right.left), $fork(left.right.right, b.right));
  }
  return $fork(a, b);
}

/** Balances each node in place, so that none is balanced twice. @param {Rope} root @returns {Rope} */
export function $balanced(root) {
  const path = [];
  for (let rope = root; root.height < 0; ) {
    if (rope.left.height < 0 || rope.right.height < 0) {
      path.push(rope);
      rope = rope.left.height < 0 ? rope.left : rope.right;
    } else {
      ({ left: rope.left, right: rope.right, height: rope.height } = $graft(rope.left, rope.right));
      rope = path.pop() ?? root;
    }
  }
  return root;
}

/** @param {Rope} rope It is balanced. @param {number} start @param {number} end @returns {Rope} */
export function $cut(rope, start, end) {
  if (start <= 0 && end >= rope.length) return rope;
  if (rope.height === 0) {
    const part = rope.text.slice(Math.max(start, 0), end);
    return $ropeNode(part, rope.size < rope.length ? $count(part) : part.length);
  }
  const middle = rope.left.length;
  if (end <= middle) return $cut(rope.left, start, end);
  if (start >= middle) return $cut(rope.right, start - middle, end - middle);
  return $graft($cut(rope.left, start, middle), $cut(rope.right, 0, end - middle));
}

/** @param {Text} text @returns {Rope} */
export function $rope(text) {
  if (typeof text !== "string") return text;
  if (text.length <= 256) return $ropeNode(text, $count(text));
  if (!$hasPairs(text)) return $ropeNode(text, text.length);
  const half = text.length >> 1;
  const middle = text.charCodeAt(half) >> 10 === 0xdc00 >> 10 ? half + 1 : half;
  return $graft($rope(text.slice(0, middle)), $rope(text.slice(middle)));
}

/** A string that the engine has made, in the form that its length calls for. @param {Text} text @returns {Text} */
export function $text(text) {
  return text.length > 256 ? $rope(text) : text;
}

/** @param {Text} a @param {Text} b @returns {Text} */
export function $concat(a, b) {
  if (a.length + b.length <= 256) return /** @type {string} */ (a) + b;
  if (a.length === 0 || b.length === 0) return $text(a.length === 0 ? b : a);
  const [left, right] = [$rope(a), $rope(b)];
  /** @param {Rope} first @param {Rope} second */
  const merged = (first, second) => $ropeNode(first.text + second.text, first.size + second.size);
  // A short piece goes into the leaf beside it, or a string that grows would have a node for each.
  if (left.right?.length + right.length <= 256) return $fork(left.left, merged(left.right, right), -1);
  if (left.length + right.left?.length <= 256) return $fork(merged(left, right.left), right.right, -1);
  return $fork(left, right, -1);
}

/** @param {Text} a @param {Text} b @returns {boolean} */
export function $sameText(a, b) {
  return a === b || (typeof a !== "string" && a.length === b.length && a.compare(b) === 0);
}
