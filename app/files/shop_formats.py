"""Reads the instance files of the shop scheduling literature: flexible job shops, job shops and flow shops."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from app.files.text import decode, invalid_file
from app.planning.core.faults import InvalidInput, quoted
from app.planning.core.sheets import Raw

Route = list[list[tuple[int, float]]]
"""A job's operations, each as its pairs of machine and duration."""

_NUMBER = re.compile(r"[+-]?[0-9]{1,15}(\.[0-9]{0,20})?")


class _Row(NamedTuple):
    line: int
    words: list[str]

    def invalid(self, cause: str) -> InvalidInput:
        return invalid_file(f"Line {self.line} {cause}.")

    def number(self, k: int, what: str) -> float:
        if k >= len(self.words):
            raise self.invalid(f"ends before {what}")
        if not _NUMBER.fullmatch(word := self.words[k]) or float(word) < 0:
            raise self.invalid(f"should hold {what}, but {quoted(word)} is not a number from 0 up")
        return int(value) if (value := float(word)).is_integer() else value

    def whole(self, k: int, what: str, least: int = 1) -> int:
        if not isinstance(value := self.number(k, what), int) or value < least:
            raise self.invalid(f"should hold {what}, but {value} is not a whole number from {least} up")
        return value

    def expect(self, count: int, what: str) -> None:
        """A table with shifted cells still looks like one, so each line must be as wide as expected."""
        if len(self.words) != count:
            raise self.invalid(f"should hold {what}: {count} numbers, not {len(self.words)}")


def _rows(data: bytes) -> list[_Row]:
    """Without comments and empty lines."""
    lines = enumerate(decode(data).replace("\x1a", "").splitlines(), start=1)
    return [_Row(number, words) for number, line in lines if (words := line.partition("#")[0].split())]


def _read(rows: Sequence[_Row]) -> tuple[int, int, _Row, list[_Row]]:
    """The numbers of jobs and machines, their line, and those after it. Lines of text are passed over."""
    rows = [row for row in rows if not re.match(r"[^\W\d]|[-+=*]{2}", row.words[0])]
    if not rows:
        raise invalid_file("The file ends before the numbers of jobs and machines.")
    jobs, machines = rows[0].whole(0, "the number of jobs"), rows[0].whole(1, "the number of machines")
    from app.planning.shop.validation.plan_faults import MOST_MACHINES  # only now is the kind needed

    if machines > MOST_MACHINES:
        raise rows[0].invalid(f"gives {machines:,} machines; the most is {MOST_MACHINES:,}")
    return jobs, machines, rows[0], rows[1:]


def _expect_rows(header: _Row, rows: Sequence[_Row], count: int, what: str) -> None:
    if len(rows) < count:
        raise header.invalid(f"calls for {count} lines of {what}, but the file has {len(rows)}")
    if len(rows) > count:
        rule = "A file holds one instance, or several of Taillard's that each start with the same line of text"
        raise rows[count].invalid(f"is more than line {header.line} calls for. {rule}")


def read_fjsp(data: bytes, name: str) -> Raw:
    """A line for each job: its number of operations and, for each, a count and as many pairs of machine and time."""
    jobs, machines, header, rows = _read(_rows(data))
    _expect_rows(header, rows, jobs, "jobs")
    routes = []
    for row in rows:
        route, k = [], 1
        for position in range(1, row.whole(0, "the number of operations") + 1):
            count = row.whole(k, f"the number of machines that can do operation {position}")
            route.append([_pair(row, k + 1 + 2 * choice, position) for choice in range(count)])
            k += 1 + 2 * count
        row.expect(k, f"a job of {len(route)} operations")
        routes.append(route)
    return _plan(name, machines, routes, rows)


def read_jsp(data: bytes, name: str) -> Raw:
    """A line for each job, with a pair of machine and time for each operation."""
    jobs, machines, header, rows = _read(_rows(data))
    _expect_rows(header, rows, jobs, "jobs")
    for row in rows:
        row.expect(2 * machines, f"a machine and a time for each of {machines} operations")
    routes = [[[_pair(row, 2 * k, k + 1)] for k in range(machines)] for row in rows]
    return _plan(name, machines, routes, rows)


def read_taillard(data: bytes, name: str) -> list[Raw]:
    """Every shop of a file. Where there are several, each starts with the same line of text."""
    rows = _rows(data)
    starts = [k for k, row in enumerate(rows) if k and row.words == rows[0].words and row.words[0][0].isalpha()]
    shops = [rows[start:end] for start, end in pairwise([0, *starts, len(rows)])]
    return [_taillard(shop, f"{name} {k}" if starts else name) for k, shop in enumerate(shops, start=1)]


def _taillard(lines: Sequence[_Row], name: str) -> Raw:
    """A flow shop, with a line of times for each machine; or a job shop, with the jobs' times and then their routes."""
    jobs, machines, header, rows = _read(lines)
    if len(rows) >= 2 * jobs and all(len(row.words) == machines for row in rows[: 2 * jobs]):
        _expect_rows(header, rows, 2 * jobs, "times and routes")
        routes = [
            [[(route.whole(k, "a machine", least=0), times.number(k, "a time"))] for k in range(machines)]
            for times, route in zip(rows[:jobs], rows[jobs:], strict=True)
        ]
        return _plan(name, machines, routes, rows[jobs:])
    for m, row in enumerate(rows[:machines], start=1):
        row.expect(jobs, f"the time of each job on machine {m}")
    _expect_rows(header, rows, machines, "times, one for each machine")
    routes = [[[(m, row.number(j, f"the time of job {j + 1}"))] for m, row in enumerate(rows)] for j in range(jobs)]
    return _plan(name, machines, routes, [header] * jobs) | {"permutation": True}


def _pair(row: _Row, k: int, position: int) -> tuple[int, float]:
    what = f"of operation {position}"
    return row.whole(k, f"a machine {what}", least=0), row.number(k + 1, f"a time {what}")


def _plan(name: str, machines: int, routes: Sequence[Route], rows: Sequence[_Row]) -> Raw:
    """The machines are M1, M2, ... however the file counts. If it uses neither end, both counts give the same shop."""
    used = [{machine for operation in route for machine, _ in operation} for route in routes]
    first = min(1, *map(min, used))
    for row, numbers in zip(rows, used, strict=True):
        if stray := sorted(number for number in numbers if not first <= number < first + machines):
            raise row.invalid(f"names machine {stray[0]}, but the machines go from {first} to {first + machines - 1}")

    def operation(pairs: list[tuple[int, float]]) -> Raw:
        return {"options": [{"machine": f"M{machine - first + 1}", "duration": time} for machine, time in pairs]}

    return {
        "kind": "shop",
        "name": name,
        "machines": [{"id": f"M{m + 1}"} for m in range(machines)],
        "jobs": [{"id": f"J{j + 1}", "operations": list(map(operation, route))} for j, route in enumerate(routes)],
    }


SHOP_READERS: dict[str, Callable[[bytes, str], Raw | list[Raw]]] = {
    "fjsp": read_fjsp,
    "jsp": read_jsp,
    "taillard": read_taillard,
}
