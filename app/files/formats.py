"""The formats in which plans are read and written."""

import json
from collections.abc import Callable
from typing import Any

from app.files.json_reader import read_json
from app.files.or_library import OR_LIBRARY_READERS
from app.files.plan_files import plan_workbook, plan_zip
from app.files.shop_formats import SHOP_READERS
from app.files.trigeiro import read_trigeiro
from app.planning.kinds import parse_plan

BENCHMARK_READERS: dict[str, Callable[[bytes, str], dict[str, Any]]] = {
    "trigeiro": read_trigeiro,
    **SHOP_READERS,
    **OR_LIBRARY_READERS,
}
"""Each takes a file's bytes and name, and gives a raw plan or raises `InvalidInput`."""

SOURCES = ("auto", "json", "sheets", *BENCHMARK_READERS)


def read_document(data: bytes, name: str, source: str) -> dict[str, Any]:
    """A valid raw plan from JSON or from a benchmark's format."""
    if source in BENCHMARK_READERS:
        return _valid(BENCHMARK_READERS[source](data, name))
    return read_json(data).parse(_valid)


def _valid(plan: Any) -> dict[str, Any]:
    parse_plan(plan)
    return dict(plan)


def write_json(document: dict[str, Any]) -> bytes:
    return json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n"


PLAN_WRITERS: dict[str, Callable[[dict[str, Any]], bytes]] = {
    "json": write_json,
    "xlsx": plan_workbook,
    "zip": plan_zip,
}
