"""The service that the people at work give, by the queue formula. Each period is taken as a steady queue."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from app.planning.core.faults import Fault, fault, quoted
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import Calls, Scenarios, meets_service_level
from app.planning.shifts.erlang import Performance, agents_among, performance
from app.planning.shifts.report import PeriodService, ScenarioService, Service
from app.planning.shifts.schema import ShiftsPlan

SERVICE_SLACK = 1e-10
"""A service level this far below its target is round-off."""

POOR = 0.5
"""A period or a scenario is poorly served below this share of the target."""


def performance_of(calls: Calls, at_work: Floats) -> Performance:
    """By scenario and period. The formula is worked out once for each different load and number of agents."""
    traffic, agents = calls.traffic, agents_among(at_work, calls.shrinkage).astype(np.int64)
    base = min(int(agents.max()), 2**31) + 1
    used, position = np.unique(traffic.position * base + np.minimum(agents, base - 1), return_inverse=True)
    pair, staffed = np.divmod(used, base)
    found = performance(staffed.astype(np.float64), traffic.load[pair], traffic.handling[pair], calls.queue)
    return Performance(*(shares[position].reshape(agents.shape) for shares in found))


def service_of(scenarios: Scenarios, at_work: Floats) -> Service:
    calls, probability = scenarios.calls, scenarios.probability
    assert calls is not None
    shares, agents = performance_of(calls, at_work), agents_among(at_work, calls.shrinkage)
    busy = np.minimum(calls.traffic.load[calls.traffic.position] * (1 - shares.abandoned), agents)
    ratios = {
        "service_level": (calls.arrivals * shares.in_time, calls.arrivals),
        "abandon_rate": (calls.arrivals * shares.abandoned, calls.arrivals),
        "occupancy": (busy, agents),
    }
    overall, by_scenario, by_period = {}, {}, {}
    for name, (part, whole) in ratios.items():
        empty = float(name == "service_level")
        overall[name] = float(_ratio(probability @ part.sum(axis=1), probability @ whole.sum(axis=1), empty))
        by_scenario[name] = _ratio(part.sum(axis=1), whole.sum(axis=1), empty).round(6)
        means = _ratio(probability @ part, probability @ whole, math.nan).round(6).tolist()
        by_period[name] = [None if math.isnan(mean) else mean for mean in means]
    s = int(by_scenario["service_level"].argmin())
    return Service(
        **{name: round(figure, 9) for name, figure in overall.items()},
        formula="erlang_c" if calls.queue.patience_seconds is None else "erlang_a",
        target=calls.queue.service_level,
        target_met=overall["service_level"] >= calls.queue.service_level - SERVICE_SLACK,
        worst_scenario=ScenarioService(
            index=s, name=scenarios.names[s], **{name: float(figures[s]) for name, figures in by_scenario.items()}
        ),
        by_period=PeriodService(arrivals=(probability @ calls.arrivals).round(6).tolist(), **by_period),
        scenario_service_levels=by_scenario["service_level"].tolist(),
    )


def _ratio(part: Floats, whole: Floats, empty: float) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.full(np.shape(part), empty), where=whole > 0))


def percent(share: float) -> str:
    """Rounded down, so that a missed target never reads as if it were met."""
    return f"{math.floor(share * 1e4 + 1e-5) / 100:g}%"


def shortfall_in_words(service: Service) -> str:
    return (
        f"{percent(service.service_level)} of arrivals are answered in time; the target is {100 * service.target:g}%."
    )


def service_warnings(plan: ShiftsPlan, service: Service, periods: Sequence[str]) -> Iterator[Fault]:
    """A missed target, or a met one that hides periods or scenarios in which callers are hardly served."""
    if not service.target_met:
        if not meets_service_level(plan):  # with it, this is a broken rule
            advice = " Set queue.meet_service_level to plan for the target." if plan.uncovered_hourly_cost else ""
            yield fault("service_level_missed", shortfall_in_words(service) + advice, "queue", "service_level")
        return
    poor, worst, found = POOR * service.target, service.worst_scenario, []
    levels = [(level, t) for t, level in enumerate(service.by_period.service_level) if level is not None]
    if low := [(level, t) for level, t in levels if level < poor]:
        level, t = min(low)
        found.append(f"{len(low):,} of {len(periods):,} periods (at {periods[t]}, {percent(level)})")
    if count := sum(level < poor for level in service.scenario_service_levels):
        lowest = f"in {quoted(worst.name)}, {percent(worst.service_level)}"
        found.append(f"{count:,} of {len(service.scenario_service_levels):,} scenarios ({lowest})")
    if found:
        message = f"The target is met overall, but service is below {percent(poor)} in {' and in '.join(found)}."
        advice = " Set or raise queue.min_period_service_level to prevent that." if meets_service_level(plan) else ""
        yield fault("uneven_service", message + advice, "queue", "service_level")
