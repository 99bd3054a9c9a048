"""Small plans for the tests, and random tiny ones with every rule."""

import datetime as dt
import random

from app.planning.core.search import Search
from app.planning.roster.kind import ROSTER

EARLY = {"id": "E", "starts_at": "06:00", "ends_at": "14:00"}
LATE = {"id": "L", "starts_at": "14:00", "ends_at": "22:00"}
NIGHT = {"id": "N", "starts_at": "22:00", "ends_at": "06:00", "tags": ["night"]}
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def date(start, day):
    return (dt.date.fromisoformat(start) + dt.timedelta(day)).isoformat()


def one_person(*rules, person=None, days=7, start="2027-01-04", people=0, **fields):
    """The person A, on three shifts that each want `people`."""
    return {
        "kind": "roster",
        "start": start,
        "days": days,
        "shifts": [EARLY, LATE, NIGHT],
        "cover": [{"shift": shift, "people": people} for shift in "ELN"],
        "employees": [{"id": "A", "rules": list(rules), **(person or {})}],
        **fields,
    }


def worked(raw, **rows):
    """A solution from rows such as A="EE.N", in which a dot is a day off."""
    return {
        "assignments": [
            {"employee": who, "date": date(raw["start"], day), "shift": shift}
            for who, row in rows.items()
            for day, shift in enumerate(row)
            if shift != "."
        ]
    }


def evaluated(raw, **rows):
    return ROSTER.evaluate(ROSTER.parse_plan(raw), ROSTER.parse_solution(worked(raw, **rows)))


def solved(raw, **options):
    return Search(
        ROSTER, ROSTER.parse_plan(raw), ROSTER.parse_options({"threads": 1, "time_limit": 600, **options})
    ).run()


def random_rule(rng):
    def limits(low, high, scale=1):
        least, most = sorted(rng.randint(low, high) * scale for _ in range(2))
        return rng.choice([{"min": least}, {"max": most}, {"max": most}, {"min": least, "max": most}])

    span = rng.choice([{}, {"per": "week"}, {"per": "window", "window_days": rng.randint(2, 9)}])
    some = rng.choice([{}, {}, {"shifts": ["night"]}, {"shifts": ["D"]}])
    rule = rng.choice(
        [
            {"rule": "paid_hours", **limits(1, 6, 6.5), **span, **some},
            {"rule": "shifts", **limits(0, 4), **span, **some},
            {"rule": "weekends", **limits(0, 1), **rng.choice([{}, {"per": "window", "window_days": 14}])},
            {"rule": "rest_hours", "min": rng.choice([11, 15, 16, 30, 50]), **some},
            {"rule": "rest_hours_after_run", "min": rng.choice([24, 40, 60]), **some},
            {"rule": "weekly_rest_hours", "min": rng.choice([20, 35, 47, 60, 90])},
            {"rule": "consecutive_days", **limits(1, 4), **some},
            {"rule": "consecutive_days_off", **limits(1, 3)},
            {"rule": "whole_weekends"},
        ]
    )
    return rule | rng.choice([{}, {"cost": rng.choice([1, 2.5, 30])}])


def random_plan(seed, people=2, days=5, rules=3):
    """Two shifts, around a change of the clocks."""
    rng = random.Random(seed)
    start = date(rng.choice(["2027-03-28", "2027-10-31"]), -rng.randint(0, 6))
    day = rng.choice([{"starts_at": "07:00", "ends_at": "15:00"}, {"starts_at": "05:00", "minutes": 700}])
    night = NIGHT | rng.choice([{}, {"paid_minutes": 443}, {"not_followed_by": ["D"]}, {"starts_at": "19:00"}])

    def some_date():
        return date(start, rng.randrange(days))

    def maybe(chance, **fields):
        return fields if rng.random() < chance else {}

    def person(k):
        absence = rng.choice([{"first_day": some_date()}, {"weekdays": rng.sample(WEEKDAYS, 2)}])
        past = [
            {"date": date(start, -n), "shift": rng.choice("DN")} for n in rng.sample(range(1, 8), rng.randint(1, 4))
        ]
        wishes = [
            {"date": some_date(), "work": rng.random() < 0.5, "weight": rng.randint(1, 9), **maybe(0.6, shift=shift)}
            for shift in ("D", "night", "N")
        ]
        return {
            "id": f"P{k}",
            "rules": [random_rule(rng) for _ in range(rules)],
            "wishes": wishes,
            **maybe(0.5, skills=["senior"]),
            **maybe(0.3, hourly_cost=0.5),
            **maybe(0.3, fte=0.5),
            **maybe(0.5, previous_shifts=past),
            **maybe(0.4, absences=[absence | maybe(0.3, shifts=["N"]) | maybe(0.5, paid_hours=7)]),
        }

    cover = [
        {"shift": shift, "date": date(start, n), "people": rng.randint(0, people), "under_cost": 40, "over_cost": 3}
        for shift in "DN"
        for n in range(days)
        if rng.random() < 0.95
    ]
    published = [{"employee": f"P{k}", "date": date(start, n), "shift": "D"} for k, n in ((0, 1), (people - 1, 3))]
    return {
        "kind": "roster",
        "start": start,
        "days": days,
        "timezone": "Europe/Paris",
        "shifts": [{"id": "D", **day}, night],
        "cover": [*cover, {"shift": "D", "skill": "senior", "date": some_date(), "people": 1, "under_cost": 55}],
        "employees": [person(k) for k in range(people)],
        **maybe(0.3, fairness={"nights": 2, "weekends": 3, "hours": 0.5}),
        **maybe(0.3, published_assignments=published, change_cost=4),
        **maybe(0.2, fixed_assignments=[{"employee": "P0", "date": some_date(), **maybe(0.5, shift="N")}]),
    }
