"""What a hand-over is asked for, and what it gives."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, fault, quoted

Raw = dict[str, Any]

MOST_NAMES = 5


@dataclass(frozen=True)
class Request:
    to: str
    """The kind of the new plan."""
    first: str | None = None
    """From a production plan: the first period to carry, as its label or a date in it."""
    last: str | None = None
    resources: Sequence[str] = ()
    """To shifts: the resources that are people. Empty: all."""
    into: Raw | None = None
    """A valid plan of the new kind, whose additions are kept."""
    staff: Raw | None = None
    """To a roster: `employees`, and perhaps `contracts` and `fairness`."""
    link: Mapping[str, object] = field(default_factory=dict)
    """Where the source is stored, for the new plan's `metadata.source`."""


class Handed(NamedTuple):
    document: Raw
    warnings: list[Fault]


def refusal(code: str, message: str, *path: str | int) -> InvalidInput:
    return InvalidInput([fault(code, message, *path)])


def not_carried(message: str) -> Fault:
    return fault("not_carried", message)


def some(names: Iterable[object]) -> str:
    """The first few, for a message."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - MOST_NAMES:,} more" if distinct[MOST_NAMES:] else ""
    return ", ".join(map(quoted, distinct[:MOST_NAMES])) + more


def tidy(number: float) -> float:
    """To six decimals, and 3.0 as 3."""
    return int(rounded) if (rounded := round(float(number), 6)).is_integer() else rounded


def stated(**fields: Any) -> Raw:
    """The fields that have a value."""
    return {name: value for name, value in fields.items() if value not in (None, [], {})}


def named_after(source: Plan, what: str) -> str:
    """Along a chain, every plan keeps the name of the first."""
    name = re.sub(r"^(Machine schedule|Shifts): ", "", source.name or "")
    return f"{what}: {name}"[:500] if name else what
