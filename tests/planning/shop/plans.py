"""Shorthands for the tests of shop scheduling, the worked examples, and seeded tiny plans."""

import random

from app.planning.core.options import Options
from app.planning.shop.kind import SHOP
from tests.planning.shifts.jobs import RecordingSearch


def search_for(plan, **options):
    return RecordingSearch(SHOP, SHOP.parse_plan(plan), Options(**{"time_limit": 300, "gap": 0, **options}))


def solve(plan, **options):
    return search_for(plan, **options).run()


def evaluate(plan, *rows):
    """Each row is job, position, machine, start, end and perhaps pieces."""
    fields = ("job", "operation", "machine", "start", "end", "pieces")
    return solve(plan, task="evaluate", solution={"operations": [dict(zip(fields, r, strict=False)) for r in rows]})


def step(*options, **fields):
    """Each option is machine number, duration and perhaps deviation."""
    named = [(f"M{machine}", *times) for machine, *times in options]
    return {"options": [dict(zip(("machine", "duration", "deviation"), o, strict=False)) for o in named]} | fields


def shop(*jobs, machines=None, **fields):
    """A job is a list of steps, or a pair of that and more fields. `machines` maps a number to more fields."""
    jobs = [job if isinstance(job, tuple) else (job, {}) for job in jobs]
    used = {option["machine"] for steps, _ in jobs for each in steps for option in each["options"]}
    return {
        "kind": "shop",
        "machines": [{"id": name} | (machines or {}).get(int(name[1:]), {}) for name in sorted(used)],
        "jobs": [{"id": f"J{j}", "operations": steps} | more for j, (steps, more) in enumerate(jobs, start=1)],
    } | fields


def two_machines(*jobs, **fields):
    """Each job is its nominal and late times on the first machine, then those on the second."""
    return shop(*([step((1, a, b - a)), step((2, c, d - c))] for a, b, c, d in jobs), permutation=True, **fields)


# The tables of Juvin 2023: 3.1 without three unreadable cells, 6.1, 7.1 and 7.2.
FLEXIBLE = (
    ({1: 2, 2: 3}, {2: 4, 3: 4, 4: 5}, {1: 4, 2: 2, 3: 2, 4: 2}),
    ({1: 3, 2: 4}, {2: 1, 3: 1, 4: 2}, {1: 3}),
    ({1: 3, 4: 3}, {1: 2, 2: 4, 3: 4}, {3: 4, 4: 2}),
    ({1: 3, 2: 2}, {1: 2, 2: 4, 3: 2, 4: 2}, {1: 4, 2: 4, 3: 4, 4: 2}),
)


def example_a(assigned=None, **fields):
    """`assigned` is like "134 121 424 243": the machines of each job's operations. A dot leaves one free."""
    jobs = [[step(*times.items()) for times in job] for job in FLEXIBLE]
    for job, machines in zip(jobs, (assigned or "").split(), strict=False):
        for operation, machine in zip(job, machines, strict=True):
            if machine != ".":
                operation["fixed"] = {"machine": f"M{machine}"}
    return shop(*jobs, **fields)


def example_b(budget):
    jobs = (((2, 7, 5), (1, 5, 4)), ((1, 3, 5), (2, 4, 2)), ((1, 10, 1), (2, 10, 2)))
    return shop(*([step(option) for option in job] for job in jobs), budget=budget)


def example_c():
    return two_machines((6, 9, 8, 12), (10, 15, 4, 6), (4, 6, 3, 5), machines={1: {"budget": 1}, 2: {"budget": 2}})


def example_d():
    return two_machines((1, 5, 2, 3), (2, 3, 1, 5), (2, 20, 4, 5), budget=2)


def example_e(budget):
    """The 6 x 6 job shop of Fisher and Thompson (1963), in which an operation can be late by half, rounded up."""
    routes = ("312465", "235614", "346125", "213456", "325614", "246153")
    times = (
        (1, 3, 6, 7, 3, 6),
        (8, 5, 10, 10, 10, 4),
        (5, 4, 8, 9, 1, 7),
        (5, 5, 5, 3, 8, 9),
        (9, 3, 5, 4, 3, 1),
        (3, 3, 9, 10, 4, 1),
    )
    jobs = (zip(route, row, strict=True) for route, row in zip(routes, times, strict=True))
    return shop(*([step((m, time, (time + 1) // 2)) for m, time in job] for job in jobs), budget=budget)


def in_orders(plan, *orders):
    """The result of evaluating the earliest timetable. An order is like "21 31 12", for job 2's operation 1 first."""
    queues = [[(int(name[0]), int(name[1])) for name in order.split()] for order in orders]
    ends, free, rows = {}, [0] * len(queues), []
    while any(queues):
        m = next(m for m, q in enumerate(queues) if q and (q[0][1] == 1 or (q[0][0], q[0][1] - 1) in ends))
        j, k = queues[m].pop(0)
        start = max(free[m], ends.get((j, k - 1), 0))
        ends[j, k] = free[m] = start + plan["jobs"][j - 1]["operations"][k - 1]["options"][0]["duration"]
        rows.append((f"J{j}", k, f"M{m + 1}", start, free[m]))
    return evaluate(plan, *rows)


def tiny_plan(seed, *features, jobs=3, steps=2):
    """Features: flexible, permutation, preemptive, budget, machine_budgets, one_way, setups, downtime, releases, fixed,
    zeros, decimals, max_tardiness, weighted_tardiness."""
    draw, has = random.Random(seed), features.__contains__
    count, unit = steps if has("permutation") else 3, 0.1 if has("decimals") else 1

    def time(least, most):
        return round(unit * draw.randint(least, most), 1)

    def option(machine):
        duration = 0 if has("zeros") and draw.random() < 0.35 else time(1, 4 if has("preemptive") else 9)
        return machine, duration, time(0, 6) if has("budget") or has("machine_budgets") else 0

    def eligible(k):
        if has("permutation"):
            return [k + 1]
        pool = range(k + 1, min(k + 2, count) + 1) if has("one_way") else range(1, count + 1)
        return draw.sample(pool, 2 if has("flexible") and len(pool) > 1 and draw.random() < 0.4 else 1)

    listed = []
    for j in range(jobs):
        more = {"family": "abc"[draw.randrange(3)]} if draw.random() < 0.9 else {}
        more |= {"release": time(0, 6)} if has("releases") else {}
        more |= {"due": time(2, 16), "weight": draw.choice([0, 0.5, 1, 3])} if j == 0 or draw.random() < 0.8 else {}
        listed.append(([step(*map(option, eligible(k))) for k in range(steps)], more))
    if has("fixed"):
        operation = draw.choice(draw.choice(listed)[0])
        operation["fixed"] = {"machine": operation["options"][0]["machine"], "start": time(6, 9)}
    machines = {m: {} for m in range(1, count + 1)}
    for fields in machines.values():
        if has("setups") and draw.random() < 0.8:
            fields["setups"] = {a: {b: time(0, 1) * draw.randint(1, 9) for b in "abc"} for a in "abc"}
        if has("downtime") and draw.random() < 0.8:
            fields["unavailable"] = [[time(0, 3), time(4, 6)], [time(10, 12), time(13, 15)]]
        if has("machine_budgets") and draw.random() < 0.85:
            fields["budget"] = draw.choice([0, 1, 1, 1, 2, 9])
    return shop(
        *listed,
        machines=machines,
        budget=draw.choice([1, 2, 2, 3, 9]) if has("budget") else 0,
        permutation=has("permutation"),
        preemptive=has("preemptive"),
        minimize=next((name for name in features if name.endswith("tardiness")), "makespan"),
    )
