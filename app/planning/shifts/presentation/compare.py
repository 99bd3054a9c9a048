"""What changed between two results. They may answer different revisions of a plan, so everything goes by name."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.shifts.evaluation.replay import head_counts
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import Shift


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = (head_counts(Shift(**s) for s in (r.solution or {}).get("shifts", ())) for r in (first, second))
    old, new = ShiftsReport.of(first), ShiftsReport.of(second)
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "worst_case": difference(*(r.worst_case.objective if r.worst_case else None for r in (first, second))),
        "hours": differences(old.hours, new.hours),
        "staff": difference(old.staff, new.staff),
        **{
            name: difference(*(getattr(report.service, name, None) for report in (old, new)))
            for name in ("service_level", "abandon_rate", "occupancy")
            if old.service or new.service
        },
        "coverage_rate": difference(old.coverage_rate, new.coverage_rate),
        "shifts": [
            {"type": key[0], "start_minute": key[1], **difference(before.get(key, 0), after.get(key, 0))}
            for key in sorted(before | after, key=lambda key: key[::-1])
            if before.get(key) != after.get(key)
        ],
    }
