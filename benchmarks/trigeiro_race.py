"""Times `auto` and the facility-location model on HiGHS to a proved optimum of each Trigeiro instance."""

import argparse
import sys
import time
from statistics import geometric_mean
from typing import Any

import highspy
import numpy as np

from app.runner import Runner
from benchmarks import trigeiro
from benchmarks.tables import markdown, write_table
from benchmarks.traces import trace

LEAD, GAP, THREADS = 1.5, 1e-4, 2


def facility_location(plan: dict[str, Any]) -> Any:
    """The model of Krarup and Bilde, on HiGHS: `share[t, u]` of period u's demand is made in period t."""
    highs, (line,), periods = highspy.Highs(), plan["lines"], range(plan["periods"])
    highs.silent()
    load: list[Any] = [0 for _ in periods]
    for item, product in zip(plan["items"], line["products"], strict=True):
        setups = [highs.addBinary(obj=product["setup_cost"]) for _ in periods]
        load = [used + product["setup_time"] * setup for used, setup in zip(load, setups, strict=True)]
        for due in np.flatnonzero(item["demand"]).tolist():
            demand = item["demand"][due]
            shares = [highs.addVariable(0, 1, item["holding_cost"] * demand * (due - t)) for t in range(due + 1)]
            highs.addConstr(highs.qsum(shares) == 1)
            for t, share in enumerate(shares):
                highs.addConstr(share <= setups[t])
                load[t] += product["unit_time"] * demand * share
    for used in load:
        highs.addConstr(used <= line["capacity"])
    return highs


def baseline(plan: dict[str, Any], limit: float) -> tuple[float, float, float]:
    """Its seconds, without building the model, and its cost and bound."""
    highs = facility_location(plan)
    for option, value in (("threads", THREADS), ("mip_rel_gap", GAP), ("time_limit", float(limit))):
        highs.setOptionValue(option, value)
    started = time.monotonic()
    highs.run()
    return time.monotonic() - started, highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def seconds_to_proof(
    instance: trigeiro.Published, seconds: float, cost: float | None, bound: float | None
) -> float | None:
    if cost is None or bound is None:
        return None
    if bound > instance.ceiling or cost < instance.optimum * (1 - trigeiro.ROUND_OFF):
        raise RuntimeError(f"A cost of {cost} with a bound of {bound} contradicts the optimum {instance.optimum}.")
    return seconds if cost - bound <= GAP * cost * (1 + trigeiro.ROUND_OFF) else None


def main() -> int:
    arguments, instances = trigeiro.parse(argparse.ArgumentParser(description=__doc__))
    limit, rows, leads = arguments.time_limit, [], []
    with Runner() as runner:
        for name, instance in instances.items():
            own = trace(runner, instance.plan, time_limit=limit, gap=GAP, threads=THREADS).points[-1]
            times = [seconds_to_proof(instance, *ending) for ending in (own, baseline(instance.plan, limit))]
            leads.append((times[1] or limit) / (times[0] or limit))
            shown = (f"over {limit:g}" if seconds is None else f"{seconds:.2f}" for seconds in times)
            rows.append([name, instance.size, *shown, f"{leads[-1]:.1f}"])
            print(*rows[-1], sep="\t", file=sys.stderr)
    lead = geometric_mean(leads)
    table = markdown(["Instance", "Items x periods", "`auto`, s", "Facility location, s", "Times as fast"], rows)
    table += f"\n\nGeometric mean: {lead:.2f} times as fast. The target is {LEAD}{'' if lead >= LEAD else ' (missed)'}."
    print(table)
    if not arguments.only:
        write_table("trigeiro_race", table)
    return 0 if lead >= LEAD else 1


if __name__ == "__main__":
    sys.exit(main())
