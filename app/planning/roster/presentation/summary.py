"""A result as the few tables that a planner reads first. Tables without rows are left out."""

from app.planning.core.calendars import day_name
from app.planning.core.result import Result
from app.planning.core.views import Table
from app.planning.roster.presentation.tables import breaches_table, changes_table, people_table
from app.planning.roster.presentation.wording import causes, place_name
from app.planning.roster.report import RosterReport


def summary(result: Result) -> list[Table]:
    report = RosterReport.of(result)
    unfilled = [(day_name(place.date), place_name(place), place.short, causes(place)) for place in report.unfilled]
    costs = [(name.replace("_", " ").capitalize(), cost) for name, cost in result.costs.items() if cost]
    conflicts = [(each.employee, rule.message, rule.path) for each in report.shortfalls for rule in each.rules]
    tables = (
        Table("Unfilled places", ("Date", "Shift", "Short", "Qualified people"), unfilled),
        changes_table(report),
        _weeks(report),
        people_table(report),
        breaches_table(report),
        Table("Costs", ("Cost", "Amount"), [] if result.objective is None else [*costs, ("Total", result.objective)]),
        Table("Rules that cannot all hold", ("Employee", "Rule", "Where"), conflicts),
    )
    return [table for table in tables if table.rows]


def _weeks(report: RosterReport) -> Table:
    """Seven days to a row, which fits a terminal."""
    rows = [
        (
            report.dates[first],
            person.employee,
            *[*(shift or "-" for shift in person.days[first : first + 7]), *[""] * 6][:7],
        )
        for first in range(0, len(report.dates), 7)
        for person in report.people
    ]
    columns = ["From", "Employee", *(day_name(date)[:3] for date in report.dates[:7])]
    return Table("Roster", columns, [row[: len(columns)] for row in rows], headings=2)
