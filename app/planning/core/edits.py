"""What the kinds share in carrying out a what-if."""

from collections.abc import Sequence
from typing import Any

from app.planning.core.documents import per_period
from app.planning.core.faults import Fault, InvalidInput, quoted
from app.planning.core.views import Edit


def unknown_edit(edit: Edit) -> InvalidInput:
    message = f"There is no {quoted(edit.what)} to change at {quoted(list(edit.at))}."
    return InvalidInput([Fault(code="unknown_change", message=message)])


def refusal(message: str) -> InvalidInput:
    """For an edit that names what exists, but cannot be made."""
    return InvalidInput([Fault(code="impossible_change", message=message)])


def position(edit: Edit, name: str, names: Sequence[str]) -> int:
    """Where one of the edit's names is among those that the plan has."""
    if name not in names:
        raise unknown_edit(edit)
    return names.index(name)


def set_period(owner: dict[str, Any], field: str, t: int, count: int, value: float) -> None:
    """Set one period of a per-period field, which may be one number or absent."""
    owner[field] = per_period(owner.get(field, 0), count)
    owner[field][t] = value


def raw_labels(plan: dict[str, Any]) -> list[str]:
    """The period labels of a valid raw plan, in which they may be numbers."""
    periods = plan["periods"]
    return [raw_label(p) for p in (periods if isinstance(periods, list) else range(1, int(periods) + 1))]


def raw_label(label: str | float) -> str:
    return label if isinstance(label, str) else str(int(label))
