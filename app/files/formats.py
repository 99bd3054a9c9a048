"""The formats in which plans are read and written."""

import json
from collections.abc import Callable
from typing import Any

from app.files.json_reader import read_json
from app.files.nrp import read_nrp
from app.files.or_library import read_knapsacks, read_warehouses
from app.files.shop_formats import SHOP_READERS
from app.files.text import invalid_file
from app.files.trigeiro import read_trigeiro
from app.planning.core.sheets import Raw
from app.planning.kinds import parse_plan

BENCHMARK_READERS: dict[str, Callable[[bytes, str], Raw | list[Raw]]] = {
    "trigeiro": read_trigeiro,
    **SHOP_READERS,
    "mknap": read_knapsacks,
    "cap": read_warehouses,
    "nrp": read_nrp,
}
"""Each takes a file's bytes and name, and gives a raw plan or a list of them, or raises `InvalidInput`."""

SOURCES = ("auto", "json", "sheets", *BENCHMARK_READERS)


def read_document(data: bytes, name: str, source: str, problem: int | None = None) -> Raw:
    """A valid raw plan from JSON or from a benchmark's format. `problem` picks one of several, counting from 1."""
    if source not in BENCHMARK_READERS:
        return read_json(data).parse(_valid)
    found = BENCHMARK_READERS[source](data, name)
    return _valid(_chosen(found if isinstance(found, list) else [found], problem))


def _chosen(plans: list[Raw], problem: int | None) -> Raw:
    if len(plans) == 1:
        if problem not in (None, 1):
            raise invalid_file("The file holds one problem. Leave out --problem.")
        return plans[0]
    if problem is None or not 1 <= problem <= len(plans):
        raise invalid_file(f"The file holds {len(plans)} problems. Choose one with --problem, from 1 to {len(plans)}.")
    return plans[problem - 1]


def _valid(plan: Any) -> Raw:
    parse_plan(plan)
    return dict(plan)


def write_json(document: Raw) -> bytes:
    return json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n"
