"""A result as the few tables that a planner reads first. Tables without rows are left out."""

from app.planning.core.result import Result
from app.planning.core.views import Table
from app.planning.shifts.evaluation.service import percent
from app.planning.shifts.report import DaySheet, DearestScenario, ShiftsReport, Stretch


def summary(result: Result) -> list[Table]:
    report = ShiftsReport.of(result)
    details = _shifts(report), day_sheet_table(report), _costs(result), _indicators(result, report), _shortfalls(report)
    return [table for table in (_service(result, report), *details) if table.rows]


def _service(result: Result, report: ShiftsReport) -> Table:
    rows = []
    if service := report.service:
        verdict = f"{'met' if service.target_met else 'missed'}: {100 * service.target:g}%"
        rows.append(("Service level", f"{percent(service.service_level)} (target {verdict})"))
        if service.formula == "erlang_a":
            rows.append(("Callers who hang up", f"{service.abandon_rate:.2%}"))
        rows.append(("Occupancy", f"{service.occupancy:.2%}"))
        if len(service.scenario_service_levels) > 1:
            worst = service.worst_scenario
            rows.append((f"Service level in the worst scenario ({worst.name})", percent(worst.service_level)))
    return Table("Service" if result.solution else "Service with the closest shifts", ("Indicator", "Value"), rows)


def _shifts(report: ShiftsReport) -> Table:
    rows = [(s.type, s.start, s.end, s.count) for s in report.shifts]
    return Table("Shifts", ("Type", "Start", "End", "People"), rows)


def clock(time: str) -> str:
    return time.partition("T")[2][:5] or time[-5:]


def between(stretch: Stretch | None) -> str:
    return "" if stretch is None else f"{clock(stretch.start)}-{clock(stretch.end)}"


def day_sheet_table(report: ShiftsReport) -> Table:
    sheet = report.day_sheet or DaySheet(people=[], part_timers=[])
    rows = [
        (
            f"{title} {person.person}",
            person.type,
            person.start,
            clock(person.end),
            ", ".join(map(between, person.breaks)),
            between(person.overtime),
        )
        for group, title in ((sheet.people, "Regular"), (sheet.part_timers, "Part-timer"))
        for person in group
    ]
    return Table("Day sheet", ("Person", "Type", "Start", "End", "Breaks", "Overtime"), rows)


def _costs(result: Result) -> Table:
    rows = [(name.replace("_", "-").capitalize(), cost) for name, cost in result.costs.items() if cost]
    return Table("Costs", ("Cost", "Amount"), [] if result.objective is None else [*rows, ("Total", result.objective)])


def _indicators(result: Result, report: ShiftsReport) -> Table:
    rows: list[tuple[str, str | float | None]] = []
    if spread := report.cost_distribution:
        rows += [] if report.service else [("Demand covered", f"{report.coverage_rate:.2%}")]
        rows.append(("Mean cost", spread.mean))
        if interval := spread.confidence_interval:
            rows.append((f"{interval.level:.0%} interval", f"{interval.low:,.2f} to {interval.high:,.2f}"))
        rows += [(f"{name.replace('_', '-').capitalize()} hours", hours) for name, hours in report.hours.items()]
    if result.worst_case is not None:
        dearest = DearestScenario(**result.worst_case.scenario)
        rows.append(
            (f"{'Dearest' if report.service else 'Worst'} scenario ({dearest.name})", result.worst_case.objective)
        )
    if figures := report.value_of_planning:
        rows += [
            ("Cost if demand were known (WS)", figures.wait_and_see),
            ("Cost of the plan for mean demand (EEV)", figures.mean_demand_plan),
        ]
        if figures.saving is not None:
            rows.append(("Saving over that plan", f"{figures.saving:,.2f} ({figures.saving_share:.2%})"))
    return Table("Indicators", ("Indicator", "Value"), rows)


def _shortfalls(report: ShiftsReport) -> Table:
    rows = [(s.time, s.amount, s.message) for s in report.shortfalls]
    return Table("Shortfalls", ("Time", "People", "What is missing"), rows)
