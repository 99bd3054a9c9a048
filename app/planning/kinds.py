"""The registry: the only file that lists the kinds."""

import functools
from typing import Any

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.core.kind import Kind
from app.planning.coverage.kind import COVERAGE
from app.planning.hub_sizing.kind import HUB_SIZING
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.robust_lot_sizing.kind import ROBUST_LOT_SIZING
from app.planning.service_level.kind import SERVICE_LEVEL
from app.planning.shifts.kind import SHIFTS
from app.planning.shop.kind import SHOP

AnyKind = Kind[Any, Any]

_ALL: tuple[AnyKind, ...] = (
    LOT_SIZING,
    ROBUST_LOT_SIZING,
    SHOP,
    SHIFTS,
    SERVICE_LEVEL,
    COVERAGE,
    HUB_SIZING,
)
KINDS: dict[str, AnyKind] = {kind.name: kind for kind in _ALL}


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
