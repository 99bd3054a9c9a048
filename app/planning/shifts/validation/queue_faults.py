"""Faults between the queue and the arrivals."""

from collections.abc import Iterator
from typing import Any

from app.planning.core.faults import Fault, fault, path_of
from app.planning.core.raw import Path, Raw, entries, length_faults, listed, number, parsed, too_large, whole
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import MOST_DEMAND, Forecast, Queue

MOST_SERVICE_CELLS = 1_000_000
"""Scenarios times periods under `meet_service_level`, which holds a curve of service for each."""


def queue_faults(plan: Raw, demands: list[tuple[Path, list[Any]]], horizon: Horizon) -> Iterator[Fault]:
    own = {s: entry for s, entry in entries(plan, "scenarios") if entry.get("handling_seconds") is not None}
    if own and plan.get("queue") is None:
        yield fault("missing_field", f"The handling_seconds of scenarios[{min(own)}] need a queue.", "queue")
    for s, scenario in own.items():
        yield from length_faults(scenario, ["handling_seconds"], horizon.periods, "scenarios", s)
    if isinstance(raw := plan.get("queue"), dict):
        yield from length_faults(raw, ["handling_seconds", "shrinkage"], horizon.periods, "queue")
    if (queue := parsed(Queue, raw)) is None:
        return
    yield from _target_faults(plan, queue, horizon.periods)
    available = 1 - max(queue.shrinkage or [0] if isinstance(queue.shrinkage, list) else [queue.shrinkage])
    busiest, untimed = 0.0, set[Path]()
    for path, demand in demands:
        source = own.get(path[1]) if isinstance(path[1], int) else None
        times = queue.handling_seconds if source is None else source["handling_seconds"]
        if not isinstance(times, list):
            arrivals = (a for a in demand if type(a) in (int, float) and 0 <= a <= MOST_DEMAND)
            busiest = max(busiest, max(arrivals, default=0) * (number(times, most=86_400) or 0))
            continue
        for t, (given, time) in enumerate(zip(demand, times, strict=False)):
            count, seconds = number(given, most=MOST_DEMAND) or 0, number(time, most=86_400)
            busiest = max(busiest, count * (seconds or 0))
            place = (*(("queue",) if source is None else path[:-1]), "handling_seconds", t)
            if count and seconds == 0 and place not in untimed:
                untimed.add(place)
                yield fault("out_of_range", f"Give a time above 0, since {path_of(*path, t)} has arrivals.", *place)
    if busiest / (60 * horizon.period_minutes) / available > MOST_DEMAND:
        yield fault("too_large", f"The busiest period would need more than {MOST_DEMAND:,} people.", "queue")


def _target_faults(plan: Raw, queue: Queue, periods: int) -> Iterator[Fault]:
    if queue.min_period_service_level is not None and not queue.meet_service_level:
        message = "This needs meet_service_level. Without it, every period is staffed for service_level."
        yield fault("conflicting_fields", message, "queue", "min_period_service_level")
    if queue.meet_service_level:
        count = len(listed(plan, "scenarios"))
        if isinstance(forecast := plan.get("forecast"), dict):
            count = whole(forecast.get("count", Forecast.model_fields["count"].default)) or 0
        what = "With meet_service_level, scenarios times periods"
        yield from too_large((count * periods, MOST_SERVICE_CELLS, what, "queue"))
