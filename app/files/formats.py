"""The formats in which plans are read."""

import json
from collections.abc import Callable
from typing import Any

from app.files.json_reader import read_json
from app.files.trigeiro import read_trigeiro
from app.planning.kinds import parse_plan


def _valid(plan: Any) -> dict[str, Any]:
    parse_plan(plan)
    return dict(plan)


READERS: dict[str, Callable[[bytes, str], dict[str, Any]]] = {
    "json": lambda data, _: read_json(data).parse(_valid),
    "trigeiro": lambda data, name: _valid(read_trigeiro(data, name)),
}
"""Each takes a file's bytes and name, and gives a valid raw plan or raises `InvalidInput`."""


def write_json(document: dict[str, Any]) -> bytes:
    return json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n"
