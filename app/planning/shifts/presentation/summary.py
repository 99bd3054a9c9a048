"""A result as the few tables that a planner reads first. Tables without rows are left out."""

from typing import Any

from app.planning.core.result import Result
from app.planning.core.views import Table


def summary(result: Result) -> list[Table]:
    tables = (_shifts, day_sheet_table, _costs, _indicators, _shortfalls)
    return [table for build in tables if (table := build(result)).rows]


def _shifts(result: Result) -> Table:
    rows = [(s["type"], s["start"], s["end"], s["count"]) for s in result.report.get("shifts", ())]
    return Table("Shifts", ("Type", "Start", "End", "People"), rows)


def _clock(time: str) -> str:
    return time.partition("T")[2][:5] or time[-5:]


def _between(stretch: dict[str, Any] | None) -> str:
    return "" if stretch is None else f"{_clock(stretch['start'])}-{_clock(stretch['end'])}"


def day_sheet_table(result: Result) -> Table:
    sheet = result.report.get("day_sheet") or {}
    rows = [
        (
            f"{title} {person['person']}",
            person["type"],
            person["start"],
            _clock(person["end"]),
            ", ".join(map(_between, person["breaks"])),
            _between(person["overtime"]),
        )
        for group, title in (("people", "Regular"), ("part_timers", "Part-timer"))
        for person in sheet.get(group, ())
    ]
    return Table("Day sheet", ("Person", "Type", "Start", "End", "Breaks", "Overtime"), rows)


def _costs(result: Result) -> Table:
    rows = [(name.replace("_", "-").capitalize(), cost) for name, cost in result.costs.items() if cost]
    return Table("Costs", ("Cost", "Amount"), [] if result.objective is None else [*rows, ("Total", result.objective)])


def _indicators(result: Result) -> Table:
    report = result.report
    rows: list[tuple[str, str | float | None]] = []
    if spread := report.get("cost_distribution"):
        rows += [("Demand covered", f"{report['coverage_rate']:.2%}"), ("Mean cost", spread["mean"])]
        if interval := spread["confidence_interval"]:
            rows.append((f"{interval['level']:.0%} interval", f"{interval['low']:,.2f} to {interval['high']:,.2f}"))
        rows += [(f"{name.replace('_', '-').capitalize()} hours", hours) for name, hours in report["hours"].items()]
    if result.worst_case is not None:
        rows.append((f"Worst scenario ({result.worst_case.scenario['name']})", result.worst_case.objective))
    if figures := report.get("value_of_planning"):
        rows += [
            ("Cost if demand were known (WS)", figures["wait_and_see"]),
            ("Cost of the plan for mean demand (EEV)", figures["mean_demand_plan"]),
        ]
        if figures["saving"] is not None:
            rows.append(("Saving over that plan", f"{figures['saving']:,.2f} ({figures['saving_share']:.2%})"))
    return Table("Indicators", ("Indicator", "Value"), rows)


def _shortfalls(result: Result) -> Table:
    rows = [(s["time"], s["amount"], s["message"]) for s in result.report.get("shortfalls", ())]
    return Table("Shortfalls", ("Time", "People", "What is missing"), rows)
