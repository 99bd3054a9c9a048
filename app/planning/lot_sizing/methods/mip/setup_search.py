"""Simulated annealing over family setups, in which a linear programme sizes every run.

Where a few family setups are a plan's only yes-or-no decisions, the relaxation is weak and branching is slow, but any
pattern of setups gives a linear programme whose optimum is that pattern's true cost. A move changes a few setups on
one line, and the dual simplex method re-solves from the last basis. The threshold of acceptance is drawn first, so
that it can give up as soon as its rising bound passes that.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from app.planning.lot_sizing.methods import FIX_AND_OPTIMISE
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation import build_model
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel
from app.planning.lot_sizing.methods.mip.formulation.runs import without_own_setup
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_solution, schedule_of, start_from
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.solvers.lp import Lp
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Abandoned, is_variable

NO_COLUMN = -1


@dataclass(frozen=True)
class SetupSearchParameters:
    hottest: float = 0.003
    """The first temperature, as a share of the cost. It falls evenly to 0."""
    longest_exchange: int = 7
    """The most periods over which two families exchange their setups."""
    moves_per_setup: int = 100
    """The search ends after this many, if it has the time."""
    moves_between_offers: int = 100
    """Each offer is checked in full, which takes as long as several moves."""


def suits_setup_search(instance: Instance) -> bool:
    """Whether family setups are all that is whole in the plan, and its linear programme is small."""
    products, materials = instance.products, instance.materials
    return bool(
        instance.items.demand.size <= 5000
        and (products.family_time + products.family_cost).any()
        and without_own_setup(instance).all()
        and not instance.items.multiple.any()
        and not (materials.lot_size + materials.min_order + materials.order_cost)[materials.ordered].any()
    )


def search_setups(
    search: LotSearch, instance: Instance, seconds: float, parameters: SetupSearchParameters = SetupSearchParameters()
) -> None:
    """For a plan that `suits_setup_search`."""
    deadline = time.monotonic() + seconds

    def remaining() -> float:
        return 0.0 if search.should_stop() else deadline - time.monotonic()

    if search.can_run(FIX_AND_OPTIMISE):
        with suppress(Abandoned):
            model = build_model(instance, Form(strong=False, serve_first=False), lambda: remaining() <= 0)
            _SetupSearch(search, model, remaining, parameters).run()


class _SetupSearch:
    """A pattern has a row for each family on each line, and a column for each period."""

    def __init__(
        self, search: LotSearch, model: LotModel, remaining: Callable[[], float], parameters: SetupSearchParameters
    ) -> None:
        self.search, self.model, self.remaining, self.parameters = search, model, remaining, parameters
        self.random, count = np.random.default_rng(search.options.seed), model.instance.periods
        rows: dict[tuple[int, int], list[int]] = {}
        for cell in model.cells:
            for family, setup in cell.families.items():
                if is_variable(setup.done):
                    rows.setdefault((cell.line, family), [NO_COLUMN] * count)[cell.period] = model.columns[setup.done]
        self.columns = np.array(list(rows.values()), dtype=np.int64).reshape(-1, count)
        self.lines, self.open = np.array([line for line, _ in rows]), self.columns != NO_COLUMN
        matrix = model.matrix()
        self.lp = Lp(replace(matrix, whole=matrix.whole & False))

    def run(self) -> None:
        if not self.open.any():
            return
        pattern = min(self._starts(), key=self._cost_of)
        cost, parameters, seconds = self._cost_of(pattern), self.parameters, self.remaining()
        best, unoffered = cost, self.lp.values()
        moves = parameters.moves_per_setup * int(self.open.sum()) if cost < math.inf else 0
        for move in range(moves):
            if (left := self.remaining()) <= 0:
                break
            moved = self._moved(pattern)
            temperature = parameters.hottest * cost * min(left / seconds, 1 - move / moves)
            threshold = cost + temperature * self.random.exponential()
            changed = (moved != pattern) & self.open
            if changed.any() and self.lp.try_values(self.columns[changed], moved[changed], threshold, self.remaining):
                pattern, cost = moved, self.lp.objective
                if cost < best:
                    best, unoffered = cost, self.lp.values()
            if move % parameters.moves_between_offers == 0:
                self._offer(best, unoffered)
        self._offer(best, unoffered)

    def _offer(self, cost: float, point: Floats) -> None:
        if cost < self.search.objective * (1 - 1e-9):
            self.search.offer(read_solution(self.model, Values(self.model, point)))

    def _starts(self) -> list[Floats]:
        """The best plan's setups, and patterns in which each line's families take turns."""
        place = np.array([(self.lines[:row] == line).sum() for row, line in enumerate(self.lines)])
        turn = place[:, None] + np.arange(self.columns.shape[1])
        starts = [(turn % cycle == 0).astype(np.float64) for cycle in (1, 2, 3, 4)]
        if (best := self.search.best) is not None:
            model, point = self.model, np.zeros(len(self.model.columns))
            schedule = schedule_of(model.instance, model.instance.lots(best.solution.runs))
            for variable, value in start_from(model, schedule).items():
                point[model.columns[variable]] = value
            starts.append(point[self.columns])
        return starts

    def _cost_of(self, pattern: Floats) -> float:
        self.lp.set_bounds(self.columns[self.open], pattern[self.open], pattern[self.open])
        return self.lp.objective if self.lp.solve(self.remaining) else math.inf

    def _moved(self, pattern: Floats) -> Floats:
        """Add or drop a setup, move it by a period, or let two families of a line exchange some periods."""
        random, moved = self.random, pattern.copy()
        row, period, kind = random.integers(len(pattern)), random.integers(pattern.shape[1]), random.integers(5)
        if kind == 0:
            moved[row, period] = 1 - pattern[row, period]
        elif kind == 1:
            moved[row, period : period + 2] = pattern[row, period : period + 2][::-1]
        else:
            other = random.choice(np.flatnonzero(self.lines == self.lines[row]))
            end = period + (kind - 1 if kind < 4 else random.integers(3, self.parameters.longest_exchange + 1))
            moved[[row, other], period:end] = pattern[[other, row], period:end]
        return moved
