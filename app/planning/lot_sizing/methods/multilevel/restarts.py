"""One thread's search: a first plan, and then ever longer annealing runs, each from the best plan of any thread."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.multilevel.annealer import MultilevelAnnealer
from app.planning.lot_sizing.methods.multilevel.data import Data


@dataclass(frozen=True)
class RestartParameters:
    first_sweeps: float = 30
    """The length of the first run. A short one gives a fair plan soon."""
    lengthening: float = 5.0
    """Each run takes this many times as long as the one before, unless it would leave too little for another."""
    patience: int = 100
    """Rounds without progress after which a run that has cooled is given up as invalid."""
    lead: float = 0.005
    """A run is outdone if another thread has meanwhile found a plan that is cheaper by this share."""


@dataclass(frozen=True)
class ReplanningParameters:
    """For the short runs that a job with a start makes before the ever longer ones."""

    sweeps: float = 120
    """The length of each but the first."""
    hottest: float = 1.0
    """The first temperature, against the typical cost of a setup. A lower one keeps more of the start."""
    weight_on_time: float = 5.0
    """The factor on the first weights of overloads. With 1, a full plant is overloaded and then cut back anew."""
    least_gain: float = 2e-4
    """A run that saves less than this share of the cost has failed."""
    failures: int = 2
    """So many in a row end these runs."""


class Restarts:
    def __init__(self, search: LotSearch, instance: Instance, data: Data, number: int) -> None:
        self._search, self._parameters = search, RestartParameters()
        self._annealer = MultilevelAnnealer(instance, data, [search.options.seed, number], search.pace.count)
        self._until: Callable[[], bool] = lambda: False
        self._cost = math.inf  # of the plan that it offered last
        self.outdone = False
        self._replanning = ReplanningParameters()
        self._tries_left = 0 if search.start is None else self._replanning.failures

    def first(self) -> None:
        """Offer the job's start, repaired if need be and also netted again, or else netting lot for lot, which takes
        linear time."""
        search, annealer = self._search, self._annealer
        if search.best is not None and search.best.solution is not search.start:
            return
        if search.best is None:
            annealer.start_from(search.start, open_all=search.start is None)
            self._finish()
        if search.start is not None and not self._should_stop():
            annealer.start_from(search.start)
            annealer.net_again(search.plan.published_periods if search.options.solution is None else None)
            annealer.reset_weights()
            self._finish()
        if search.best is None:
            annealer.start_from(None)
            self._offer()

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        search, annealer, self._until = self._search, self._annealer, until
        sweeps, lengthening = self._parameters.first_sweeps, self._parameters.lengthening
        self._replan()
        while annealer.can_move and not self._should_stop():
            began, most, to_beat = search.pace.spent, 0.95 * search.left or math.inf, search.objective
            if search.best is None:
                annealer.start_from(None, open_all=True)
            else:
                annealer.start_from(search.best.solution)
            annealer.reset_weights()
            annealer.cool(self._progress(sweeps, most))
            self._finish()
            self.outdone = search.objective < min(to_beat, self._cost * (1 - self._parameters.lead))
            is_last = (search.pace.spent - began) * lengthening * (1 + lengthening / 2) > search.left
            sweeps = math.inf if is_last and sweeps < math.inf else sweeps * lengthening

    def _replan(self) -> None:
        """A start is nearly right, so several short and cool runs gain more than a long and hot one."""
        search, annealer, given = self._search, self._annealer, self._replanning
        sweeps = self._parameters.first_sweeps
        while self._tries_left and search.best is not None and annealer.can_move and not self._should_stop():
            to_beat = search.objective * (1 - given.least_gain)
            annealer.start_from(search.best.solution)
            annealer.reset_weights(given.weight_on_time)
            annealer.cool(self._progress(sweeps, 0.95 * search.left or math.inf), given.hottest)
            self._finish()
            self._tries_left = given.failures if self._cost < to_beat else self._tries_left - 1
            sweeps = given.sweeps

    def _progress(self, sweeps: float, seconds: float) -> Callable[[], float]:
        """From 0 to 1 over so many sweeps or seconds, whichever end first. Counted work may stand for seconds."""
        search, annealer = self._search, self._annealer
        first_sweep, began = annealer.sweeps, search.pace.spent
        seconds = min(seconds, (search.options.stall_limit or math.inf) / 2)

        def progress() -> float:
            if self._should_stop():
                return 1.0
            return max((annealer.sweeps - first_sweep) / sweeps, (search.pace.spent - began) / seconds)

        return progress

    def _should_stop(self) -> bool:
        return self._search.should_stop() or self._until()

    def _finish(self) -> bool:
        self._annealer.quench(self._parameters.patience, self._should_stop)
        return self._offer()

    def _offer(self) -> bool:
        if valid := self._annealer.is_valid:
            self._cost = self._search.offer(self._annealer.solution()).objective or math.inf
        return valid
