"""The billing rules, from Python: `pip install ./python && python examples/billing/invoices.py`."""

import json
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import lambdac

FOLDER = Path(__file__).parent


def with_cents(amount: Fraction) -> str:
    return f"{Decimal(amount.numerator) / amount.denominator:.2f}"


def main() -> None:
    rules = lambdac.load(FOLDER / "billing.lambda", max_steps=1_000_000)
    rates = json.loads((FOLDER / "rates.json").read_text(encoding="utf-8"), parse_float=Decimal)
    print("id,until,net,vat,gross")
    for number, line in enumerate((FOLDER / "orders.jsonl").read_text(encoding="utf-8").splitlines(), 1):
        try:
            outcome = rules.quote_with(rates.get, json.loads(line, parse_float=Decimal))
        except (json.JSONDecodeError, TypeError) as error:
            print(f"line {number}: {error}", file=sys.stderr)
            continue
        if outcome["tag"] == "Err":
            print(f"line {number}: {outcome['_0']}", file=sys.stderr)
            continue
        invoice = outcome["_0"]
        amounts = [with_cents(invoice[name]) for name in ("net", "vat", "gross")]
        print(invoice["id"], invoice["until"], *amounts, sep=",")


if __name__ == "__main__":
    main()
