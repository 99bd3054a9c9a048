"""Reads two families of OR-Library files: multi-dimensional knapsacks and capacitated warehouse location."""

import math
import re

from app.files.text import decode, invalid_file
from app.planning.core.faults import quoted
from app.planning.core.sheets import Raw

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class _Numbers:
    """Line breaks mean nothing in these files, so only the count of numbers can show that one is damaged."""

    def __init__(self, data: bytes) -> None:
        lines = enumerate(decode(data).rstrip("\x1a").splitlines(), 1)
        self._words = [(number, word) for number, line in lines for word in line.split()]
        self._taken = 0
        self.first_line = sum(line == self._words[0][0] for line, _ in self._words)

    def take(self, count: int, what: str) -> list[float]:
        words, self._taken = self._words[self._taken : self._taken + count], self._taken + count
        for line, word in words:
            if not _NUMBER.fullmatch(word) or not math.isfinite(float(word)):
                raise invalid_file(f"Line {line} should hold {what}, but {quoted(word)} is not a number.")
        if len(words) < count:
            raise invalid_file(f"The file ends before {what}.")
        return [int(value) if value.is_integer() else value for value in (float(word) for _, word in words)]

    def count(self, what: str) -> int:
        (value,) = self.take(1, what)
        if not isinstance(value, int) or value < 1:
            raise invalid_file(f"Line {self._words[self._taken - 1][0]} should hold {what}, a whole number from 1.")
        return value

    def expect_end(self) -> None:
        if self._taken < len(self._words):
            raise invalid_file(f"Line {self._words[self._taken][0]} holds more than the stated sizes call for.")


def read_knapsacks(data: bytes, name: str) -> list[Raw]:
    """Every problem of an `mknap1` or `mknapcb` file. A file of one problem may leave out their count."""
    numbers = _Numbers(data)
    count = 1 if numbers.first_line == 3 else numbers.count("the number of problems")
    plans = [_knapsack(numbers, name if count == 1 else f"{name} {k + 1}") for k in range(count)]
    numbers.expect_end()
    return plans


def _knapsack(numbers: _Numbers, name: str) -> Raw:
    items, rows = numbers.count("the number of items"), numbers.count("the number of constraints")
    (optimum,), values = numbers.take(1, "the optimum"), numbers.take(items, "the profits")
    weights = [numbers.take(items, f"the weights of constraint {j + 1}") for j in range(rows)]
    ids = [f"item-{i + 1}" for i in range(items)]
    return {
        "kind": "service_level",
        "name": name,
        **({"metadata": {"published_optimum": optimum}} if optimum else {}),
        "sense": "max",
        "variables": [{"id": item, "objective": value} for item, value in zip(ids, values, strict=True)],
        "constraints": [
            {"id": f"limit-{j + 1}", "terms": dict(zip(ids, weights[j], strict=True)), "at_most": limit}
            for j, limit in enumerate(numbers.take(rows, "the capacities"))
        ],
    }


def read_warehouses(data: bytes, name: str) -> Raw:
    """A `cap` file, with each customer served by one site. The published optima allow several, and may be lower."""
    numbers = _Numbers(data)
    site_count, customer_count = numbers.count("the number of sites"), numbers.count("the number of customers")
    sites = {f"site-{j + 1}": numbers.take(2, f"the capacity and cost of site {j + 1}") for j in range(site_count)}
    variables = [{"id": site, "objective": cost} for site, (_, cost) in sites.items()]
    loads: dict[str, Raw] = {site: {site: -capacity} for site, (capacity, _) in sites.items()}
    constraints: list[Raw] = []
    for customer in (f"customer-{i + 1}" for i in range(customer_count)):
        demand, *costs = numbers.take(1 + site_count, f"the demand and costs of {customer}")
        served = {site: f"{customer} at {site}" for site in sites}
        constraints.append({"id": customer, "terms": dict.fromkeys(served.values(), 1), "equals": 1})
        for (site, choice), cost in zip(served.items(), costs, strict=True):
            variables.append({"id": choice, "objective": cost})
            constraints.append({"id": f"{choice} needs it open", "terms": {choice: 1, site: -1}, "at_most": 0})
            loads[site][choice] = demand
    numbers.expect_end()
    constraints += [{"id": f"{site} capacity", "terms": terms, "at_most": 0} for site, terms in loads.items()]
    return {"kind": "service_level", "name": name, "sense": "min", "variables": variables, "constraints": constraints}
