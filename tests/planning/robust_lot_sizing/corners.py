"""Tiny seeded plans, and their answers by listing every corner of the set of scenarios."""

import itertools
import random

import numpy as np
from scipy import optimize

from app.planning.core.search import Search
from app.planning.kinds import parse_plan


def run(raw, **options):
    kind, plan = parse_plan(raw)
    return Search(kind, plan, kind.parse_options({"gap": 0, "threads": 1, **options})).run()


def tiny_plan(seed, *, overlap, budget_type="units", periods=3):
    """Without overlap the limits are whole, so that the budget graph is exact."""
    rng = random.Random(f"{seed} {overlap} {budget_type}")

    def row(low, high, digits=0):
        return [round(rng.uniform(low, high), digits) for _ in range(periods)]

    in_units = round(rng.uniform(0.5, 12), int(overlap))
    return {
        "kind": "robust_lot_sizing",
        "periods": periods,
        "demand": row(0, 5, 1) if overlap else [rng.randint(0, 9), *row(6, 12, 1)[1:]],
        "cumulative_deviation": row(2, 7, 1) if overlap else row(0, 3),
        "budget": in_units if budget_type == "units" else rng.randint(1, periods),
        "budget_type": budget_type,
        "capacity": rng.choice([None, row(3, 16)]),
        "min_production": rng.choice([0, 0, row(0, 1.5)]),
        "initial_stock": rng.choice([0, 0, 2.5, 9]),
        "holding_cost": row(0, 4),
        "backlog_cost": row(0, 9),
        "setup_cost": row(0, 14),
        "price": rng.choice([0, 3, 8]),
    }


def corners(plan):
    """Every point at which as many faces meet as there are periods, if it lies within all the other faces."""
    count, forecast = plan["periods"], np.cumsum(plan["demand"])
    eye, deviation = np.eye(count), np.array(plan["cumulative_deviation"], dtype=float)
    if plan["budget_type"] == "units":
        signs = np.array(list(itertools.product((-1, 1), repeat=count)))
        parts = [(deviation, signs, plan["budget"] + signs @ forecast)]
    else:
        chosen = itertools.combinations(range(count), plan["budget"])
        parts = [(deviation * np.isin(range(count), moving), np.zeros((0, count)), []) for moving in chosen]
    found = []
    for reach, more_faces, more_limits in parts:
        faces = np.vstack([eye, -eye, np.eye(count, k=-1) - eye, more_faces])
        limits = np.concatenate([forecast + reach, reach - forecast, np.zeros(count), more_limits])
        meeting = np.array(list(itertools.combinations(range(len(faces)), count)))
        meeting = meeting[np.abs(np.linalg.det(faces[meeting])) > 1e-9]
        points = np.linalg.solve(faces[meeting], limits[meeting][..., None])[..., 0]
        found += list(points[(points @ faces.T <= limits + 1e-9).all(axis=1)])
    return np.unique(np.round(found, 10), axis=0)


def worst_cost(plan, production):
    supply, demand = plan["initial_stock"] + np.cumsum(production), corners(plan)
    stock = np.maximum(plan["holding_cost"] * (supply - demand), plan["backlog_cost"] * (demand - supply))
    sales = plan["price"] * np.minimum(supply[-1], demand[:, -1])
    return (stock.sum(axis=1) - sales).max() + np.dot(plan["setup_cost"], np.array(production) > 0)


def least_worst_cost(plan):
    """For each choice of setups, one LP in which every corner's cost is a maximum over the sides of each period."""
    count, demand = plan["periods"], corners(plan)
    least = np.broadcast_to(plan["min_production"], count)
    most = np.broadcast_to(plan["capacity"] or 1000, count)
    rows, limits = [], []
    for holds in itertools.product((False, True), repeat=count):
        slope = np.where(holds, plan["holding_cost"], np.negative(plan["backlog_cost"]))
        sold = (demand[:, -1] if holds[-1] else plan["initial_stock"]) * plan["price"]
        rows.append([*(np.cumsum(slope[::-1])[::-1] - (0 if holds[-1] else plan["price"])), -1])
        limits.append(((demand - plan["initial_stock"]) @ slope + sold).min())
    costs = []
    for setups in itertools.product((0, 1), repeat=count):
        if (least <= most * setups).all():
            bounds = [*zip(least, most * setups, strict=True), (None, None)]
            answer = optimize.linprog([0] * count + [1], rows, limits, bounds=bounds)
            costs.append(answer.fun + np.dot(plan["setup_cost"], setups))
    return min(costs)
