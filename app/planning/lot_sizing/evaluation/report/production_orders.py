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
    """A reference depends on the run's place alone, so it outlasts a change of quantity, sequence or horizon."""
    fixed_runs: dict[tuple[str, str], dict[str, list[Run]]] = {}
    for each in outcome.arrays.fixed_runs:
        fixed_runs.setdefault((each.line, each.period), {}).setdefault(each.item, []).append(each)
    item_hashes = {item: _hash(item) for item in outcome.items}
    for (m, t), load in outcome.loads.items():
        line, period, shift = outcome.plan.lines[m], outcome.labels[t], clock.shift(m, t)
        fixed, place, numbers = fixed_runs.get((line.id, period), {}), _hash(f"{line.id}\0{period}"), dict[str, int]()
        times = run_times(outcome.lines[m], load)
        for run, changeover, (start, end) in zip(load.runs, load.changeovers, times, strict=True):
            item = run.item.given
            number = numbers[item.id] = numbers[item.id] + 1 if item.id in numbers else place + item_hashes[item.id]
            fixed_id = _fixed_id(fixed[item.id], run.quantity) if item.id in fixed else None
            starts_at, ends_at = map(clock.text, shift.interval(start, end)) if shift else (None, None)
            yield TimedRun(
                line=line.id,
                period=period,
                item=item.id,
                quantity=run.quantity,
                changeover=changeover,
                start=round(start, DECIMALS),
                end=round(end, DECIMALS),
                fixed=item.id in fixed,
                reference=outcome.runs[run.position].id or fixed_id or f"PW-{number:012X}",
                item_name=item.name,
                line_name=line.name,
                unit=item.unit,
                starts_at=starts_at,
                ends_at=ends_at,
            )


def _hash(text: str) -> int:
    """47 bits, so that the sum of two has twelve hexadecimal digits. Released references depend on this."""
    return int.from_bytes(hashlib.blake2s(text.encode(), digest_size=6).digest()) >> 1


def _fixed_id(fixed: list[Run], quantity: float) -> str | None:
    """A solution may leave out the id of a fixed run. The run that lends it is taken out of `fixed`."""
    run = min(fixed, key=lambda each: abs(each.quantity - quantity), default=None)
    return None if run is None else fixed.pop(fixed.index(run)).id
