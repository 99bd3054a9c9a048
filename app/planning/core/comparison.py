"""What changed between two results, as people read it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import ConfigDict, with_config

from app.planning.core.documents import Plan
from app.planning.core.result import Result, difference
from app.planning.core.views import Table, Tone, Value

PlanT = TypeVar("PlanT", bound=Plan)

_SHARES = ("_rate", "probability", "service_level", "occupancy")


@dataclass(frozen=True)
class Solved(Generic[PlanT]):
    """A plan, and a result of it that has a solution and a report."""

    plan: PlanT
    result: Result


@dataclass(frozen=True)
class Difference:
    """One figure of both results."""

    name: str
    """What it measures."""
    before: Value
    """In the first result."""
    after: Value
    """In the second."""
    change: float | None = None
    """The second less the first. Null where that would mean nothing."""
    share: bool = False
    """All three are fractions, shown as percentages."""
    tone: Tone | None = None
    """`good` or `bad`, where the change is one or the other."""


@with_config(ConfigDict(use_attribute_docstrings=True))
@dataclass(frozen=True)
class Comparison:
    """Two results side by side. Its titles and rows may change between releases."""

    figures: Sequence[Difference]
    """The most important first."""
    tables: Sequence[Table]
    """What differs, the most urgent first. Each has rows."""
    notes: Sequence[str] = ()
    """What was left out of the comparison, and why."""


def figure(name: str, before: float | None, after: float | None, better: int = 0, *, share: bool = False) -> Difference:
    """`better` is 1 if more is better, -1 if less is, and 0 if neither."""
    change = difference(before, after)["change"]
    tone: Tone | None = None if not (change and better) else "good" if change * better > 0 else "bad"
    return Difference(name, before, after, change, share, tone)


def cost_figures(first: Result, second: Result, name: str = "Cost", better: int = -1) -> list[Difference]:
    """The objective, then its parts and the worst case where they say more than it does."""
    found = [figure(name, first.objective, second.objective, better)]
    parts = [part for part in first.costs | second.costs if first.costs.get(part) or second.costs.get(part)]
    for part in parts if len(parts) > 1 else ():
        sides = (None if each.objective is None else each.costs.get(part, 0.0) for each in (first, second))
        found.append(figure(f"{name}: {part.replace('_', ' ')}", next(sides), next(sides)))
    before, after = (each.worst_case.objective if each.worst_case else None for each in (first, second))
    if (before, after) not in ((None, None), (first.objective, second.objective)):
        found.append(figure("Worst case", before, after, better))
    return found


def unlike_costs(first: Result, second: Result, name: str = "Cost") -> Difference:
    """Of plans for different stretches of time, between which a change would mislead."""
    return Difference(f"{name}, each over its own horizon", first.objective, second.objective)


def by_shape(changes: Mapping[str, Any], costs: Sequence[Difference]) -> Comparison:
    """Lays out the answer of any `Kind.compare`: a difference is a figure, and a list is a table."""
    rest = {name: part for name, part in changes.items() if name not in ("objective", "costs", "worst_case")}
    parts = list(_parts(rest, ""))
    figures = [each for each in parts if isinstance(each, Difference)]
    return Comparison([*costs, *figures], [each for each in parts if isinstance(each, Table)])


def _parts(changes: Mapping[str, Any], prefix: str) -> Iterator[Difference | Table]:
    for name, part in changes.items():
        title = (prefix + name.replace("_", " ")).capitalize()
        if isinstance(part, list):
            yield from [_table(title, part)] if part else []
        elif not isinstance(part, dict):
            yield Difference(title, None, part)
        elif "change" not in part:
            yield from _parts(part, f"{title}: ")
        elif part["before"] or part["after"]:
            yield figure(title, part["before"], part["after"], share=name.endswith(_SHARES))


def _table(title: str, entries: Sequence[Any]) -> Table:
    rows = [each if isinstance(each, dict) else {"id": each} for each in entries]
    names = list(dict.fromkeys(name for row in rows for name in row))
    columns = [name.replace("_", " ").capitalize() for name in names]
    return Table(title, columns, [[_flat(row.get(name)) for name in names] for row in rows])


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_flat(each)}" for name, each in value.items())
    return ", ".join(str(_flat(each)) for each in value) if isinstance(value, list) else value
