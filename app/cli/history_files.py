"""The files of past sales and forecasts that commands read."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from app.cli.display import fail, fault_lines, note
from app.cli.files import Mapped, blaming, files_at, open_files
from app.files.sheets.grid import Reading
from app.planning.core.faults import Fault

if TYPE_CHECKING:
    from app.files.histories.periods import PastDemand, Rhythm
    from app.planning.lot_sizing.schema import LotSizingPlan

Period = Literal["day", "week", "month"] | None


class Source(NamedTuple):
    file: Path
    reading: Reading
    sheet: str | None
    mapping: str | None


def read_histories(
    sales: Source, forecast: Source | None, plan: "LotSizingPlan | None", period: Period | Literal["plan"]
) -> tuple["PastDemand", "PastDemand | None"]:
    """Both over the same periods, under the plan's ids. With `plan` as the period, that is the plan's first."""
    from app.files.histories.periods import added_up, paired, rhythm_in
    from app.files.histories.reading import Histories

    def opened(source: Source) -> Histories:
        return Histories(open_files(files_at(source.file), source.reading, Mapped(source.mapping)))

    known = {item.id: item.name or "" for item in plan.items} if plan else {}
    forecasts, warnings = None, list[Fault]()
    with blaming(sales.file):
        files = [opened(sales)]
        past = files[0].read("sales", sales.sheet, known)
    if forecast is not None:
        with blaming(forecast.file):
            files += [] if forecast.file.samefile(sales.file) else [opened(forecast)]
            forecasts = files[-1].read("forecast", forecast.sheet, dict.fromkeys(past.items, "") | known)
    with blaming(sales.file):
        if into := _rhythm(period, plan):
            past, forecasts = added_up(past, into, warnings), forecasts and added_up(forecasts, into, warnings)
            if period != "plan" and (not (own := rhythm_in(past.labels)) or own.length != into.length):
                why = f"has {own.name}" if own else "has no dates that follow each other"
                fail(f"--period: {sales.file} {why}, which cannot be added up to {into.name}.")
        if forecasts is not None:
            past, forecasts = paired(past, forecasts, warnings)
    for each in files:
        each.note_unread()
    for line in dict.fromkeys(fault_lines([*(warning for each in files for warning in each.warnings), *warnings])):
        note(line)
    return past, forecasts


def _rhythm(period: Period | Literal["plan"], plan: "LotSizingPlan | None") -> "Rhythm | None":
    from app.files.histories.periods import Rhythm
    from app.planning.lot_sizing.arrays import Timeline

    days = Timeline(plan.periods, plan.end, plan.horizon).days if plan else []
    if period == "plan" and days:
        months = Rhythm("month")
        return (
            months
            if days[:2] == [months.holding(days[0]), months.after(days[0])]
            else Rhythm(days[1] - days[0], days[0])
        )
    return {"day": Rhythm(1), "week": Rhythm(7), "month": Rhythm("month")}.get(period or "")
