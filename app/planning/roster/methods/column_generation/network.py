"""Builds the pricing problems of a plan, and of a part of it in which other people and days stay as they are."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from app.planning.roster.arrays.instance import Instance
from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.timetable import Floats, Ints
from app.planning.roster.arrays.totals import Total, never_worked
from app.planning.roster.methods.column_generation.layers import Layers
from app.planning.roster.methods.column_generation.records import RESOURCE, UNLIMITED, Network, Small
from app.planning.roster.methods.column_generation.resources import fix_other_days

FINEST_UNIT = 24
"""The table counts paid time in units of at least this share of the longest shift, and rounds if it has to."""
FIRST_STEP = 0.1
"""Of a multiplier, as a share of the scale of the prices."""

Measure = tuple[str, frozenset[int]]


def network_of(instance: Instance, should_stop: Callable[[], bool]) -> Network:
    layers, people, shift = Layers(instance.times, should_stop), instance.people, instance.places.shift
    graphs = [layers.of(person) for person in people]
    first_row = np.array([[layer.first_row for layer in own] for own, _ in graphs], np.int32)
    nodes = np.array([[*(layer.nodes for layer in own), len(ends)] for own, ends in graphs], np.int32)
    end_cost = np.full((len(people), max(1, nodes.max())), np.inf)
    for row, (_, ends) in zip(end_cost, graphs, strict=True):
        row[: len(ends)] = ends
    successor, arc_cost = np.array(layers.successors, np.int32), np.array(layers.costs, np.float64)
    cost = np.empty((len(people), instance.days, len(shift)))
    for own, person in zip(cost, people, strict=True):
        own[:] = person.shift_costs(instance.times, instance.change_cost)[:, shift]
        own[~person.allowed | np.isin(shift, never_worked(person))] = np.inf
    resources = _Resources(instance)
    counts = [resources.add(person, (cost[person.index] < np.inf).any(axis=0)) for person in people]
    tables = [instance.measures.table(*measure)[: instance.days] for measure in resources.measures]
    return Network(
        cost,
        shift,
        first_row,
        nodes,
        successor,
        arc_cost,
        np.array(layers.after_saturday, np.bool_),
        _twins(first_row, nodes, successor, arc_cost),
        np.zeros(len(people), np.int32),
        end_cost,
        np.cumsum([0, *counts]),
        np.array(resources.records, RESOURCE),
        np.array(resources.hinges, np.float64).reshape(-1, 2),
        np.array(tables, np.int32).reshape(-1, instance.days, successor.shape[1]),
    )


def _twins(first_row: Small, nodes: Small, successor: Small, arc_cost: Floats) -> Small:
    """For each shift, the first with the same arcs in all of a person's layers. The day off is its own."""
    twins, known = np.zeros((len(nodes), successor.shape[1]), np.int32), dict[tuple[int, ...], list[int]]()
    for own, firsts, counts in zip(twins, first_row.tolist(), nodes.tolist(), strict=True):
        sizes = dict(zip(firsts, counts, strict=False))
        if (key := tuple(sorted(sizes))) not in known:
            rows, first = np.concatenate([np.arange(k, k + sizes[k]) for k in key]), dict[bytes, int]()
            arcs = (successor[rows, s].tobytes() + arc_cost[rows, s].tobytes() for s in range(1, len(own)))
            known[key] = [0, *(first.setdefault(each, s) for s, each in enumerate(arcs, 1))]
        own[:] = known[key]
    return twins


class _Resources:
    """Gathers the limits on one measure and one span of days into one resource."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.measures: dict[Measure, int] = {}
        self.records: list[tuple[float, ...]] = []
        self.hinges: list[tuple[float, float]] = []

    def add(self, person: Person, duties: np.ndarray) -> int:
        """Add the resources of a person who can have these duties on some day. Returns how many there are."""
        instance, before = self._instance, len(self.records)
        shifts = np.unique(instance.places.shift[duties])
        families: dict[tuple[Measure, str], dict[tuple[int, int], list[Total]]] = {}
        for total in instance.totals[person.index]:
            family = families.setdefault(((total.rule.name, total.rule.shifts), total.rule.per), {})
            family.setdefault((total.first, total.after), []).append(total)
        ranks = {key: _rank(key[0][0], [t for span in spans.values() for t in span]) for key, spans in families.items()}
        for number, (measure, per) in enumerate(sorted(families, key=lambda key: ranks[key])):
            amounts = np.unique(instance.measures.table(*measure)[: instance.days, shifts])
            amounts = amounts[amounts > 0]
            fields = {"family": -1 if per == "window" else number, "rank": ranks[measure, per][0], "step": FIRST_STEP}
            fields |= {"peak": amounts.max(initial=0), "is_weekends": measure[0] == "weekends"} | _unit(amounts)
            for totals in families[measure, per].values():
                if amounts.size or any(total.excess(0) for total in totals):
                    fields |= {"measure": self.measures.setdefault(measure, len(self.measures))} | self._limits(totals)
                    self.records.append(tuple(fields.get(name, 0) for name in RESOURCE.names or ()))
        return len(self.records) - before

    def _limits(self, totals: list[Total]) -> dict[str, float]:
        """Each is stated for what is worked in the span, without what it is given."""
        least, most, first_hinge = 0, UNLIMITED, len(self.hinges)
        for total in totals:
            limit = total.limit - total.given
            if total.rule.cost is not None:
                self.hinges.append((limit, total.rule.cost if total.rule.is_max else -total.rule.cost))
            elif total.rule.is_max:
                most = min(most, limit)
            else:
                least = max(least, limit)
        span = {"first": totals[0].first, "after": totals[0].after, "least": least, "most": most}
        return {**span, "first_hinge": first_hinge, "after_hinge": len(self.hinges)}


def _rank(name: str, totals: list[Total]) -> tuple[int, bool, bool]:
    """Multipliers do worst on a hard minimum, and then on paid time and weekends, which bind in most rosters."""
    hard_minimum = any(total.rule.cost is None and not total.rule.is_max for total in totals)
    all_work = any(not total.rule.named and total.rule.cost is None for total in totals)
    return 0 if hard_minimum or all_work else 1, not hard_minimum, name != "paid_hours"


def _unit(amounts: Ints) -> dict[str, float]:
    """The common divisor of the amounts if that is coarse enough, and otherwise the unit that distorts them least."""

    def ratios(unit: float) -> Floats:
        return np.asarray(amounts / np.maximum(1, np.floor(amounts / unit + 0.5)))

    def candidates() -> Iterator[tuple[float, float]]:
        for parts in range(1, FINEST_UNIT + 1):
            own = ratios(amounts.max() / parts)
            yield own.max() / own.min() + 0.002 * parts, amounts.max() / parts

    unit = float(math.gcd(*amounts.tolist()) or 1)
    if amounts.max(initial=0) > FINEST_UNIT * unit:
        unit = min(candidates())[1]
    own = ratios(unit) if amounts.size else np.ones(1)
    return {"unit": unit, "least_ratio": own.min(), "most_ratio": own.max()}


def part_of(whole: Network, roster: Small, people: Ints, first: int, after: int) -> Network:
    """These people from day `first` to before `after`, neither of which may be a Sunday within the horizon.

    Its costs differ from those of the whole by a constant for each person.
    """
    counts = np.diff(whole.first_resource)[people]
    owners = np.repeat(np.arange(len(people)), counts)
    starts = np.cumsum([0, *counts])
    part = whole._replace(
        cost=np.ascontiguousarray(whole.cost[people, first:after]),
        first_row=np.ascontiguousarray(whole.first_row[people, first:after]),
        nodes=np.ascontiguousarray(whole.nodes[people, first : after + 1]),
        twin=whole.twin[people],
        start=whole.start[people],
        end_cost=whole.end_cost[people],
        first_resource=starts,
        resources=whole.resources[np.arange(starts[-1]) + (whole.first_resource[people] - starts[:-1])[owners]],
        amounts=np.ascontiguousarray(whole.amounts[:, first:after]),
    )
    fix_other_days(whole, roster, people, first, part, np.zeros(counts.max(), np.int64))
    kept = (part.resources["first"] < after) & (part.resources["after"] > first)
    resources = part.resources[kept]
    for field in ("first", "after"):
        resources[field] = (resources[field] - first).clip(0, after - first)
    resources["step"] = FIRST_STEP
    counts = np.bincount(owners[kept], minlength=len(people))
    return part._replace(resources=resources, first_resource=np.cumsum([0, *counts]))
