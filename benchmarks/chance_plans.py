"""Plans from the generators of Klopfenstein's thesis, and made-up networks of the sizes that it reports."""

import math
from typing import Any

import numpy as np

Raw = dict[str, Any]

LEVEL = 0.9


def uniform(low: float, width: float) -> Raw:
    return {"law": "uniform", "low": float(low), "high": float(low + width)}


def knapsack(items: int, rows: int, seed: int, width: float | None = None) -> Raw:
    """Values and least weights of 100 to 1,000. Without a common `width`, each is a tenth of its least weight."""
    random = np.random.default_rng(seed)
    variables = [{"id": f"x{i}", "objective": int(value)} for i, value in enumerate(random.integers(100, 1001, items))]
    constraints = [
        {
            "id": f"row{j}",
            "terms": {f"x{i}": uniform(low, low / 10 if width is None else width) for i, low in enumerate(lows)},
            "at_most": round(random.uniform(1 / 3, 2 / 3) * lows.sum()),
            "probability": LEVEL,
        }
        for j, lows in enumerate(random.integers(100, 1001, (rows, items)))
    ]
    return {"kind": "service_level", "sense": "max", "variables": variables, "constraints": constraints}


def jointly(plan: Raw) -> Raw:
    rows = [{key: value for key, value in row.items() if key != "probability"} for row in plan["constraints"]]
    return plan | {"constraints": rows, "joint_probability": LEVEL}


def with_zero_width(plan: Raw) -> Raw:
    """A certain plan, with each weight and demand as a law of no width."""

    def uncertain(row: Raw) -> Raw:
        terms = {name: uniform(value, 0) if value > 0 else value for name, value in row["terms"].items()}
        return row | {"terms": terms, "probability": LEVEL}

    rows = [uncertain(row) if "at_most" in row and len(row["terms"]) > 2 else row for row in plan["constraints"]]
    return plan | {"constraints": rows}


def location(clients: int, sites: int, seed: int) -> Raw:
    """Triangular demand 30 wide from a low of 50 to 500, and sites that together hold 1.5 times its high."""
    random = np.random.default_rng(seed)
    lows = random.integers(50, 501, clients).tolist()
    capacity = math.ceil(1.5 * (sum(lows) + 30 * clients) / sites)
    variables = [{"id": f"open{j}", "objective": int(random.integers(200, 301))} for j in range(sites)]
    variables += [
        {"id": f"{i}at{j}", "objective": int(random.integers(10, 101))} for i in range(clients) for j in range(sites)
    ]
    served = [
        {"id": f"client{i}", "terms": {f"{i}at{j}": 1 for j in range(sites)}, "equals": 1} for i in range(clients)
    ]
    demands = [{"law": "triangular", "low": low, "high": low + 30} for low in lows]
    fitting = [
        {
            "id": f"site{j}",
            "terms": {f"open{j}": -capacity, **{f"{i}at{j}": demand for i, demand in enumerate(demands)}},
            "at_most": 0,
            "probability": LEVEL,
        }
        for j in range(sites)
    ]
    return {"kind": "service_level", "sense": "min", "variables": variables, "constraints": served + fitting}


def interfaces(share: float, level: float, seed: int, observed: int = 0) -> Raw:
    """556 interfaces on 108 routers. A router costs 10 and an interface 1; mean volumes are log-normal.

    Volumes are uniform, or if some periods are `observed`, paired samples that follow the time of day.
    """
    random = np.random.default_rng(seed)
    routers = np.concatenate([np.arange(108), random.integers(108, size=556 - 108)])
    means = np.round(100 * random.lognormal(0, 1.2, 108)[routers] * random.lognormal(0, 1, 556), 2)
    swings = random.uniform(0.2, 0.8, 556)
    volumes = [uniform(mean * (1 - swing), 2 * mean * swing) for mean, swing in zip(means, swings, strict=True)]
    if observed:
        hours = 2 * np.pi * (np.arange(observed) / 12 + random.normal(0, 0.15, 108)[routers, None])
        seen = means[:, None] * (1 + swings[:, None] * np.sin(hours)) * random.lognormal(0, 0.15, hours.shape)
        volumes = [{"law": "samples", "values": values} for values in seen.round(2).tolist()]
    return {
        "kind": "coverage",
        "share": share,
        "probability": level,
        "paired_samples": observed > 0,
        "points": [{"id": f"i{i}", "group": f"r{routers[i]}", "cost": 1, "volume": v} for i, v in enumerate(volumes)],
        "groups": [{"id": f"r{router}", "cost": 10} for router in range(108)],
    }


def access_network(mean_share: float, seed: int, sites: int = 276, hubs: int = 85) -> Raw:
    """Sites in a square, links priced by length, and symmetric forecasts of 1 on average and 10 at most.

    Traffic is normal, with `mean_share` of the forecast as its mean and the forecast three deviations above.
    """
    random = np.random.default_rng(seed)
    places, sizes = random.random((sites, 2)), random.lognormal(0, 0.55, sites)
    lengths = np.linalg.norm(places[:, None] - places, axis=2)
    noise = np.triu(random.lognormal(0, 0.4, (sites, sites)), 1)
    forecast = np.outer(sizes, sizes) * (noise + noise.T)
    forecast = np.minimum(forecast / forecast.mean(), 10)
    pairs = [(i, j) for i in range(sites) for j in range(sites) if i != j]

    def volume(peak: float) -> Raw:
        deviation = round((1 - mean_share) * peak / 3, 5)
        return {"law": "normal", "mean": round(mean_share * peak, 4), "standard_deviation": deviation}

    return {
        "kind": "hub_sizing",
        "probability": LEVEL,
        "access_card": {"ports": 8, "port_capacity": 250 * sites / 276, "cost": 1000},
        "core_card": {"ports": 2, "port_capacity": 1000 * sites / 276, "cost": 600},
        "sites": [{"id": f"s{i}", "can_be_hub": i < hubs} for i in range(sites)],
        "links": [{"site": f"s{i}", "hub": f"s{j}", "cost": round(7000 * lengths[i, j])} for i, j in pairs if j < hubs],
        "traffic": [
            {"origin": f"s{i}", "destination": f"s{j}", "volume": volume(float(forecast[i, j]))} for i, j in pairs
        ],
    }
