import fc from "fast-check";

/** @param {number[]} xs @returns {number[]} */
const sort = (xs) => [...xs].sort((a, b) => a - b);

/** @param {number[]} xs @param {number[]} ys @returns {boolean} */
const equal = (xs, ys) => xs.length === ys.length && xs.every((x, index) => x === ys[index]);

const property = fc.property(fc.array(fc.integer()), (xs) => equal(sort(sort(xs)), sort(xs)));
fc.assert(property, { numRuns: Number(process.argv[2]), seed: 1 });
