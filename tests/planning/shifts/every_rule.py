"""Tiny plans with the rules of the clock and the limits on all types, enumerated. No code is the product's."""

import itertools
import math
import random

import numpy as np

from tests.planning.shifts.enumeration import PEAK, Enumeration, tiny_plan
from tests.planning.shifts.queues import by_the_chain

START = "2027-03-05T22:00"
"""A Friday, so that the third hour begins a Saturday."""


def clock(hour):
    return f"{(22 + hour) % 24:02}:00"


def hour_of(time):
    return (int(time[:2]) - 22) % 24


def ruled_plan(seed):
    rng, plan = random.Random(seed), tiny_plan(seed + 1000) | {"start": START, "cyclic": False}
    periods = len(plan["scenarios"][0]["demand"])
    plan.pop("fixed_shifts", None)
    plan["shift_types"] = plan["shift_types"][:1]
    for shift in plan.get("part_time_types", []):  # `Enumeration` would take the horizon for one day
        shift.pop("max_staff", None)
    if rng.random() < 0.6:
        plan["shift_types"].append({"id": "closing", "ends_at": clock(periods), "hourly_cost": 11, "weekdays": ["sat"]})
        plan["shift_types"][0]["start_every"] = 120
    if rng.random() < 0.7:
        first = rng.randrange(periods)
        plan["premiums"] = [
            {"factor": 2, "start_time": clock(first), "end_time": clock(first + 1)},
            {"factor": rng.choice([0.5, 1.5]), "weekdays": ["sat"]},
        ]
    if rng.random() < 0.35:
        shut = rng.randrange(periods)
        week = {"fri": [["12:00", clock(shut)]], "sat": []}
        week["fri" if shut == 0 else "sat"].append([clock(shut + 1), "11:00"])
        plan["opening_hours"] = {"week": week}
        for scenario in plan["scenarios"]:
            scenario["demand"][shut] = 0
    if rng.random() < 0.4:
        plan["max_people_per_day"] = rng.randint(1, 3)
    if rng.random() < 0.4:
        plan["max_paid_hours"] = rng.choice([3, 5.5, 8])
    if rng.random() < 0.4 and "opening_hours" not in plan:
        plan["pinned_shifts"] = [{"type": "long", "start_minute": 0, "count": rng.randint(0, 1)}]
    return plan


class RuledEnumeration(Enumeration):
    def starts(self, shift):
        starts = range(2, self.periods) if "ends_at" in shift else super().starts(shift)
        return [start for start in starts if any(self.days_of_work(shift, start))]

    def factor(self, hour):
        holding = [
            premium["factor"]
            for premium in self.plan.get("premiums", [])
            if (hour >= 2 if "weekdays" in premium else hour == hour_of(premium["start_time"]))
        ]
        return max(holding, default=1)

    def days_of_work(self, shift, start):
        """One person's choices, each as its pay and the hours worked."""
        hours, rests = self.hours(shift, start), shift.get("breaks", [])
        shut = hour_of(self.plan["opening_hours"]["week"]["fri"][0][1]) if "opening_hours" in self.plan else None
        windows = [range(rest["earliest_offset"] // 60, rest["latest_offset"] // 60 + 1) for rest in rests]
        blocks = [(0, 0)] + [(block["minutes"] // 60, block["hourly_cost"]) for block in shift.get("overtime", [])]
        for resting, (extra, rate) in itertools.product(itertools.product(*windows), blocks):
            worked = [start + hour for hour in range(hours + extra) if hour not in resting]
            unpaid = [hour for hour, rest in zip(resting, rests, strict=True) if not rest["paid"]]
            if start + hours + extra <= self.periods and shut not in worked:
                rates = [0 if hour in unpaid else shift["hourly_cost"] for hour in range(hours)] + [rate] * extra
                yield sum(rate * self.factor(start + hour) for hour, rate in enumerate(rates)), worked

    def day(self, hour):
        return (int(self.plan["start"][11:13]) + hour) // 24

    def hours(self, shift, start):
        return self.periods - start if "ends_at" in shift else shift["minutes"] // 60

    def ways_to_work(self, shift, start):
        for pay, worked in self.days_of_work(shift, start):
            reached = np.minimum(self.coverages + np.bincount(worked, minlength=self.periods), PEAK)
            yield pay, np.ravel_multi_index(reached.T, (PEAK + 1,) * self.periods)

    def allowed(self, counts):
        chosen = [(count, shift, start) for count, (shift, start) in zip(counts, self.slots, strict=False)]
        unpaid = {shift["id"]: sum(not rest["paid"] for rest in shift.get("breaks", [])) for _, shift, _ in chosen}
        hours = sum(count * (self.hours(shift, start) - unpaid[shift["id"]]) for count, shift, start in chosen)
        _, last, begin = chosen[-1]
        today = [(count, shift) for count, shift, start in chosen if self.day(start) == self.day(begin)]
        return (
            sum(count for count, shift in today if shift is last) <= last.get("max_staff", math.inf)
            and sum(count for count, _ in today) <= self.plan.get("max_people_per_day", math.inf)
            and hours <= self.plan.get("max_paid_hours", math.inf)
            and np.count_nonzero(counts) <= self.plan.get("max_distinct_shifts", math.inf)
            and all(counts[0] == pin["count"] for pin in self.plan.get("pinned_shifts", []))
        )


def service_plan(seed):
    """Three hours of calls in one or two scenarios, with so few people that every day of work can be listed."""
    rng = random.Random(seed)
    long = {"id": "long", "minutes": 120, "hourly_cost": 10, "max_staff": rng.randint(3, 5)}
    plan = {"kind": "shifts", "period_minutes": 60, "start": "2027-03-05T09:00", "cyclic": False, "shift_types": [long]}
    if rng.random() < 0.3:
        long |= {"minutes": 180, "breaks": [{"minutes": 60, "earliest_offset": 0, "latest_offset": 120, "paid": False}]}
    elif rng.random() < 0.5:
        long["overtime"] = [{"minutes": 60, "hourly_cost": 14}]
    if rng.random() < 0.6:
        plan["part_time_types"] = [
            {"id": "extra", "minutes": 60 * rng.randint(1, 2), "hourly_cost": 17, "max_staff": 2}
        ]
    chances = rng.choice([[1], [0.5, 0.5], [0.8, 0.2]])
    plan["scenarios"] = [{"demand": rng.choices([0, 4, 12, 25, 35], k=3), "probability": p} for p in chances]
    plan["queue"] = {"handling_seconds": 180, "answer_within_seconds": 20, "meet_service_level": True}
    plan["queue"] |= {"service_level": rng.choice([0.6, 0.8, 0.9]), "shrinkage": rng.choice([0, 0, 0.2])}
    for owner, field, value in (
        (plan["queue"], "patience_seconds", 100),
        (plan["queue"], "min_period_service_level", 0.3),
        (plan["scenarios"][0], "handling_seconds", 120),
        (plan, "risk", {"weight": 0.5, "tail": 0.3}),
        (plan, "max_paid_hours", 8),
        (plan, "max_distinct_shifts", 1),
    ):
        if rng.random() < 0.25:
            owner[field] = value
    return plan


class ServiceEnumeration(RuledEnumeration):
    """`least[counts]` is the least objective with which those regular shifts reach the target."""

    def __init__(self, plan):
        self.plan, self.periods = plan, 3
        self.chances = np.array([scenario["probability"] for scenario in plan["scenarios"]])
        [long], help_ = plan["shift_types"], {(0, 0, 0): 0}
        self.slots = [(long, start) for start in self.starts(long)]
        for extra in plan.get("part_time_types", []):
            for _ in range(extra["max_staff"]):
                help_ = one_more(
                    help_, [(0, []), *(w for start in self.starts(extra) for w in self.days_of_work(extra, start))]
                )
        self.least = {}
        for counts in itertools.product(range(long["max_staff"] + 1), repeat=len(self.slots)):
            if all(self.allowed(counts[: n + 1]) for n in range(len(counts))):
                days = help_
                for count, slot in zip(counts, self.slots, strict=True):
                    for _ in range(count):
                        days = one_more(days, list(self.days_of_work(*slot)))
                self.least[counts] = self.cheapest(days)

    def cheapest(self, days):
        calls = self.chances @ [sum(scenario["demand"]) for scenario in self.plan["scenarios"]]
        fronts = []
        for scenario in self.plan["scenarios"]:
            fronts.append(front := [])
            for cost, answered in sorted((cost, self.answered(scenario, at_work)) for at_work, cost in days.items()):
                if answered > (front[-1][1] if front else -1):
                    front.append((cost, answered))
        choices = (np.array(choice).T for choice in itertools.product(*fronts))
        wanted = self.plan["queue"]["service_level"] * calls
        return min(
            (self.objective(cost) for cost, served in choices if self.chances @ served >= wanted), default=math.inf
        )

    def answered(self, scenario, at_work):
        queue, total = self.plan["queue"], 0
        handling = scenario.get("handling_seconds", 180)
        for calls, people in zip(scenario["demand"], at_work, strict=True):
            agents = people * round(100 - 100 * queue["shrinkage"]) // 100
            share = by_the_chain(agents, calls * handling / 3600, handling, 20, queue.get("patience_seconds"))[0]
            total += calls * share if share >= queue.get("min_period_service_level", 0) else -math.inf
        return total

    @property
    def optimum(self):
        return min(self.least.values())


def one_more(days, ways):
    """The least cost of each staffing by hour, with one more person who works in one of these ways."""
    reached = {}
    for (at_work, cost), (pay, worked) in itertools.product(days.items(), ways):
        key = tuple(people + (hour in worked) for hour, people in enumerate(at_work))
        reached[key] = min(reached.get(key, math.inf), cost + pay)
    return reached
