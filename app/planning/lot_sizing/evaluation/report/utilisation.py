"""How busy the lines and resources are: in total, and for a resource also at its busiest moment."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from app.planning.lot_sizing.arrays import Capacity
from app.planning.lot_sizing.evaluation.loads import SLACK, run_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.evaluation.report.grids import rounded
from app.planning.lot_sizing.schema import Resource
from app.planning.lot_sizing.schema.report import DECIMALS, ResourceGrid, TotalLoad

FULL = 0.98
"""A period counts as full from this share of its capacity."""


def total_loads(outcome: Outcome) -> list[TotalLoad]:
    """The busiest first. One that works without any capacity is busier than all others."""
    loads = [_total("line", line, line.given.name, outcome.line_time[m]) for m, line in enumerate(outcome.lines)]
    loads += [
        _total("resource", outcome.arrays.resources[each.id], each.name, outcome.resources[each.id])
        for each in outcome.plan.resources
    ]
    return sorted(loads, key=lambda each: (each.load is None and each.used > 0, each.load or 0.0), reverse=True)


def _total(sort: Literal["line", "resource"], given: Capacity, name: str | None, used: list[float]) -> TotalLoad:
    periods = list(zip(used, given.capacity, strict=True))
    capacity = round(sum(given.capacity), DECIMALS)
    return TotalLoad(
        type=sort,
        id=given.id,
        name=name,
        capacity=capacity,
        used=round(sum(used), DECIMALS),
        overtime=round(sum(max(time - planned, 0.0) for time, planned in periods), DECIMALS),
        load=round(sum(used) / capacity, DECIMALS) if capacity else None,
        full_periods=sum(time > 0 and time >= FULL * planned for time, planned in periods),
    )


def resource_grid(outcome: Outcome, clock: Clock, resource: Resource) -> ResourceGrid:
    capacity, used = outcome.arrays.resources[resource.id].capacity, outcome.resources[resource.id]
    peaks = [_peak(outcome, clock, resource.id, t) for t in range(outcome.count)]
    counts = outcome.arrays.timeline.series(1.0 if resource.count is None else resource.count)
    return ResourceGrid(
        id=resource.id,
        capacity=rounded(capacity),
        used=rounded(used),
        overtime=rounded([max(time - planned, 0.0) for time, planned in zip(used, capacity, strict=True)]),
        idle=rounded([max(planned - time, 0.0) for time, planned in zip(used, capacity, strict=True)]),
        count=None if resource.calendar is None else list(counts),
        peak=rounded([peak for peak, _ in peaks]),
        peak_at=[at for _, at in peaks],
    )


def _peak(outcome: Outcome, clock: Clock, resource: str, t: int) -> tuple[float, str | None]:
    """The most that the period's runs hold at once, and the first moment of that.

    Unless all the lines concerned have a calendar, they are taken to start together and to work without a break.
    """
    lines = [
        m for m in range(len(outcome.lines)) if (load := outcome.loads.get((m, t))) and load.resources.get(resource)
    ]
    shifts = {m: shift for m in lines if (shift := clock.shift(m, t))}
    on_clock = len(shifts) == len(lines)
    steps: dict[float, float] = defaultdict(float)
    for m in lines:
        for start, end, count in _holds(outcome, resource, m, t):
            for first, last in shifts[m].pieces(start, end) if on_clock else [(start, end)]:
                steps[round(first, 3)] += count
                steps[round(last, 3)] -= count
    moments = sorted(steps)
    held = [round(total, DECIMALS) for total in itertools.accumulate(steps[moment] for moment in moments)]
    peak = max(held, default=0.0)
    return peak, clock.text(moments[held.index(peak)]) if on_clock and peak > 0 else None


def _holds(outcome: Outcome, resource: str, m: int, t: int) -> Iterator[tuple[float, float, float]]:
    """The start of each run's changeover, the run's end, and how many of the resource it holds."""
    line, load = outcome.lines[m], outcome.loads[m, t]
    for run, changeover, (start, end) in zip(load.runs, load.changeovers, run_times(line, load), strict=True):
        if end - start + changeover > SLACK:
            yield start - changeover, end, line.uses(run.product).get(resource, 0.0)
