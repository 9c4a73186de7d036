// An app with two checked entries, for Node or a browser. `build.sh` makes it.

import { quote, type LineInput, type Shipping } from "./built/pricing.mjs";
import { dearest, times_priced } from "./built/reports.mjs";

const basket: LineInput[] = [
  { name: "Notebook", cents: 450, count: 3 },
  { name: "Ink", cents: 725, count: 2, coupon: "HALF" },
];

function describe(shipping: Shipping, lines: LineInput[]): string {
  const answer = quote(shipping, lines);
  return answer.tag === "Ok" ? (answer._0 / 100).toFixed(2) : answer._0;
}

console.log(`by post: ${describe("Post", basket)}`);
console.log(`nothing: ${describe("Collect", [])}`);
console.log(`dearest: ${dearest(basket) ?? "none"}`);
console.log(`baskets priced: ${times_priced()}`);

try {
  describe("Post", [{ name: "Ink", cents: 7.25, count: 1 }]);
} catch (error) {
  console.log(String(error));
}
