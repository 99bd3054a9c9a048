"""Each line's runs in one period, as a list to print."""

from collections import defaultdict
from collections.abc import Sequence

from app.planning.core.calendars import date_of, day_name
from app.planning.core.panels import Panel, Subject, span_of
from app.planning.core.printouts import LISTS, PrintedPage, Printout, idle, on_day
from app.planning.core.result import Result
from app.planning.core.views import Table, compact
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.schema import Item, LotSizingPlan, Material
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.lot_sizing.schema.report import DECIMALS
from app.planning.lot_sizing.wording import figure

_SHORT_UNITS = {"second": "s", "minute": "min", "hour": "h"}
_ALONE = "Each line is timed on its own here. A machine schedule also waits for components and for the crew."


def lists_panel(plan: LotSizingPlan, result: Result) -> Panel:
    timeline = arrays_of(plan).timeline
    days = [(date_of(first), date_of(first + n - 1)) for first, n in zip(timeline.days, timeline.lengths, strict=False)]
    names = [span_of(*each) for each in days] or timeline.labels
    items = {item.id for item in plan.items}
    is_linked = bool(plan.resources) or any(not items.isdisjoint(item.recipe) for item in plan.items)

    def make(period: str | None) -> list[Printout]:
        t, by_line = timeline.index[period or ""], defaultdict[str, list[TimedRun]](list)
        for run in result.report["runs"]:
            if run["period"] == period:
                by_line[run["line"]].append(TimedRun(**run))
        date = days[t][0] if days and timeline.lengths[t] == 1 else None
        pages = [
            PrintedPage(
                f"{line.id}: {line.name}" if line.name else line.id,
                [_runs(plan, runs, date), *_inputs(plan, runs)],
                _remarks(plan, grid["overtime"][t]),
            )
            for line, grid in zip(plan.lines, result.report["lines"], strict=True)
            if (runs := by_line.get(line.id))
        ]
        without = idle([line.id for line in plan.lines if line.id not in by_line])
        remark = f"{without} {_ALONE if is_linked and pages else ''}".strip()
        title = span_of(*map(day_name, days[t])) if days else f"Period {period}" if names[t].isdecimal() else names[t]
        return [Printout(title, pages, remark, days)]

    return Panel(LISTS, make, list(map(Subject, timeline.labels, names)), "Day" if days else "Period")


def _runs(plan: LotSizingPlan, runs: Sequence[TimedRun], date: str | None) -> Table:
    unit = f", {_SHORT_UNITS.get(plan.time_unit, plan.time_unit)}" if plan.time_unit else ""
    rows = [
        (
            *(n, run.changeover or None, on_day(run.starts_at, date), on_day(run.ends_at, date)),
            None if run.starts_at else round(run.end - run.start, DECIMALS) or None,
            *(run.item, run.item_name, run.quantity, run.unit, run.reference, ""),
        )
        for n, run in enumerate(runs, 1)
    ]
    times = f"Changeover first{unit}", "Start", "End", f"Time{unit}"
    return compact("Runs", ("No.", *times, "Item", "Name", "Quantity", "Unit", "Production order", "Made"), rows)


def _inputs(plan: LotSizingPlan, runs: Sequence[TimedRun]) -> list[Table]:
    arrays, needed = arrays_of(plan), defaultdict[str, float](float)
    for run in runs:
        for name, each in arrays.items[run.item].given.recipe.items():
            needed[name] += each * run.quantity
    rows = []
    for name, units in needed.items():
        given: Item | Material = arrays.items[name].given if name in arrays.items else arrays.materials[name].given
        rows += [(name, given.name, round(units, DECIMALS), given.unit)] if units else []
    return [compact("What these runs use", ("Component or material", "Name", "Quantity", "Unit"), rows)] if rows else []


def _remarks(plan: LotSizingPlan, overtime: float) -> list[str]:
    unit = f" {plan.time_unit}s" if plan.time_unit else ""
    return [f"This needs overtime: {figure(round(overtime, 1) or overtime)}{unit}."] if overtime > SLACK else []
