// Positions in a string count Unicode scalar values, and one of those can take a pair of UTF-16 code
// units. The pairs of the latest long strings are remembered, so that a loop over one is not quadratic.

/**
 * @typedef {object} Layout
 * @property {string} text
 * @property {number} length In characters.
 * @property {number[]} pairs The positions of the pairs in a string that `text` is part of.
 * @property {number} skipped How many characters of that string come before it.
 */

/** The latest is first. @type {Layout[]} */
export const $layouts = [];

/** @param {Layout} layout @returns {Layout} */
export function $remember(layout) {
  if (layout.text.length > 64 && $layouts.unshift(layout) > 16) $layouts.pop();
  return layout;
}

/** @param {string} text @returns {Layout} */
export function $layout(text) {
  const known = text.length > 64 ? $layouts.findIndex((layout) => layout.text === text) : -1;
  if (known >= 0) {
    // An equal string at another address takes long to compare, but only this once.
    $layouts[known].text = text;
    return known === 0 ? $layouts[0] : $remember($layouts.splice(known, 1)[0]);
  }
  const [pairs, first] = [/** @type {number[]} */ ([]), text.search(/[\uD800-\uDBFF]/)];
  for (let index = first < 0 ? text.length : first; index < text.length; index++) {
    if (text.charCodeAt(index) >> 10 === 0xd800 >> 10) pairs.push(index - pairs.length);
  }
  return $remember({ text, length: text.length - pairs.length, pairs, skipped: 0 });
}

/** @param {string} text @returns {number} */
export function $length(text) {
  return $layout(text).length;
}

/** How many of the ascending `pairs` are before `position`. @param {number[]} pairs @param {number} position @returns {number} */
export function $pairsBefore(pairs, position) {
  let [low, high] = [0, pairs.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (pairs[middle] < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {number | bigint} from @param {number | bigint} below @param {string} text @returns {string} */
export function $slice(from, below, text) {
  const { length, pairs, skipped } = $layout(text);
  const start = Math.min(Math.max(Number(from), 0), length);
  const end = Math.min(Math.max(Number(below), start), length);
  const outside = $pairsBefore(pairs, skipped);
  const part = text.slice(start + $pairsBefore(pairs, skipped + start) - outside, end + $pairsBefore(pairs, skipped + end) - outside);
  return $remember({ text: part, length: end - start, pairs, skipped: skipped + start }).text;
}

/** @param {string} part @param {string} text @returns {number} -1 if it does not occur. */
export function $indexOf(part, text) {
  const index = text.indexOf(part);
  let position = index;
  for (let unit = 0; unit < index; unit++) {
    if (text.charCodeAt(unit) >> 10 === 0xd800 >> 10) position--;
  }
  return position;
}
