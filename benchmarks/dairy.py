"""Measures `auto` on seeded dairies, and audits what a planner would release against the plan's own dates."""

import argparse
import datetime
import itertools
import sys
import time
from collections.abc import Iterator
from typing import Any

from app.planning.core.result import Result
from app.runner import Runner, with_report
from benchmarks.dairy_plans import START, WEEKDAYS, Raw, dairy
from benchmarks.tables import cell, markdown, write_table

FIRST_PLAN_SECONDS = 3
"""The target for 40 products."""

DAY = datetime.timedelta(days=1)


def _windows(calendar: Raw, day: datetime.date) -> Iterator[tuple[datetime.datetime, datetime.datetime]]:
    """On the wall clock, which is enough to tell whether a time is inside."""
    if day.isoformat() not in calendar["closed"]:
        for times in calendar["week"].get(WEEKDAYS[day.weekday()], ()):
            opens, closes = (datetime.datetime.combine(day, datetime.time.fromisoformat(each)) for each in times)
            yield opens, closes if closes > opens else closes + DAY


def runs_outside_calendars(plan: Raw, report: dict[str, Any]) -> int:
    """Runs that start or end in no window of their period, with each day's last one extended by the overtime used."""
    calendars = {calendar["id"]: calendar for calendar in plan["calendars"]}
    calendar_of = {line["id"]: calendars[line["calendar"]] for line in plan["lines"]}
    overtime = {line["id"]: dict(zip(report["periods"], line["overtime"], strict=True)) for line in report["lines"]}
    starts = [datetime.date.fromisoformat(label) for label in report["periods"]]
    lengths = dict(zip(starts, [*((b - a).days for a, b in itertools.pairwise(starts)), 7], strict=True))
    outside = 0
    for run in report["runs"]:
        first, spans = datetime.date.fromisoformat(run["period"]), []
        extra = datetime.timedelta(minutes=overtime[run["line"]][run["period"]], seconds=1)
        for offset in range(lengths[first]):
            if windows := list(_windows(calendar_of[run["line"]], first + offset * DAY)):
                spans += [*windows[:-1], (windows[-1][0], windows[-1][1] + extra)]
        times = (datetime.datetime.fromisoformat(run[name]).replace(tzinfo=None) for name in ("starts_at", "ends_at"))
        outside += not all(any(opens <= each <= closes for opens, closes in spans) for each in times)
    return outside


def purchases_inside_lead_times(plan: Raw, solution: dict[str, Any]) -> int:
    soonest = {material["id"]: START + material["lead_time"]["days"] * DAY for material in plan["materials"]}
    return sum(datetime.date.fromisoformat(d["period"]) < soonest[d["material"]] for d in solution["deliveries"])


def measure(runner: Runner, products: int, seed: int, seconds: float) -> tuple[list[object], bool]:
    """A row of the table, and whether it meets its targets."""
    plan, found = dairy(products, seed), list[float]()
    runner.wait_ready()
    started = time.monotonic()

    def note(result: Result) -> None:
        if result.solution is not None and result.solution["runs"]:  # losing all demand is valid, but no plan
            found.append(time.monotonic() - started)

    outcome = runner.run(plan, {"time_limit": seconds, "threads": 2}, note, lambda: False, started)
    result = with_report(outcome.result, plan)
    if outcome.failure is not None or result.solution is None:
        raise RuntimeError(outcome.failure.message if outcome.failure else f"No plan for {products} products.")
    report, first = result.model_dump()["report"], min(found, default=result.seconds)
    faults = runs_outside_calendars(plan, report), purchases_inside_lead_times(plan, result.solution)
    figures = [cell(result.objective, ",.0f"), cell(result.gap, ".1%"), f"{report['service_rate']:.1%}"]
    effort = [cell(first), f"{outcome.peak_memory / 1e6:.0f}"]
    row = [
        products,
        seed,
        *figures,
        cell(report["bottleneck"] and report["bottleneck"]["load"], ".0%"),
        *effort,
        *faults,
    ]
    return row, not any(faults) and (products > 40 or first <= FIRST_PLAN_SECONDS)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, nargs="+", default=[40, 200])
    parser.add_argument("--seeds", type=int, nargs="+", default=[11])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--print-only", action="store_true", help="leaves the manual's table as it is")
    given = parser.parse_args()
    with Runner() as runner:
        measured = [measure(runner, size, seed, given.seconds) for size in given.products for seed in given.seeds]
    header = ["Products", "Seed", f"Cost at {given.seconds:g} s", "Gap", "Service", "Bottleneck's load"]
    header += ["First plan, s", "Memory, MB", "Runs outside a calendar", "Purchases inside a lead time"]
    table = markdown(header, [row for row, _ in measured])
    if not given.print_only:
        write_table("dairy", table)
    print(table)
    return 0 if all(met for _, met in measured) else 1


if __name__ == "__main__":
    sys.exit(main())
