"""Warnings that depend on the solution: where it is valid only because of something that the plan leaves unsaid."""

import itertools
from collections.abc import Iterator

from app.planning.core.faults import Fault, path_of
from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import SLACK, Placed, run_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.evaluation.report.obstacles import amount, time_of
from app.planning.lot_sizing.wording import named, thinned


def warnings_of(outcome: Outcome, clock: Clock) -> list[Fault]:
    return thinned([*_hidden_changeovers(outcome), *_parents_before_components(outcome, clock), *_drained(outcome)])


def _hidden_changeovers(outcome: Outcome) -> Iterator[Fault]:
    """The idle time of the earlier period, and of those without runs in between, is there for the changeover."""
    for ((m, t), load), ((same, later), following) in itertools.pairwise(outcome.loads.items()):
        line, before, after = outcome.lines[m], load.runs[-1].item, following.runs[0].item
        if m != same or line.given.carry_over is not None or before is after:
            continue
        needed = line.changeover_time(before.given, after.given)
        idle = max(line.capacity[t] - load.used, 0.0) + sum(line.capacity[t + 1 : later])
        if needed > idle + SLACK:
            message = (
                f"Line {named(line.id)} ends period {named(outcome.labels[t])} with {named(before.id)} and starts "
                f"{named(outcome.labels[later])} with {named(after.id)}. That changeover takes "
                f"{time_of(outcome, needed)} and is not planned, and the line is idle for {time_of(outcome, idle)} in "
                "between. Set carry_over to true to plan it, or to false if the line is cleaned outside its capacity."
            )
            yield Fault(code="changeover_between_periods", message=message, path=path_of("lines", m, "carry_over"))


def _parents_before_components(outcome: Outcome, clock: Clock) -> Iterator[Fault]:
    """A run takes its components as it starts, and they are there when their run ends.

    In the longer periods at the end of a horizon, a component's lead time no longer reaches the next period. Those
    periods are planned again before they are released, so they are passed over.
    """
    if not outcome.needed:
        return
    lengths, positions = outcome.arrays.timeline.lengths, {name: i for i, name in enumerate(outcome.items)}
    for t in range(outcome.count):
        takes, gives = _flows(outcome, clock, t)
        for name in takes.keys() & gives.keys():
            item, stock = outcome.items[name], outcome.stocks[name]
            if item.usable_from[t] > t or (item.usable_from[0] > 0 and lengths and lengths[t] > lengths[0]):
                continue
            there = stock.closing[t] + stock.waste[t] + stock.served[t] + stock.used[t] - outcome.made[name][t]
            on_clock = all(at is not None for _, at, _, _ in (*takes[name], *gives[name]))
            flows = [(at if on_clock else time, units, run) for time, at, units, run in (*gives[name], *takes[name])]
            for _, units, run in sorted(flows, key=lambda flow: flow[0] or 0.0):
                if (there := there + units) < -SLACK:
                    message = (
                        f"In period {named(outcome.labels[t])}, the run of {named(run.item.id)} starts before the run "
                        f"of its component {named(name)} ends. Give {named(name)} a lead_time, or put the runs of the "
                        "period in order with a shop schedule."
                    )
                    yield Fault(
                        code="parent_before_component",
                        message=message,
                        path=path_of("items", positions[name], "lead_time"),
                    )
                    break


Flows = dict[str, list[tuple[float, float | None, float, Placed]]]
"""By component: the working time into the period, the moment on any calendar, the change in stock, and the run."""


def _flows(outcome: Outcome, clock: Clock, t: int) -> tuple[Flows, Flows]:
    takes: Flows = {}
    gives: Flows = {}
    for m, line in enumerate(outcome.lines):
        if load := outcome.loads.get((m, t)):
            shift = clock.shift(m, t)
            for run, (start, end) in zip(load.runs, run_times(line, load), strict=True):
                starts_at, ends_at = shift.interval(start, end) if shift else (None, None)
                gives.setdefault(run.item.id, []).append((round(end, 6), ends_at, run.quantity, run))
                for name, each in run.item.components.items():
                    takes.setdefault(name, []).append((round(start, 6), starts_at, -each * run.quantity, run))
    return takes, gives


def _drained(outcome: Outcome) -> Iterator[Fault]:
    if outcome.plan.keep_closing_stock:
        return
    stocks: list[tuple[ItemArrays | MaterialArrays, Balance]] = [
        *zip(outcome.items.values(), outcome.stocks.values(), strict=True),
        *zip(outcome.arrays.materials.values(), outcome.materials.values(), strict=True),
    ]
    drained = [(of, stock) for of, stock in stocks if _is_drained(of.target, stock)]
    if drained:
        of, stock = max(drained, key=lambda each: each[0].target[-1] - each[1].closing[-1])
        others = {0: "", 1: ", and 1 other is under its own"}.get(len(drained) - 1)
        others = f", and {len(drained) - 1:,} others are under theirs" if others is None else others
        message = (
            f"The plan drains its stock at the end: {named(of.id)} closes with {amount(stock.closing[-1], of.given)} "
            f"against a target of {amount(of.target[-1], of.given)}{others}. Nothing pays for making that good after "
            "the horizon. Set keep_closing_stock to charge for it."
        )
        yield Fault(code="stock_drained", message=message, path="keep_closing_stock")


def _is_drained(target: list[float], stock: Balance) -> bool:
    """It ends further under its target than it once was."""
    if (last := target[-1] - stock.closing[-1]) <= SLACK:
        return False
    held = zip([target[0], *target], [stock.opening, *stock.closing], strict=True)
    return any(wanted > 0 and wanted - units < last - SLACK for wanted, units in held)
