// An array is one of JavaScript's, with a mark that tells it from a tuple. A dictionary is the tree of
// `dict.lambda`: a node's parts are a digest, its entry, its size and its two sides. A set holds a dictionary.

/** @param {unknown[] & { $isArray?: true }} elements @returns {unknown[]} */
export function $asArray(elements) {
  elements.$isArray = true;
  return elements;
}

/** @param {number | bigint} capacity @returns {unknown[]} */
export function $allocate(capacity) {
  if (capacity >= 2 ** 32) throw new RangeError(`out of memory: an array cannot have ${capacity} elements`);
  // An engine would give every array of one literal the same kind of element, and so box floats.
  return $asArray([].slice());
}

/** @param {number} count @param {unknown} element @returns {unknown[]} */
export function $filled(count, element) {
  // To change an array of numbers into one of objects is slow, so those have a literal of their own.
  const array = count > 0 && count <= 64 && typeof element === "object" ? $asArray([element]) : $allocate(count);
  // Growing would copy it again and again. But V8 is slow to fill a short array, and makes a hash table of a longer one.
  if (count > 64 && count <= 2 ** 25) Object.assign(array, { length: count }).fill(element);
  while (array.length < count) array.push(element);
  return array;
}

/** @param {any} index @param {unknown[]} array @param {string} place @returns {number} */
export function $index(index, { length }, place) {
  if (index >= 0 && index < length) return index;
  // Writing out a huge number can take minutes.
  const isHuge = typeof index === "bigint" && (index < 0n ? -index : index) >> 256n > 0n;
  const name = !isHuge ? index : index < 0n ? "-2^256 or less" : "2^256 or more";
  throw new Error(`${place}: index ${name} is out of range for an array of length ${length}`);
}

/** @param {any} index @param {unknown[]} array @param {string} place @returns {unknown} */
export function $element(index, array, place) {
  return array[$index(index, array, place)];
}

// A walk through a tree, in the order of its keys.
export class $Entries {
  /** @param {any} tree */
  constructor(tree) {
    this.$ = "dict.Entries";
    /** @type {any[]} */
    this.path = [];
    this.descend(tree);
  }

  /** @param {any} tree */
  descend(tree) {
    for (; tree.$ === "dict.Node"; tree = tree._3) this.path.push(tree);
  }

  next() {
    const node = this.path.pop();
    if (node !== undefined) this.descend(node._4);
    return node?._1;
  }
}

/** @param {any} value @returns {boolean} */
export function $isDict(value) {
  return value.$ === "dict.Node" || value.$ === "dict.Empty" || value.$ === "dict.Entries";
}

/** The pairs of key and value of a dictionary, or the elements of a set. @param {any} value @returns {any[]} */
export function $contents(value) {
  const isSet = value.$ === "set.Set";
  const entries = new $Entries(isSet ? value._0 : value);
  const contents = [];
  for (let entry; (entry = entries.next()) !== undefined; ) contents.push(isSet ? entry[0] : entry);
  return contents;
}

/** Leaves the next entries of two dictionaries to be compared, and then the rest. @param {any[]} pending @param {any} a @param {any} b */
export function $pairEntries(pending, a, b) {
  if (!(a instanceof $Entries)) [a, b] = [new $Entries(a), new $Entries(b)];
  // A node that is next in both walks is equal to itself, and so is its right side.
  while (a.path.length > 0 && a.path.at(-1) === b.path.at(-1)) [a, b].forEach(({ path }) => path.pop());
  const [x, y] = [a.next(), b.next()];
  if (x && y) pending.push(a, b, x, y);
  else pending.push(x !== undefined, y !== undefined);
}
