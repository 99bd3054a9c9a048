"""Moves on a pattern of family setups, which has a row for each family on each line and a column for each period.

A family's run is of little use without runs of its components and its parents, so most moves change several rows alike.
"""

from dataclasses import dataclass

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Flags


@dataclass(frozen=True)
class SetupMoveParameters:
    mean_window: float = 4
    """Periods that one move changes."""
    scope_shares: tuple[float, ...] = (0.2, 0.4, 0.15, 0.25)
    """How often a move takes each scope, from one family alone to all."""
    exchanges_alone: float = 0.2
    """The share of exchanges between two families that leave their components and parents as they are."""


class SetupMoves:
    def __init__(self, instance: Instance, rows: list[tuple[int, int]], random: np.random.Generator) -> None:
        """Each row is given by its line and family."""
        self._random, self._parameters = random, SetupMoveParameters()
        self._lines, self._scopes = np.array([line for line, _ in rows]), _scopes(instance, rows)

    def cycles(self, periods: int) -> list[Floats]:
        """Patterns in which the families take turns."""
        turn = np.unique(self._scopes[1].argmax(axis=1), return_inverse=True)[1][:, None] + np.arange(periods)
        return [(turn % cycle == 0).astype(np.float64) for cycle in (1, 2, 3, 4)]

    def moved(self, pattern: Floats) -> Floats:
        random, parameters, moved, count = self._random, self._parameters, pattern.copy(), pattern.shape[1]
        row, first, kind = random.integers(len(pattern)), random.integers(count), random.integers(6)
        window = np.arange(first, min(first + random.geometric(1 / parameters.mean_window) + 1, count))
        rows = self._scopes[random.choice(len(self._scopes), p=parameters.scope_shares)][row]
        if kind == 0:  # add or drop a setup
            moved[rows, first] = 1 - pattern[row, first]
        elif kind == 1:  # shift the window by a period
            moved[np.ix_(rows, window)] = np.roll(pattern[np.ix_(rows, window)], random.choice([-1, 1]), axis=1)
        elif kind == 2:  # repeat earlier or later periods
            source = (window + random.choice([-3, -2, -1, 1, 2, 3])) % count
            moved[np.ix_(rows, window)] = pattern[np.ix_(rows, source)]
        elif kind == 3:  # exchange two periods
            moved[rows, first : first + 2] = pattern[rows, first : first + 2][:, ::-1]
        else:  # exchange with another family of the line, for a period or two or for the window
            other = random.choice(np.flatnonzero(self._lines == self._lines[row]))
            window = window[: random.integers(1, 3)] if kind == 4 else window
            scope = self._scopes[int(random.random() > parameters.exchanges_alone)]
            moved[np.ix_(scope[other], window)] = pattern[row, window]
            moved[np.ix_(scope[row], window)] = pattern[other, window]
        return moved


def _scopes(instance: Instance, rows: list[tuple[int, int]]) -> list[Flags]:
    """Four sets of rows that may change with each row.

    They are the row alone, those that serve just the same families of end items, those that serve any of them, and all.
    """
    family, bill = instance.items.family, instance.bill
    serves = np.equal.outer(family, np.unique(family)) & (instance.items.demand.sum(axis=1, keepdims=True) > 0)
    for item in bill.bottom_up[::-1] if len(bill.parent) else ():
        serves[bill.component[bill.parent == item]] |= serves[item]
    ends = np.array([serves[family == own].any(axis=0) for _, own in rows])
    itself = np.eye(len(rows), dtype=np.bool_)
    return [itself, (ends[:, None] == ends).all(axis=2), itself | (ends @ ends.T), itself | True]
