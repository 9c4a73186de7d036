// Quotes orders with a rate lookup that takes a while, in a browser or under Node. `build.sh` makes it.

import { quote_with, type Invoice, type OrderInput, type Problem } from "./built/billing.mjs";
import orders from "./orders.jsonl";

const RATES = new Map([["DE", "19"], ["FI", "25.5"], ["FR", "20"], ["LU", "17"], ["NL", "21"]]);

/** The VAT of a country, in percent. A real page would `fetch` it. */
async function rateOf(country: string): Promise<string | undefined> {
  await new Promise((resolve) => setTimeout(resolve, 10));
  return RATES.get(country);
}

type Reply = { invoice: Invoice } | { problems: Problem[] };

async function quote(line: string): Promise<Reply> {
  try {
    // The module checks the order, so the page need not.
    const answer = await quote_with.async(rateOf, JSON.parse(line) as OrderInput);
    return answer.tag === "Ok" ? { invoice: answer._0 } : { problems: answer._0 };
  } catch (error) {
    if (error instanceof SyntaxError) return { problems: [{ message: "is not JSON", path: "" }] };
    if (error instanceof TypeError && "problems" in error) return { problems: error.problems as Problem[] };
    throw error;
  }
}

function show(reply: Reply): void {
  const text = JSON.stringify(reply);
  if (typeof document === "undefined") console.log(text);
  else document.querySelector("pre")?.append(`${text}\n`);
}

// The lookups overlap.
void Promise.all(orders.trim().split("\n").map(quote)).then((replies) => replies.forEach(show));
