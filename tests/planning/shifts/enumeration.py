"""Tiny random plans, and their true costs by trying everything, person by person. No code is the product's."""

import itertools
import math
import random

import numpy as np

PEAK = 2
MOST_ON_A_SHIFT = 2 * PEAK + 1


def tiny_plan(seed):
    """At most five hours, four regular shifts and three scenarios, with any mix of the plan's features."""
    rng = random.Random(seed)
    periods, cyclic = rng.choice([4, 5]), rng.random() < 0.3

    def shift_type(name, hours, rate):
        shift = {"id": name, "minutes": 60 * hours, "hourly_cost": rate}
        if hours >= 3 and rng.random() < 0.7:
            first, last = sorted(60 * rng.randrange(hours) for _ in range(2))
            shift["breaks"] = [
                {"minutes": 60, "earliest_offset": first, "latest_offset": last, "paid": rng.random() < 0.3}
            ]
        if rng.random() < 0.5:
            blocks = rng.sample([60, 120], rng.randint(1, 2))
            shift["overtime"] = [{"minutes": m, "hourly_cost": rng.choice([11, 15, 17.5])} for m in blocks]
        if rng.random() < 0.3:
            shift["max_staff"] = rng.randint(1, 3)
        if cyclic or rng.random() < 0.2:
            shift["start_every"] = 120
        return shift

    plan = {"kind": "shifts", "period_minutes": 60, "cyclic": cyclic, "shift_types": [shift_type("long", 3, 10)]}
    if rng.random() < 0.4:
        plan["shift_types"].append(shift_type("early", 2, 11) | {"latest_start": "00:00"})
    if rng.random() < 0.6:
        plan["part_time_types"] = [shift_type("extra", rng.randint(1, 3), rng.choice([12.5, 19]))]
    if rng.random() < 0.7:
        plan["uncovered_hourly_cost"] = rng.choice([20, 35, [rng.randint(5, 50) for _ in range(periods)]])
    levels = rng.choice([[0, 1, 2], [0, 1, 2], [0, 0.25, 1, 1.6, 2]])
    chances = rng.choice([[1], [0.5, 0.5], [0.1, 0.9], [0.2, 0.3, 0.5]])
    plan["scenarios"] = [{"demand": rng.choices(levels, k=periods), "probability": p} for p in chances]
    if rng.random() < 0.3:
        plan["risk"] = {"weight": rng.choice([0.4, 1]), "tail": rng.choice([0, 0.25, 0.6])}
    if rng.random() < 0.2:
        plan["fixed_shifts"] = [{"type": "long", "start_minute": 0, "count": 1}]
    if rng.random() < 0.25:
        plan["max_distinct_shifts"] = rng.randint(1, 2)
    return plan


class Enumeration:
    """A table holds, for each scenario and each coverage reached so far, the least that is still to pay."""

    def __init__(self, plan):
        self.plan, self.demand = plan, np.array([scenario["demand"] for scenario in plan["scenarios"]])
        self.chances = np.array([scenario["probability"] for scenario in plan["scenarios"]])
        self.periods = self.demand.shape[1]
        self.coverages = np.array(list(itertools.product(range(PEAK + 1), repeat=self.periods)))
        self.slots = [(shift, start) for shift in plan["shift_types"] for start in self.starts(shift)]
        self.costs = {}
        """Each scenario's cost, for every allowed choice of regular shifts."""
        self.try_every_count((), self.after_regular_shifts())

    def starts(self, shift):
        last = self.periods - (1 if self.plan["cyclic"] else shift["minutes"] // 60)
        return [0] if "latest_start" in shift else range(0, last + 1, shift.get("start_every", 60) // 60)

    def ways_to_work(self, shift, start):
        """One person's choices, each as its pay and the coverage to which it leads from every other."""
        hours, rests = shift["minutes"] // 60, shift.get("breaks", [])
        pay = shift["hourly_cost"] * (hours - sum(not rest["paid"] for rest in rests))
        windows = [range(rest["earliest_offset"] // 60, rest["latest_offset"] // 60 + 1) for rest in rests]
        blocks = [(0, 0)] + [(block["minutes"] // 60, block["hourly_cost"]) for block in shift.get("overtime", [])]
        for resting, (extra, rate) in itertools.product(itertools.product(*windows), blocks):
            if self.plan["cyclic"] or start + hours + extra <= self.periods:
                worked = [(start + hour) % self.periods for hour in range(hours + extra) if hour not in resting]
                reached = np.minimum(self.coverages + np.bincount(worked, minlength=self.periods), PEAK)
                yield pay + extra * rate, np.ravel_multi_index(reached.T, (PEAK + 1,) * self.periods)

    def after_regular_shifts(self):
        missing = np.maximum(self.demand[:, None] - self.coverages, 0)
        if "uncovered_hourly_cost" in self.plan:
            table = (missing * self.plan["uncovered_hourly_cost"]).sum(axis=2)
        else:
            table = np.where(missing.any(axis=2), math.inf, 0)
        for shift in self.plan.get("part_time_types", []):
            ways = [way for start in self.starts(shift) for way in self.ways_to_work(shift, start)]
            for _ in range(shift.get("max_staff", PEAK * self.periods)):
                table = np.minimum(table, with_one_more(table, ways))
        return table

    def try_every_count(self, counts, table):
        if len(counts) == len(self.slots):
            self.costs[counts] = table[:, 0]
            return
        ways = list(self.ways_to_work(*self.slots[len(counts)]))
        for count in range(MOST_ON_A_SHIFT + 1):
            if self.allowed((*counts, count)):
                self.try_every_count((*counts, count), table)
            table = with_one_more(table, ways)

    def allowed(self, counts):
        shift = self.slots[len(counts) - 1][0]
        same_type = sum(count for count, slot in zip(counts, self.slots, strict=False) if slot[0] is shift)
        return (
            same_type <= shift.get("max_staff", math.inf)
            and np.count_nonzero(counts) <= self.plan.get("max_distinct_shifts", math.inf)
            and counts[0] >= len(self.plan.get("fixed_shifts", []))
        )

    def objective(self, costs):
        if not np.isfinite(costs).all():
            return math.inf
        risk = self.plan.get("risk", {"weight": 0, "tail": 0})
        tail = max(costs)
        if risk["tail"]:
            tail = min(level + self.chances @ np.maximum(costs - level, 0) / risk["tail"] for level in costs)
        return (1 - risk["weight"]) * (self.chances @ costs) + risk["weight"] * tail

    @property
    def optimum(self):
        return min(map(self.objective, self.costs.values()))

    @property
    def wait_and_see(self):
        return self.chances @ np.min(list(self.costs.values()), axis=0)

    def costs_of(self, shifts):
        people = {(shift["type"], shift["start_minute"]): shift["count"] for shift in shifts}
        return self.costs[tuple(people.get((shift["id"], 60 * start), 0) for shift, start in self.slots)]

    def shifts(self, counts):
        pairs = zip(self.slots, counts, strict=True)
        return [{"type": shift["id"], "start_minute": 60 * start, "count": n} for (shift, start), n in pairs if n]


def with_one_more(table, ways):
    return np.min([float(pay) + table[:, reached] for pay, reached in ways], axis=0, initial=math.inf)
