"""Shorthands for the tests of shift planning."""

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.shifts.kind import SHIFTS


class RecordingSearch(Search):
    """Keeps the highest bound offered, since a search shows none above its best solution."""

    highest_bound = 0.0

    def offer_bound(self, bound, *source):
        self.highest_bound = max(self.highest_bound, bound)
        super().offer_bound(bound, *source)


def search_for(plan, **options):
    return RecordingSearch(SHIFTS, SHIFTS.parse_plan(plan), Options(**{"time_limit": 300, **options}))


def solve(plan, **options):
    return search_for(plan, **options).run()


def evaluate(plan, *shifts):
    return solve(plan, task="evaluate", solution={"shifts": list(shifts)})


def shift(start_minute, count=1, name="day"):
    return {"type": name, "start_minute": start_minute, "count": count}


def hourly(*demands, day=None, **fields):
    """A plan in hours, whose type "day" lasts three of them at 10 each unless `day` says otherwise."""
    types = [{"id": "day", "minutes": 180, "hourly_cost": 10} | (day or {})]
    scenarios = [{"demand": list(demand)} for demand in demands]
    return {"kind": "shifts", "period_minutes": 60, "shift_types": types, "scenarios": scenarios} | fields


def rest(earliest, latest, minutes=60, **fields):
    return {"minutes": minutes, "earliest_offset": earliest, "latest_offset": latest, **fields}


def found(faults):
    return [(fault.code, fault.path) for fault in faults]
