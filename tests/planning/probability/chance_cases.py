"""Small plans of every shape, and their optima by enumeration."""

import itertools
import random

from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import parse_plan

SOLVERS = ("cbc", "highs")
FAMILIES = ("uniform", "triangular", "skewed", "two_point", "normal", "samples", "bounded")


def solve(raw: dict, **options) -> Result:
    kind, plan = parse_plan(raw)
    return Search(kind, plan, kind.parse_options({"gap": 0, "threads": 1, **options})).run()


def stopped_at_once(raw: dict) -> Result:
    kind, plan = parse_plan(raw)
    search = Search(kind, plan, kind.parse_options({}))
    search.stop()
    return search.run()


def evaluate(raw: dict, solution: dict):
    kind, plan = parse_plan(raw)
    return kind.evaluate(plan, kind.parse_solution(solution))


def uniform(low: float, high: float) -> dict:
    return {"law": "uniform", "low": low, "high": high}


def normal(mean: float, deviation: float) -> dict:
    return {"law": "normal", "mean": mean, "standard_deviation": deviation}


def law_of(family: str, low: float, width: float, draw: random.Random) -> dict:
    ends = {"low": low, "high": low + width}
    return {
        "uniform": {"law": "uniform", **ends},
        "triangular": {"law": "triangular", **ends},
        "skewed": {"law": "triangular", **ends, "mode": low + width * draw.choice((0, 0.2, 0.9))},
        "two_point": {"law": "two_point", **ends, "probability_high": draw.choice((0.05, 0.3, 0.8))},
        "normal": normal(low + width / 2, width / 4),
        "samples": {"law": "samples", "values": [low + round(width * draw.random() ** 2, 1) for _ in range(10)]},
        "bounded": {"law": "bounded", **ends, "mean": low + width * draw.choice((0.2, 0.5))},
    }[family]


def knapsack(values, weights, limit, **promise) -> dict:
    return model(values, [{"terms": weights, "at_most": limit, **promise}])


def model(values, rows, sense="max", **fields) -> dict:
    """Variables are named 1, 2, ..., and each row's terms are a list."""
    variables = [{"id": str(i), **(v if isinstance(v, dict) else {"objective": v})} for i, v in enumerate(values, 1)]
    constraints = [
        {"id": f"row {j}", **row, "terms": {str(i): term for i, term in enumerate(row["terms"], 1) if term}}
        for j, row in enumerate(rows, 1)
    ]
    return {"kind": "service_level", "sense": sense, "variables": variables, "constraints": constraints, **fields}


def chosen(result: Result) -> list[int]:
    return [int(name) for name, value in result.solution["values"].items() if value]


def tiny_plan(seed: int) -> dict:
    """Whole variables with any mix of laws, signs, uncertain limits, budgets and joint probabilities."""
    draw = random.Random(seed)
    paired, joint, whole = draw.random() < 0.15, draw.random() < 0.35, draw.random() < 0.25
    count, covering = 4 if whole else 6, draw.random() < 0.3
    variables = [{"objective": draw.randint(1, 30)} for _ in range(count)]
    if whole:
        variables[:2] = (variable | {"type": "integer", "max": 3} for variable in variables[:2])
    rows = []
    for _ in range(draw.randint(1, 3)):
        families = ["samples"] if paired else draw.sample(FAMILIES, draw.choice((1, 1, 2)))
        common, signed = draw.choice((None, None, 6)), draw.random() < 0.15
        lows = [draw.randint(-8 if signed else 1, 14) for _ in range(count)]
        terms = [
            law_of(draw.choice(families), low, common or draw.randint(0, 9), random.Random(0) if common else draw)
            if draw.random() < 0.85
            else low
            for low in lows
        ]
        limit = round(draw.uniform(0.3, 0.8) * (sum(lows) + 2 * count), 1)
        if draw.random() < 0.25:
            limit = law_of(draw.choice(families), limit - 3, 6, draw)
        row = {"terms": terms, "at_least" if covering != (draw.random() < 0.1) else "at_most": limit}
        if draw.random() < 0.15 and "normal" not in families:
            row["budget"] = draw.choice((0, 1, 1.5, 3))
        elif not joint or draw.random() < 0.3:
            row["probability"] = draw.choice((0.3, 0.5, 0.8, 0.9, 0.95, 0.99, *([] if "normal" in families else [1])))
        rows.append(row)
    fields = {"joint_probability": draw.choice((0.6, 0.8, 0.9))} if joint else {}
    return model(variables, rows, "min" if covering else "max", paired_samples=paired, **fields)


def tiny_coverage(seed: int) -> dict:
    draw = random.Random(seed)
    paired = draw.random() < 0.2
    families, common = ["samples"] if paired else draw.sample(FAMILIES, draw.choice((1, 2))), draw.choice((0, 0, 12))
    points = [
        {
            "id": str(i),
            "volume": law_of(draw.choice(families), draw.randint(0, 40), common or draw.randint(0, 30), draw),
            "cost": draw.randint(0, 9),
            "group": draw.choice((None, "a", "b")),
            "choice": draw.choice(["free"] * 10 + ["always", "never"]),
        }
        for i in range(6)
    ]
    budgeted = draw.random() < 0.2 and "normal" not in families
    promise = {"budget": draw.choice((1, 2.5, 6))} if budgeted else {"probability": draw.choice((0.4, 0.8, 0.9, 0.99))}
    groups = [{"id": name, "cost": draw.randint(0, 9)} for name in "ab"]
    fields = {"share": draw.choice((0.2, 0.5, 0.7, 0.85)), "points": points, "groups": groups, "paired_samples": paired}
    return {"kind": "coverage", **fields, **promise}


def every_solution(raw: dict):
    if raw["kind"] == "coverage":
        names = [point["id"] for point in raw["points"]]
        for picks in itertools.product((0, 1), repeat=len(names)):
            yield {"points": list(itertools.compress(names, picks))}
    elif raw["kind"] == "hub_sizing":
        names = [site["id"] for site in raw["sites"]]
        for hubs in itertools.product(names, repeat=len(names)):
            attached = dict(zip(names, hubs, strict=True))
            if all(attached[hub] == hub for hub in hubs):
                yield {"hubs": attached}
    else:
        ranges = [range(variable.get("max", 1) + 1) for variable in raw["variables"]]
        for values in itertools.product(*ranges):
            yield {"values": {variable["id"]: value for variable, value in zip(raw["variables"], values, strict=True)}}


def enumerated_optimum(raw: dict) -> float | None:
    kind, plan = parse_plan(raw)
    checks = (kind.check(plan, kind.parse_solution(solution)) for solution in every_solution(raw))
    best = max if kind.maximises(plan) else min
    return best((check.objective for check in checks if not check.violations), default=None)


def tiny_network(seed: int, count: int = 5) -> dict:
    draw = random.Random(seed)
    names, spread = [str(i) for i in range(count)], draw.choice((0, 0.05, 0.3))
    hubs = [name for name in names if name == "0" or draw.random() < 0.7]

    def pairs(starts, ends, share):
        return [(a, b) for a in starts for b in ends if a != b and draw.random() < share]

    flows = [(a, b, draw.uniform(0.5, 6)) for a, b in pairs(names, names, 0.7)]
    return {
        "kind": "hub_sizing",
        "probability": draw.choice((0.8, 0.95)),
        "access_card": {"ports": draw.choice((2, 4)), "port_capacity": 5, "cost": 10},
        "core_card": {"ports": 2, "port_capacity": 6, "cost": 6},
        "sites": [{"id": name, "can_be_hub": name in hubs, "hub_cost": draw.randint(0, 5)} for name in names],
        "links": [{"site": a, "hub": b, "cost": draw.randint(1, 25)} for a, b in pairs(names, hubs, 0.8)],
        "traffic": [{"origin": a, "destination": b, "volume": normal(mean, spread * mean)} for a, b, mean in flows],
        "transport": [{"origin": a, "destination": b, "cost": draw.random()} for a, b in pairs(hubs, hubs, seed % 2)],
    }
