"""Says what is missing when the limits on staff leave no way to cover demand that must be covered."""

from collections.abc import Callable

from app.planning.shifts.evaluation.replay import Replay
from app.planning.shifts.evaluation.service import service_of
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import ShiftType
from app.planning.shifts.validation.plan_warnings import shortfalls

MOST_SECONDS = 10.0
"""The longest search for the shifts that lack the fewest people."""


def explain(job: ShiftsJob, find_shifts: Callable[[ShiftsJob], None]) -> None:
    """With free staff and a price on missing people, the best solution lacks only what the limits force it to."""
    search, plan = job.search, job.search.plan
    elastic = plan.model_copy(
        update={
            "shift_types": [_unpaid(shift) for shift in plan.shift_types],
            "part_time_types": [_unpaid(shift) for shift in plan.part_time_types],
            "uncovered_hourly_cost": 1.0,
            "risk": None,
        }
    )
    seconds = min(0.8 * search.remaining + 0.2, MOST_SECONDS)
    inner = ShiftsJob(search.aside(elastic, seconds, gap=0.01))
    find_shifts(inner)
    if inner.search.best is None:
        inner.try_shifts(inner.instance.lower[: inner.instance.regular])
    assert inner.search.best is not None
    solution = inner.search.best.solution
    assert solution.evidence is not None
    cause = f"the plan's {named_limits(job.instance)} cannot be kept with every period covered"
    replay = Replay(elastic, solution.shifts, solution.evidence)
    found = shortfalls(plan, replay.missing, "staff_limit", lambda _: cause)
    report = ShiftsReport(shortfalls=found, closest_shifts=solution.shifts)
    if plan.queue is not None:
        report.service = service_of(replay.scenarios, replay.at_work)
    search.prove_infeasible(report)


def named_limits(instance: Instance) -> str:
    """The fields that limit the plan's staff, as part of a sentence."""
    plan, limits = instance.plan, ["max_staff"] if instance.limits else []
    limits += [
        f for f in ("max_people_per_day", "max_paid_hours", "max_distinct_shifts") if getattr(plan, f) is not None
    ]
    limits += ["pinned_shifts"] if plan.pinned_shifts else []
    return " and ".join(filter(None, [", ".join(limits[:-1]), *limits[-1:]]))


def _unpaid(shift: ShiftType) -> ShiftType:
    overtime = [block.model_copy(update={"hourly_cost": 0.0}) for block in shift.overtime]
    return shift.model_copy(update={"hourly_cost": 0.0, "overtime": overtime})
