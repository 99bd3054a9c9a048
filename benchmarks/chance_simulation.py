"""Draws a raw plan's uncertain numbers and counts how often a solution holds. It shares no code with the product."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, stats

Raw = dict[str, Any]
Floats = NDArray[np.float64]
Held = dict[str, NDArray[np.bool_]]
"""For each limit, whether it holds in each draw of a batch."""

ALL = "all together"
BATCH = 20_000
FALSE_ALARM = 1e-6
"""How often a true probability is taken for a wrong one, on each side."""


class Draws:
    def __init__(self, random: np.random.Generator, paired: bool) -> None:
        self.random, self._observation = random, random.random(BATCH) if paired else None

    def of(self, law: Raw | float) -> Floats | float:
        """A `bounded` law is drawn at its two ends, which is the widest that it can be."""
        if not isinstance(law, dict):
            return law
        low, high, random = float(law.get("low", 0)), float(law.get("high", 0)), self.random
        if law["law"] == "normal":
            return random.normal(law["mean"], law["standard_deviation"], BATCH)
        if law["law"] == "samples":
            place = random.random(BATCH) if self._observation is None else self._observation
            values: Floats = np.array(law["values"])[(place * len(law["values"])).astype(int)]
            return values
        if law["law"] == "uniform" or low == high:
            return random.uniform(low, high, BATCH)
        if law["law"] == "triangular":
            return random.triangular(low, law.get("mode", (low + high) / 2), high, BATCH)
        chance = law["probability_high"] if law["law"] == "two_point" else (law["mean"] - low) / (high - low)
        return np.where(random.random(BATCH) < chance, high, low)


def _constraints(plan: Raw, result: Raw) -> Callable[[Draws], Held]:
    values, uncertain = result["solution"]["values"], _stated(result)

    def holds(row: Raw, draws: Draws) -> NDArray[np.bool_]:
        load = sum(
            (draws.of(law) * values[name] for name, law in row["terms"].items() if values[name]), np.zeros(BATCH)
        )
        spare = draws.of(row["at_most"]) - load if "at_most" in row else load - draws.of(row["at_least"])
        return spare >= -1e-9

    return lambda draws: {row["id"]: holds(row, draws) for row in plan["constraints"] if row["id"] in uncertain}


def _share(plan: Raw, result: Raw) -> Callable[[Draws], Held]:
    chosen = set(result["solution"]["points"])

    def holds(draws: Draws) -> Held:
        seen, total = np.zeros(BATCH), np.zeros(BATCH)
        for point in plan["points"]:
            total += (volume := draws.of(point["volume"]))
            seen += volume if point["id"] in chosen else 0.0
        return {"share": seen >= plan["share"] * total - 1e-9}

    return holds


def _hubs(plan: Raw, result: Raw) -> Callable[[Draws], Held]:
    """Only totals by site and by hub matter. They are jointly normal, so they are drawn in place of every flow."""
    hub_of, hubs = result["solution"]["hubs"], result["report"]["hubs"]
    names = [(site, way) for site in hub_of for way in ("out", "in")]
    names += [(hub["id"], way) for hub in hubs for way in ("core_out", "core_in")]
    totals, entries = {name: k for k, name in enumerate(names)}, []
    for f, flow in enumerate(plan["traffic"]):
        start, end = flow["origin"], flow["destination"]
        crossing = [(hub_of[start], "core_out"), (hub_of[end], "core_in")] if hub_of[start] != hub_of[end] else []
        entries += [(totals[name], f) for name in [(start, "out"), (end, "in"), *crossing]]
    adds = sparse.csr_array((np.ones(len(entries)), np.array(entries).T), (len(names), len(plan["traffic"])))
    laws = [v if isinstance(v := flow["volume"], dict) else {"mean": v} for flow in plan["traffic"]]
    variances = sparse.diags_array([float(law.get("standard_deviation", 0)) ** 2 for law in laws])
    scales, axes = np.linalg.eigh((adds @ variances @ adds.T).toarray())
    mixing, means = (axes * np.sqrt(np.maximum(scales, 0))).astype(np.float32), adds @ [law["mean"] for law in laws]
    access, core = plan["access_card"], plan["core_card"]

    def holds(draws: Draws) -> Held:
        loads, held = mixing @ draws.random.standard_normal((len(names), BATCH), np.float32) + means[:, None], {}
        for hub in hubs:
            peaks = (np.maximum(loads[totals[site, "out"]], loads[totals[site, "in"]]) for site in hub["sites"])
            ports = sum(np.maximum(np.ceil(peak / access["port_capacity"] - 1e-9), 0) for peak in peaks)
            held[f"{hub['id']} access"] = ports <= hub["access_cards"] * access["ports"]
            for way in ("core_out", "core_in"):
                capacity = hub["core_cards"] * core["ports"] * core["port_capacity"]
                held[f"{hub['id']} {way}"] = loads[totals[hub["id"], way]] <= capacity + 1e-6
        return held

    return holds


SAMPLERS = {"service_level": _constraints, "coverage": _share, "hub_sizing": _hubs}


def simulate(plan: Raw, result: Raw, draws: int, seed: int = 0) -> dict[str, float]:
    """The share of draws in which each limit holds, and under `ALL` in which they all do."""
    holds, random, counts = SAMPLERS[plan["kind"]](plan, result), np.random.default_rng(seed), Counter[str]()
    for _ in range(draws // BATCH):
        held = holds(Draws(random, plan.get("paired_samples", False)))
        held[ALL] = np.all([np.ones(BATCH, dtype=bool), *held.values()], axis=0)
        counts.update({name: int(each.sum()) for name, each in held.items()})
    return {name: count / draws for name, count in counts.items()}


def _stated(result: Raw) -> dict[str, Raw]:
    report, ways = result["report"], ("access", "core_out", "core_in")
    rows = {row["id"]: row for row in report.get("constraints", ()) if row["uncertain"]}
    return {ALL: report} | rows | {f"{hub['id']} {way}": hub[way] for hub in report.get("hubs", ()) for way in ways}


def disagreements(result: Raw, shares: dict[str, float], draws: int) -> Iterator[str]:
    """The stated probabilities whose limits these shares contradict."""
    for name, entry in _stated(result).items():
        lower, upper = entry["probability_limits"]
        least, most = stats.binom.ppf(FALSE_ALARM, draws, lower), stats.binom.isf(FALSE_ALARM, draws, upper)
        if not least <= round(shares[name] * draws) <= most:
            yield f"{name} is stated to hold with {lower} to {upper}, and holds in {shares[name]} of the draws."
