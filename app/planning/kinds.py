"""The registry: the only file that lists the kinds."""

import functools
import importlib
from collections.abc import Iterator, Mapping
from typing import Any

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.core.kind import Kind

AnyKind = Kind[Any, Any]

_NAMES = (
    "lot_sizing",
    "robust_lot_sizing",
    "shop",
    "shifts",
    "roster",
    "service_level",
    "coverage",
    "hub_sizing",
)
"""The kind `name` is the constant `NAME` in `app/planning/name/kind.py`."""


class _Registry(Mapping[str, AnyKind]):
    """Imports a kind when it is first looked up, so that a process loads only the kinds that it meets."""

    def __getitem__(self, name: str) -> AnyKind:
        if name not in self:
            raise KeyError(name)
        kind: AnyKind = getattr(importlib.import_module(f"app.planning.{name}.kind"), name.upper())
        return kind

    def __contains__(self, name: object) -> bool:
        return name in _NAMES

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


KINDS: Mapping[str, AnyKind] = _Registry()


def kind_of(data: object) -> AnyKind:
    """The kind that a raw plan names."""
    if not isinstance(data, dict):
        raise InvalidInput([Fault(code="wrong_type", message="A plan is a JSON object.")])
    name, choices = data.get("kind"), ", ".join(KINDS)
    if isinstance(name, str) and name in KINDS:
        return KINDS[name]
    if name is None:
        fault = Fault(code="missing_field", message=f'The field "kind" is required: one of {choices}.', path="kind")
    else:
        message = f"Unknown kind {quoted(name)}: choose from {choices}.{suggestion(str(name), KINDS)}"
        fault = Fault(code="unknown_choice", message=message, path="kind")
    raise InvalidInput([fault])


def parse_plan(data: Any) -> tuple[AnyKind, Plan]:
    """Validate a raw plan of any kind, or raise `InvalidInput` with every fault."""
    kind = kind_of(data)
    return kind, kind.parse_plan(data)


@functools.cache
def all_examples() -> dict[str, dict[str, Any]]:
    return {name: plan for kind in KINDS.values() for name, plan in kind.examples().items()}


def example_plan(name: str) -> dict[str, Any]:
    if name not in (examples := all_examples()):
        message = f"There is no example {quoted(name)}: choose from {', '.join(examples)}.{suggestion(name, examples)}"
        raise InvalidInput([Fault(code="not_found", message=message)])
    return examples[name]
