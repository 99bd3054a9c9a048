"""A result as the few tables that a planner reads first. Tables without rows are left out."""

from collections import defaultdict

from app.planning.core.result import Result
from app.planning.core.views import Table
from app.planning.uncertainty.tables import protection_tables

MOST_AT_RISK = 10


def summary(result: Result) -> list[Table]:
    tables = (_schedule, deliveries, _costs, _indicators, shortages, _shortfalls)
    built = [*(build(result) for build in tables), items_at_risk(result), *protection_tables(result)]
    return [table for table in built if table.rows]


def _amount(quantity: float) -> str:
    return f"{quantity:.3f}".rstrip("0").rstrip(".")


def _schedule(result: Result) -> Table:
    cells = defaultdict(list)
    for run in result.report.get("runs", ()):
        words = f"{run['item']} {_amount(run['quantity'])}"
        cells[run["line"], run["period"]].append(f"{words} (fixed)" if run["fixed"] else words)
    rows = [
        (line["id"], period, ", ".join(cells[line["id"], period]), used, capacity)
        for line in result.report.get("lines", ())
        for period, used, capacity in zip(result.report["periods"], line["used"], line["capacity"], strict=True)
        if (line["id"], period) in cells
    ]
    return Table("Schedule", ("Line", "Period", "Runs, in order", "Time used", "Capacity"), rows)


def deliveries(result: Result) -> Table:
    rows = [(d["material"], d["period"], d["lots"]) for d in (result.solution or {}).get("deliveries", ())]
    return Table("Deliveries", ("Material", "Period", "Lots"), rows)


def _costs(result: Result) -> Table:
    rows = [(name.replace("_", " ").capitalize(), cost) for name, cost in result.costs.items() if cost]
    worst = result.worst_case
    amount = "In the worst case" if worst and worst.forecast_cost != result.objective else "Amount"
    return Table("Costs", ("Cost", amount), [] if result.objective is None else [*rows, ("Total", result.objective)])


def _indicators(result: Result) -> Table:
    report = result.report
    rows: list[tuple[str, str | float]] = []
    if totals := report.get("totals"):
        rows.append(("Service rate", f"{report['service_rate']:.2%}"))
        if totals["late"]:
            rows.append(("On-time rate", f"{report['on_time_rate']:.2%}"))
        rows.append(("Waste rate", f"{report['waste_rate']:.2%}"))
        if totals["capacity"]:
            rows.append(("Capacity used", f"{totals['used'] / totals['capacity']:.2%}"))
        rows += [("Changeover time", totals["changeovers"]), ("Overtime", totals["overtime"])]
    return Table("Indicators", ("Indicator", "Value"), rows)


def shortages(result: Result) -> Table:
    rows = [
        (s["item"], s["period"], s["lost"], s["late"], s["cause"].replace("_", " "), s["message"])
        for s in result.report.get("shortages", ())
    ]
    return Table("Shortages", ("Item", "Period", "Lost", "Late", "Cause", "Why"), rows)


def items_at_risk(result: Result) -> Table:
    risks = result.worst_case.items_at_risk[:MOST_AT_RISK] if result.worst_case else []
    rows = [(r["item"], r["extra_cost"], r["lost"], r["late"], r["waste"], r["above_max_stock"]) for r in risks]
    return Table("Items most at risk", ("Item", "Extra cost", "Lost", "Late", "Waste", "Above max stock"), rows)


def _shortfalls(result: Result) -> Table:
    """Alternatives are numbered, so that nobody adds up amounts of which one set is enough."""
    rows, numbers = [], dict[str, int]()
    for entry in result.report.get("shortfalls", ()):
        alternative = entry.get("alternative")
        needed = f"option {numbers.setdefault(alternative, len(numbers) + 1)}" if alternative else "in any case"
        subject = entry.get("item") or entry.get("line") or entry.get("material")
        rows.append((needed, entry["type"], subject, entry["period"], entry["amount"], entry["message"]))
    title = "Shortfalls (any one option is enough)" if len(numbers) > 1 else "Shortfalls"
    return Table(title, ("Needed", "Type", "Of", "Period", "Amount", "What is missing"), rows)
