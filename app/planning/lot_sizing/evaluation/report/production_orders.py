"""The runs as a planner releases them: with their names, units, times and references."""

import hashlib
from collections.abc import Iterator

from app.planning.lot_sizing.evaluation.loads import run_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.schema import Run
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.lot_sizing.schema.report import DECIMALS


def timed_runs(outcome: Outcome, clock: Clock) -> Iterator[TimedRun]:
    fixed_runs: dict[tuple[str, str, str], list[Run]] = {}
    for each in outcome.arrays.fixed_runs:
        fixed_runs.setdefault((each.line, each.period, each.item), []).append(each)
    for (m, t), load in outcome.loads.items():
        line, period, shift = outcome.plan.lines[m], outcome.labels[t], clock.shift(m, t)
        repeats: dict[str, int] = {}
        for run, changeover, (start, end) in zip(
            load.runs, load.changeovers, run_times(outcome.lines[m], load), strict=True
        ):
            item, fixed = run.item.given, outcome.is_fixed(m, t, run.item)
            repeat = repeats[item.id] = repeats.get(item.id, -1) + 1
            fixed_id = _fixed_id(fixed_runs[line.id, period, item.id], run.quantity) if fixed else None
            starts_at, ends_at = map(clock.text, shift.interval(start, end)) if shift else (None, None)
            yield TimedRun(
                line=line.id,
                period=period,
                item=item.id,
                quantity=run.quantity,
                changeover=changeover,
                start=round(start, DECIMALS),
                end=round(end, DECIMALS),
                fixed=fixed,
                reference=outcome.runs[run.position].id or fixed_id or reference_of(line.id, period, item.id, repeat),
                item_name=item.name,
                line_name=line.name,
                unit=item.unit,
                starts_at=starts_at,
                ends_at=ends_at,
            )


def reference_of(line: str, period: str, item: str, repeat: int = 0) -> str:
    """It depends on the run's place alone, so it outlasts a change of quantity, of sequence and of the horizon."""
    return "PW-" + hashlib.blake2s(f"{line}\0{period}\0{item}\0{repeat}".encode(), digest_size=6).hexdigest().upper()


def _fixed_id(fixed: list[Run], quantity: float) -> str | None:
    """A solution may leave out the id of a fixed run. The run that lends it is taken out of `fixed`."""
    run = min(fixed, key=lambda each: abs(each.quantity - quantity), default=None)
    return None if run is None else fixed.pop(fixed.index(run)).id
