"""What changed between two results. They may answer different revisions of a plan, so everything goes by name."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.roster.report import RosterReport


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = (
        {(each["date"], each["employee"]): each["shift"] for each in (result.solution or {}).get("assignments", ())}
        for result in (first, second)
    )
    old, new = RosterReport.of(first), RosterReport.of(second)
    hours = differences(*({person.employee: person.hours for person in each.people} for each in (old, new)))
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "places_unfilled": difference(old.places_unfilled, new.places_unfilled),
        "wishes_refused": difference(len(old.wishes_refused), len(new.wishes_refused)),
        "hours": {employee: each for employee, each in hours.items() if each["change"] != 0},
        "assignments": [
            {"employee": key[1], "date": key[0], "before": before.get(key), "after": after.get(key)}
            for key in sorted(before | after)
            if before.get(key) != after.get(key)
        ],
    }
