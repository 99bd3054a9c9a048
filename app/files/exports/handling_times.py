"""An interval report's handling times as seconds for one call, judged against the plan's own."""

import math
import statistics

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.table import is_called, mentions, text_of
from app.files.sheets.names import fold
from app.planning.core.faults import quoted
from app.planning.core.intervals import Clock

_UNLIKELY = 10
"""A handling time this many times the plan's, or as much shorter, is probably in another unit."""
_FACTORS = (60, 1 / 60, 0.001, 86_400)
"""From minutes, from a length in minutes that a spreadsheet took for hours, from milliseconds and from days."""


def check_handling(export: Export, records: Records, clock: Clock, whose: str = "the plan's") -> None:
    table, own = records.table, clock.handling_seconds
    place = records.place(table.top, "handling")
    counted = table.header(table.at["quantity"]) if "quantity" in table.at else ""
    if own is None and is_called(counted, words.ARRIVALS):
        message = f"The plan has no queue, so {quoted(counted)} is read as the people needed."
        export.warnings.append(place.fault("no_queue", message))
    if not own or not any(own) or mean_handling(records) <= 0:
        return
    usual, has_factor = statistics.fmean(filter(None, own)), any(f.role == "handling" for f in table.mapping.factors)
    header = table.header(table.at["handling"]) if "handling" in table.at else ""
    is_in_minutes = not has_factor and fold(header).endswith(("min", "mins", "minutes"))
    if is_in_minutes and all(":" not in text_of(cell) for cell in table.sampled(table.at["handling"])):
        records.values["handling"] = [time and 60 * time for time in records["handling"]]
    calls = records["quantity"]
    if (answered := next((n for n, h in enumerate(table.headers) if is_called(h, words.ANSWERED)), None)) is not None:
        counted = table.header(answered)  # a call that was abandoned took no time
        calls = [table.figure(table.grid.rows[row], answered) or 0 for row in records.rows]
    pairs = list(zip(calls, records["handling"], strict=True))
    if header and not mentions(header, words.PART_OF_MEAN) and _are_totals(pairs, usual):
        records.values["handling"] = [time / count if count and time else None for count, time in pairs]
        message = f"{quoted(header)} is taken for the time of all calls together, and divided by {quoted(counted)}."
        export.warnings.append(place.fault("column_assumed", message))
    mean = mean_handling(records)
    said = f"The report's handling times average {mean:,.0f} s, and {whose} {usual:,.0f} s."
    if round(mean) == round(usual):
        return
    if has_factor or 1 / _UNLIKELY < mean / usual < _UNLIKELY:
        export.warnings.append(place.fault("handling_times", f"{said} The report's are used."))
        return
    factor = min(_FACTORS, key=lambda each: abs(math.log(each * mean / usual)))
    fault = place.fault("ambiguous_unit", f"{said} Are they in another unit? This mapping converts them.")
    export.faults.append(export.proposing(fault, table, factors=[{"role": "handling", "factor": factor}]))
    export.raise_faults()


def mean_handling(records: Records) -> float:
    pairs = [(calls, time) for calls, time in zip(records["quantity"], records["handling"], strict=True) if time]
    return sum(calls * time for calls, time in pairs) / (sum(calls for calls, _ in pairs) or 1)


def _are_totals(timed: list[tuple[float, float | None]], usual: float) -> bool:
    """Totals rise with the calls, and come nearer to the plan's time once they are divided by them."""
    if not (pairs := [(calls, time) for calls, time in timed if calls > 0 and time and time > 0]):
        return False
    whole, each = [math.log(time) for _, time in pairs], [math.log(time / calls) for calls, time in pairs]
    is_nearer = abs(statistics.fmean(each) - math.log(usual)) < abs(statistics.fmean(whole) - math.log(usual))
    return is_nearer and statistics.pstdev(each) <= statistics.pstdev(whole)
