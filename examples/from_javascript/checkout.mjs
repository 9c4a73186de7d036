// A Node program that uses a built module. In this folder:
//
//     lambdac build pricing.lambda -o pricing.mjs
//     node checkout.mjs

import { quote, total } from "./pricing.mjs";

const basket = [
  { name: "Notebook", price: 450, count: 3 },
  { name: "Ink", price: 725, count: 2 },
];

console.log("total:", total(basket));
console.log("by post:", quote({ tag: "Post", _0: 495 }, basket));
console.log("nothing:", quote({ tag: "Collect" }, []));

// Numbers stay exact: above 2^53 - 1 the result is a bigint.
console.log("a large order:", total([{ price: 10n ** 12n, count: 123_456 }]));

try {
  total([{ price: 4.5, count: 1 }]);
} catch (error) {
  console.log(String(error));
}
