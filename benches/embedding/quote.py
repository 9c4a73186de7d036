"""quote.py ORDERS ROUNDS: the least seconds for one `quote`, in lambdac and then in Python."""

import json
import runpy
import sys
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import lambdac

WORKLOAD = Path(__file__).parents[1] / "workloads" / "orders"


def seconds_each(quote: Callable[[Any], object], orders: list[Any]) -> float:
    start = time.perf_counter()
    for order in orders:
        quote(order)
    return (time.perf_counter() - start) / len(orders)


def main() -> None:
    lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    orders = [json.loads(line, parse_float=Decimal) for line in lines]
    own, peer = lambdac.load(WORKLOAD / "rules.lambda").quote, runpy.run_path(str(WORKLOAD / "orders.py"))["quote"]
    for order in orders:
        invoice = own(order)
        assert (invoice and {**invoice, "until": str(invoice["until"])}) == peer(order), order
    rounds = [(seconds_each(own, orders), seconds_each(peer, orders)) for _ in range(int(sys.argv[2]))]
    print(*map(min, zip(*rounds, strict=True)))


if __name__ == "__main__":
    main()
