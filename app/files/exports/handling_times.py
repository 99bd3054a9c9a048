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


def check_handling(export: Export, records: Records, clock: Clock) -> None:
    table, own = records.table, clock.handling_seconds
    place = records.place(table.top, "handling")
    counted = table.header(table.at["quantity"]) if "quantity" in table.at else ""
    if own is None and is_called(counted, words.ARRIVALS):
        message = f"The plan has no queue, so {quoted(counted)} is read as the people needed."
        export.warnings.append(place.fault("no_queue", message))
    if not own or not any(own) or _mean(records) <= 0:
        return
    usual, has_factor = statistics.fmean(filter(None, own)), any(f.role == "handling" for f in table.mapping.factors)
    header = table.header(table.at["handling"]) if "handling" in table.at else ""
    is_in_minutes = not has_factor and fold(header).endswith(("min", "mins", "minutes"))
    if is_in_minutes and all(":" not in text_of(cell) for cell in table.sampled(table.at["handling"])):
        records.values["handling"] = [time and 60 * time for time in records["handling"]]
    if header and not mentions(header, words.PART_OF_MEAN) and _are_totals(records, usual):
        pairs = zip(records["quantity"], records["handling"], strict=True)
        records.values["handling"] = [time / calls if calls and time else None for calls, time in pairs]
        message = f"{quoted(header)} is taken for the time of all calls together, and divided by {quoted(counted)}."
        export.warnings.append(place.fault("column_assumed", message))
    mean = _mean(records)
    said = f"The report's handling times average {mean:,.0f} s, and the plan's {usual:,.0f} s."
    if has_factor or 1 / _UNLIKELY < mean / usual < _UNLIKELY:
        export.warnings.append(place.fault("handling_times", f"{said} The report's are used."))
        return
    factor = min(_FACTORS, key=lambda each: abs(math.log(each * mean / usual)))
    fault = place.fault("ambiguous_unit", f"{said} Are they in another unit? This mapping converts them.")
    export.faults.append(export.proposing(fault, table, factors=[{"role": "handling", "factor": factor}]))
    export.raise_faults()


def _timed(records: Records) -> list[tuple[float, float]]:
    pairs = zip(records["quantity"], records["handling"], strict=True)
    return [(calls, time) for calls, time in pairs if calls > 0 and time]


def _mean(records: Records) -> float:
    pairs = _timed(records)
    return sum(calls * time for calls, time in pairs) / (sum(calls for calls, _ in pairs) or 1)


def _are_totals(records: Records, usual: float) -> bool:
    """Totals rise with the calls, and come nearer to the plan's time once they are divided by them."""
    pairs = [(calls, time) for calls, time in _timed(records) if time > 0]
    whole, each = [math.log(time) for _, time in pairs], [math.log(time / calls) for calls, time in pairs]
    is_nearer = abs(statistics.fmean(each) - math.log(usual)) < abs(statistics.fmean(whole) - math.log(usual))
    return is_nearer and statistics.pstdev(each) <= statistics.pstdev(whole)
