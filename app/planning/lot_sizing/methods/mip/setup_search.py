"""Simulated annealing over family setups, in which a linear programme sizes every run.

Where a few family setups are a plan's only yes-or-no decisions, the relaxation is weak and branching is slow, but any
pattern of setups gives a linear programme whose optimum is that pattern's true cost. A move changes the setups of a
few periods, and the dual simplex method re-solves from the last basis. The threshold of acceptance is drawn first, so
that it can give up as soon as its rising bound passes that.

Most moves are rejected, so several threads try moves on one shared pattern (speculative annealing), each with a linear
programme of its own.
"""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from app.planning.lot_sizing.methods import FIX_AND_OPTIMISE
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.mip.formulation import build_model
from app.planning.lot_sizing.methods.mip.formulation.model import Flags, Form, LotModel
from app.planning.lot_sizing.methods.mip.formulation.runs import without_own_setup
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_solution, schedule_of, start_from
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.setup_moves import SetupMoves
from app.planning.solvers.lp import Lp
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Abandoned, Matrix, is_variable

NO_COLUMN = -1


@dataclass(frozen=True)
class SetupSearchParameters:
    hottest: float = 0.015
    """The first temperature, as a share of the cost. It falls evenly to 0."""
    moves_per_setup: int = 500
    """The search ends after this many, if it has the time."""
    moves_between_offers: int = 100
    """Each offer is checked in full, which takes as long as several moves."""


@dataclass
class Chain:
    """The state of the annealing, which its threads share."""

    current: tuple[float, Floats] = (math.inf, np.zeros(0))
    """The cost and the pattern."""
    moves: int = 0
    began: float = math.inf
    floors: dict[bytes, float] = field(default_factory=dict)
    """What each pattern that was tried costs at least."""
    lock: threading.Lock = field(default_factory=threading.Lock)

    def move_to(self, pattern: Floats, cost: float, worsening: float = 0.0) -> None:
        """Another thread may have moved on in the meantime."""
        with self.lock:
            if cost <= self.current[0] + worsening:
                self.current = cost, pattern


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
    search: LotSearch,
    instance: Instance,
    seconds: float,
    chain: Chain | None = None,
    seed: int = 0,
    parameters: SetupSearchParameters = SetupSearchParameters(),
) -> None:
    """For a plan that `suits_setup_search`. Threads need the same chain and different seeds."""
    deadline = time.monotonic() + min(seconds, search.options.stall_limit or math.inf)

    def remaining() -> float:
        return 0.0 if search.should_stop() else deadline - time.monotonic()

    if search.can_run(FIX_AND_OPTIMISE):
        with suppress(Abandoned):
            model = build_model(instance, Form(strong=False, serve_first=False), lambda: remaining() <= 0)
            if any(is_variable(setup.done) for cell in model.cells for setup in cell.families.values()):
                _SetupSearch(search, model, remaining, seed, parameters).run(chain or Chain())


class _SetupSearch:
    """A pattern has a row for each family on each line, and a column for each period."""

    def __init__(
        self,
        search: LotSearch,
        model: LotModel,
        remaining: Callable[[], float],
        seed: int,
        parameters: SetupSearchParameters,
    ) -> None:
        self.search, self.model, self.remaining, self.parameters = search, model, remaining, parameters
        self.random, count = np.random.default_rng([search.options.seed, seed]), model.instance.periods
        rows: dict[tuple[int, int], list[int]] = {}
        for cell in model.cells:
            for family, setup in cell.families.items():
                if is_variable(setup.done):
                    rows.setdefault((cell.line, family), [NO_COLUMN] * count)[cell.period] = model.columns[setup.done]
        self.columns = np.array(list(rows.values()), dtype=np.int64).reshape(-1, count)
        self.open, self.moves = self.columns != NO_COLUMN, SetupMoves(model.instance, list(rows), self.random)
        matrix, self.quantities, self.setup_of, self.largest = _without_setup_forcing(
            model.matrix(), self.columns[self.open]
        )
        self.lp = Lp(matrix)

    def run(self, chain: Chain) -> None:
        loaded = min(self._starts(), key=self._cost_of) if chain.current[0] == math.inf else chain.current[1]
        best, unoffered, parameters = self._cost_of(loaded), self.lp.values(), self.parameters
        chain.move_to(loaded, best)
        chain.began = min(chain.began, time.monotonic())
        moves, tried = parameters.moves_per_setup * int(self.open.sum()) if best < math.inf else 0, 0
        while chain.moves < moves and (left := self.remaining()) > 0:
            cost, pattern = chain.current
            if pattern is not loaded:
                self._cost_of(loaded := pattern)
            heat = min(left / (left + time.monotonic() - chain.began), 1 - chain.moves / moves)
            worsening = parameters.hottest * cost * heat * self.random.exponential()
            moved, chain.moves = self.moves.moved(pattern), chain.moves + 1
            changed, key = (moved != pattern)[self.open], np.packbits(moved[self.open] > 0).tobytes()
            if not changed.any() or chain.floors.get(key, -math.inf) >= cost + worsening:
                continue
            chain.floors[key] = cost + worsening
            if self.lp.try_bounds(*self._bounds(moved, changed), cost + worsening, self.remaining):
                loaded, chain.floors[key] = moved, self.lp.objective
                chain.move_to(moved, self.lp.objective, worsening)
                if self.lp.objective < best:
                    best, unoffered = self.lp.objective, self.lp.values()
            if (tried := tried + 1) % parameters.moves_between_offers == 1:
                self._offer(best, unoffered)
        self._offer(best, unoffered)

    def _offer(self, cost: float, point: Floats) -> None:
        if cost < self.search.objective * (1 - 1e-9):
            self.search.offer(read_solution(self.model, Values(self.model, point)))

    def _starts(self) -> list[Floats]:
        """The best plan's setups, and patterns in which the families take turns."""
        starts = self.moves.cycles(self.columns.shape[1])
        if (best := self.search.best) is not None:
            model, point = self.model, np.zeros(len(self.model.columns))
            schedule = schedule_of(model.instance, model.instance.lots(best.solution.runs))
            for variable, value in start_from(model, schedule).items():
                point[model.columns[variable]] = value
            starts.append(point[self.columns])
        return starts

    def _cost_of(self, pattern: Floats) -> float:
        columns, bounds = self._bounds(pattern, self.open[self.open])
        self.lp.set_bounds(columns, *bounds)
        return self.lp.objective if self.lp.solve(self.remaining) else math.inf

    def _bounds(self, pattern: Floats, changed: Flags) -> tuple[Ints, tuple[Floats, Floats]]:
        """The columns of the changed setups and of their runs, with their lower and upper bounds."""
        done, runs = pattern[self.open], changed[self.setup_of]
        columns = np.append(self.columns[self.open][changed], self.quantities[runs])
        most = (self.largest * done[self.setup_of])[runs]
        return columns, (np.append(done[changed], 0 * most), np.append(done[changed], most))


def _without_setup_forcing(matrix: Matrix, setups: Ints) -> tuple[Matrix, Ints, Ints, Floats]:
    """The linear programme without its rows `quantity <= largest * setup`, which are quicker as bounds.

    For each such row, also the quantity's column, the setup's place in `setups`, and the largest run.
    """
    place = np.full(len(matrix.cost), -1)
    place[setups] = np.arange(len(setups))
    rows = np.flatnonzero((np.diff(matrix.starts) == 2) & (matrix.row_upper == 0) & np.isinf(matrix.row_lower))
    first, second = matrix.starts[rows], matrix.starts[rows] + 1
    forcing = (matrix.factors[first] == 1) & (matrix.factors[second] < 0) & (place[matrix.columns[second]] >= 0)
    rows, first, second = rows[forcing], first[forcing], second[forcing]
    kept, entries = ~np.isin(np.arange(len(matrix.row_lower)), rows), ~np.isin(matrix.rows, rows)
    smaller = replace(
        matrix,
        whole=matrix.whole & False,
        row_lower=matrix.row_lower[kept],
        row_upper=matrix.row_upper[kept],
        starts=np.append(0, np.diff(matrix.starts)[kept].cumsum()).astype(np.int32),
        columns=matrix.columns[entries],
        factors=matrix.factors[entries],
    )
    return smaller, matrix.columns[first].astype(np.int64), place[matrix.columns[second]], -matrix.factors[second]
