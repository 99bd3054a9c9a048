"""The value of a plan against its service level: the same plan solved at several, within one job."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from app.planning.core.kind import PlanT, SolutionT
from app.planning.core.search import Search
from app.planning.probability.report import ServiceLevelPoint, StatedProbability


def time_for_own_level(search: Search[PlanT, SolutionT]) -> AbstractContextManager[None]:
    """Keeps half the time for the other levels, if the job has any."""
    return search.within(search.remaining / 2 if search.options.service_levels else search.remaining)


def sweep(
    search: Search[PlanT, SolutionT],
    solve: Callable[[Search[PlanT, SolutionT]], None],
    at_level: Callable[[PlanT, float], PlanT],
    lowest: float = 0.0,
) -> list[ServiceLevelPoint] | None:
    """A point for each of the job's `service_levels`, which share the time that is left. None if it has none.

    The highest comes first, since its plan is a valid start for the next.
    """
    asked = set(search.options.service_levels or ())
    levels = sorted((level for level in asked if level >= lowest), reverse=True)
    points: list[ServiceLevelPoint] = []
    higher = search.best
    for done, level in enumerate(levels):
        point, plan = search, at_level(search.plan, level)
        if plan != search.plan:
            if search.remaining <= 0:
                continue
            point = search.aside(plan, search.remaining / (len(levels) - done), search.options.gap)
        for known in filter(None, (higher, search.best)):
            point.offer(known.solution)
        if point is not search:
            solve(point)
        higher, result = point.best or higher, point.result()
        outcome = result.model_dump(include={"status", "objective", "bound", "gap", "solution"})
        chance = dict(StatedProbability.model_validate(result.report))
        points.insert(0, ServiceLevelPoint(service_level=level, **chance, **outcome))
    if len(levels) < len(asked):
        search.warn("levels_left_out", f"This kind takes no service level below {lowest:g}.", "service_levels")
    if len(points) < len(levels):
        message = f"There was no time for {len(levels) - len(points)} of the {len(levels)} service levels."
        search.warn("levels_left_out", message, "service_levels")
    return points if asked else None
