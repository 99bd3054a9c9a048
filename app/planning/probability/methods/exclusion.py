"""Rules out a failing plan of whole decisions, and with it every plan that can do no better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation
from app.planning.solvers.mip_model import total

MOST_LEFT_OUT = 31
"""The most decisions that a cut leaves out as unable to save the plan. More give stronger cuts, for more checks."""


@dataclass(frozen=True)
class Exclusion:
    """At least one of these decisions moves: its column, its value, and whether upwards."""

    moves: tuple[tuple[int, float, bool], ...]

    def require(self, model: Formulation) -> None:
        model.require(total(model.moved(*move) for move in self.moves) >= 1)


def exclusion(
    programme: Programme, rows: Sequence[Row], x: Floats, fails: Callable[[Floats], bool]
) -> Exclusion | None:
    """None if a decision that could help is not whole, or lacks a limit."""
    up, down, size = np.zeros(len(x), dtype=bool), np.zeros(len(x), dtype=bool), np.zeros(len(x))
    for row in rows:
        least, most = _coefficient_range(row, len(x))
        up |= (least < 0) | (row.equal & (most > 0))
        down |= (most > 0) | (row.equal & (least < 0))
        size[row.columns] += np.abs(row.factors)
    one_way = up != down
    up, down = up & (x < programme.upper), down & (x > programme.lower)
    unlimited = (up & np.isinf(programme.lower)) | (down & np.isinf(programme.upper))
    if ((up | down) & ~programme.whole).any() or unlimited.any():
        return None
    ends = np.where(up, programme.upper, programme.lower)
    light = sorted(np.flatnonzero((up | down) & one_way & np.isfinite(ends)), key=lambda column: size[column])
    useless, enough = 0, min(len(light), MOST_LEFT_OUT) + 1
    while enough - useless > 1:  # decisions that cannot save the plan at their best are left out
        trial, count = x.copy(), (useless + enough) // 2
        trial[light[:count]] = ends[light[:count]]
        useless, enough = (count, enough) if fails(trial) else (useless, count)
    up[light[:useless]] = down[light[:useless]] = False
    ways = ((up, True), (down, False))
    return Exclusion(tuple((int(i), float(x[i]), way) for chosen, way in ways for i in np.flatnonzero(chosen)))


def _coefficient_range(row: Row, count: int) -> tuple[Floats, Floats]:
    least = np.zeros(count)
    least[row.columns] = row.factors
    most, terms = least.copy(), row.terms
    np.subtract.at(least, row.holders, terms.worst(-row.scale))
    np.add.at(most, row.holders, terms.worst(row.scale))
    if terms.only_bounded:  # the bound depends on the spread as well, which may move against the load
        held = row.holders[(row.scale != 0) & ((row.offset != 0) | (least[row.holders] < 0))]
        least[held], most[held] = -1.0, 1.0
    return least, most
