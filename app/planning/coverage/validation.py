"""Faults that lie between the fields of a raw plan, and what a valid plan probably does not mean."""

from collections.abc import Iterator

from app.planning.core.faults import Fault, fault
from app.planning.core.raw import Path, Raw, by_id, entries
from app.planning.coverage.schema import CoveragePlan
from app.planning.probability.validation import (
    duplicates,
    names_of,
    number,
    pairing_faults,
    sample_count,
    worst_case_faults,
)

MOST_POINTS = 5_000
MOST_SAMPLES = 2_000_000


def size_faults(plan: Raw) -> Iterator[Fault]:
    points = entries(plan, "points")
    samples = sum(sample_count(point.get("volume")) for _, point in points)
    for count, most, what in ((len(points), MOST_POINTS, "points"), (samples, MOST_SAMPLES, "samples")):
        if count > most:
            yield fault("too_large", f"A plan has at most {most:,} {what}; this one has {count:,}.", "points")


def plan_faults(plan: Raw) -> Iterator[Fault]:
    yield from duplicates(plan, "points", "id")
    yield from duplicates(plan, "groups", "id")
    groups, laws = names_of("group", by_id(plan, "groups")), list[tuple[Path, Raw]]()
    for k, point in entries(plan, "points"):
        yield from groups.faults(point.get("group"), "points", k, "group")
        if isinstance(law := point.get("volume"), dict):
            laws.append((("points", k, "volume"), law))
            values = law["values"] if isinstance(law.get("values"), list) else []
            if any((number(value) or 0.0) < 0 for value in (law.get("low"), law.get("mean"), *values)):
                yield fault("out_of_range", "A volume cannot be negative.", "points", k, "volume")
    given = [field for field in ("probability", "budget") if plan.get(field) is not None]
    if len(given) == 2:
        yield fault("conflicting_fields", "Give a probability or a budget, not both.", "budget")
    elif laws and not given:
        yield fault("missing_field", "Uncertain volumes need a probability or a budget.", "probability")
    yield from worst_case_faults(laws, plan.get("budget"), plan.get("probability"))
    if plan.get("paired_samples") is True:
        yield from pairing_faults(laws)


def plan_warnings(plan: CoveragePlan) -> list[Fault]:
    costs = {group.id: group.cost for group in plan.groups}
    if any(point.cost or costs.get(point.group or "") for point in plan.points):
        return []
    return [fault("no_objective", "No point costs anything, so any valid choice is best.", "points")]
