"""Made-up wards that use every kind of rule, which the published instances do not."""

import random
from typing import Any

from app.planning.core.calendars import WEEKDAYS, date_of, ordinal

START = ordinal("2027-03-15")
SHIFTS: list[dict[str, Any]] = [
    {"id": "early", "starts_at": "06:00", "ends_at": "14:00", "paid_minutes": 450},
    {"id": "late", "starts_at": "13:45", "ends_at": "22:00", "paid_minutes": 465},
    {"id": "long", "starts_at": "07:00", "ends_at": "19:30", "paid_minutes": 690},
    {"id": "night", "starts_at": "21:30", "ends_at": "06:30"},
]
SHARE_AT_WORK = {"early": 0.19, "late": 0.17, "long": 0.07, "night": 0.11}
"""Of the staff, on a weekday."""


def _contract(name: str, fte: float, weeks: int) -> dict[str, Any]:
    rules = [
        {"rule": "rest_hours", "min": 11},
        {"rule": "rest_hours_after_run", "shifts": ["night"], "min": 46},
        {"rule": "weekly_rest_hours", "min": 35},
        {"rule": "paid_hours", "max": 48, "per": "week"},
        {"rule": "paid_hours", "max": 60, "per": "window", "window_days": 7},
        {"rule": "paid_hours", "min": 35 * fte * weeks, "max": 37.5 * fte * weeks, "cost": 8},
        {"rule": "consecutive_days", "max": 6},
        {"rule": "consecutive_days", "shifts": ["night"], "max": 4},
        {"rule": "consecutive_days", "min": 2, "cost": 10},
        {"rule": "consecutive_days_off", "min": 2, "cost": 15},
        {"rule": "weekends", "max": 2, "per": "window", "window_days": 21},
        {"rule": "whole_weekends", "cost": 25},
    ]
    return {"id": name, "fte": fte, "rules": rules}


def _employee(number: int, days: int, rng: random.Random) -> dict[str, Any]:
    leave, shift, rested = START + rng.randrange(days), rng.choice(SHIFTS)["id"], rng.randrange(3)
    away = {"first_day": date_of(leave), "last_day": date_of(leave + 6), "paid_hours": 4}
    wishes = [
        {"date": date_of(START + rng.randrange(days)), "weight": rng.randint(2, 20)}
        | rng.choice([{"work": False}, {"work": True, "shift": rng.choice(SHIFTS)["id"]}])
        for _ in range(days // 4)
    ]
    return {
        "id": str(number),
        "contract": "part" if number % 4 == 1 else "full",
        "skills": ["senior"] * (number % 3 == 0),
        "rules": [{"rule": "shifts", "shifts": ["night"], "max": 0}] * (rng.random() < 0.15),
        "absences": [away] * (rng.random() < 0.4),
        "wishes": wishes,
        "previous_shifts": [{"date": date_of(START - rested - k), "shift": shift} for k in range(1, rng.randint(2, 4))],
    }


def ward(people: int, weeks: int, seed: int = 1) -> dict[str, Any]:
    """It has about as many paid hours as cover asks for. The clocks go forward in its second week."""
    rng, cover = random.Random(seed), list[dict[str, Any]]()
    for shift, share in SHARE_AT_WORK.items():
        wanted, seniors = round(share * people), round(share * people / 4)
        cover.append({"shift": shift, "skill": "senior", "people": seniors, "over_cost": 10})
        for weekdays, factor in ((WEEKDAYS[:5], 1.0), (WEEKDAYS[5:], 0.8)):
            others = max(0, round(factor * wanted) - seniors)
            cover.append({"shift": shift, "weekdays": list(weekdays), "people": others, "over_cost": 10})
    return {
        "kind": "roster",
        "start": date_of(START),
        "days": 7 * weeks,
        "timezone": "Europe/Paris",
        "shifts": SHIFTS,
        "cover": cover,
        "contracts": [_contract("full", 1, weeks), _contract("part", 0.6, weeks)],
        "employees": [_employee(number, 7 * weeks, rng) for number in range(people)],
        "fairness": {"nights": 10, "weekends": 15},
    }
