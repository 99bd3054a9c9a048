"""What is left of the old solution, in the periods of the next plan."""

from collections import defaultdict

from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.schema import SMALLEST_RUN, Delivery, Run

Place = tuple[str, str, str]
"""A line, a period and an item."""


def remaining_runs(planned: Outcome, move: Move, frozen_periods: int) -> tuple[list[Run], list[Run]]:
    """The runs, and the next plan's fixed runs: those of the old one, and all in the frozen periods."""
    fixed: dict[Place, list[Run]] = defaultdict(list)
    still_fixed = []
    for given, run in zip(planned.plan.fixed_runs, planned.arrays.fixed_runs, strict=True):
        if planned.periods[run.period] >= move.passed:
            fixed[run.line, run.period, run.item].append(given)
            still_fixed.append(given)
    runs, frozen, in_frozen = [], [], set()
    for run in planned.runs:
        if planned.periods[run.period] < move.passed or run.quantity < SMALLEST_RUN - 1e-9:
            continue
        same = fixed[run.line, run.period, run.item]
        source = min(same, key=lambda each: abs(each.quantity - run.quantity), default=run)
        same[:] = [each for each in same if each is not source]
        t = move.new.place(source.period)
        if t is None or t == move.new.count:
            continue
        runs.append(run.model_copy(update={"period": move.new.labels[t]}))
        if t < frozen_periods:
            frozen.append(source.model_copy(update={"quantity": max(source.quantity, SMALLEST_RUN)}))
            in_frozen.add(id(source))
    return runs, frozen + [run for run in still_fixed if id(run) not in in_frozen]


def first_deliveries(planned: Outcome, move: Move) -> dict[str, int]:
    """By material, the first old period for which it can still be ordered. Earlier orders are under way."""
    first = {}
    for material in planned.plan.materials:
        moment = move.new_starts[move.new.first_starting_after(material.lead_time)]
        first[material.id] = move.old_period(moment - 1) + 1
    return first


def remaining_deliveries(planned: Outcome, move: Move, first: dict[str, int]) -> list[Delivery]:
    return [
        delivery.model_copy(update={"period": move.new.labels[t]})
        for delivery in planned.deliveries
        if (period := planned.periods[delivery.period]) >= first[delivery.material]
        and (t := move.new_period(move.old_starts[period])) < move.new.count
    ]
