"""Some people over some days, with the arrays and the steps that column generation needs for them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.planning.roster.arrays.timetable import Floats
from app.planning.roster.methods.column_generation.diving import respond, reward_decisions
from app.planning.roster.methods.column_generation.master import Effort, generate
from app.planning.roster.methods.column_generation.parameters import DIVING, PRICING
from app.planning.roster.methods.column_generation.pricing import price
from app.planning.roster.methods.column_generation.records import (
    LABEL,
    STEP_SECONDS,
    Beam,
    Master,
    Network,
    Small,
    Table,
)
from app.planning.roster.methods.column_generation.resources import choose_digits, cost_schedules

CALL_SECONDS = 4e-5
"""What it takes Python to call a kernel."""


class Demand(NamedTuple):
    """By day and duty."""

    wanted: Floats
    rates: Floats
    """The costs of each person short, and of each one over."""

    def cost(self, roster: Small) -> float:
        short = self.short(roster)
        return float(np.maximum(self.rates[0] * short, -self.rates[1] * short).sum())

    def short(self, roster: Small) -> Floats:
        days, duties = self.wanted.shape
        cover = np.bincount((roster + duties * np.arange(days)).ravel(), minlength=days * duties)
        return self.wanted - cover.reshape(days, duties)

    def clip(self, prices: Floats) -> Floats:
        return prices.clip(-self.rates[1], self.rates[0])


class Subproblem:
    """It is for one thread. `spend` hears of the work done, and returns whether to go on."""

    def __init__(
        self,
        net: Network,
        demand: Demand,
        scale: float,
        spend: Callable[[float], bool],
        cells: tuple[float, float] | None = None,
    ) -> None:
        self.net, self.demand, self.scale, self._spend = net, demand, scale, spend
        self.people, self.days, self.duties = net.cost.shape
        self.work, self.width = 0.0, PRICING.widths[0]
        self.size_table(cells or PRICING.table_cells)
        resources = int(np.diff(net.first_resource).max())
        self._beam = Beam(
            np.empty((self.days + 1, PRICING.widest_beam), LABEL),
            np.empty((2, PRICING.widest_beam, resources), np.int32),
            np.empty(resources, np.int64),
            np.empty(2 * resources, np.int64),
            np.empty(self.days, np.int32),
            np.zeros(1),
        )

    def size_table(self, cells: tuple[float, float]) -> None:
        """Decide which resources the table follows, within these numbers of cells for each rank."""
        net, sizes = self.net, np.empty(self.people, np.int64)
        self.cells = cells
        choose_digits(net, np.array(cells, np.float64), sizes)
        by_shift, by_node = (self.days, net.twin.shape[1]), (self.days + 1, int(net.nodes.max()))
        self._table = Table(
            np.empty(by_shift),
            np.empty(by_shift, np.int32),
            np.empty(by_shift, np.int64),
            np.empty(self.days),
            np.empty(self.days, np.int64),
            np.empty((self.days, by_shift[1] + 1), np.int32),
            np.empty(by_node, np.int64),
            np.empty(by_node, np.int64),
            np.empty(by_node, np.int64),
            np.empty(int((sizes * (net.nodes.sum(axis=1) + 1)).max())),
            np.empty((3, sizes.max())),
            np.empty(sizes.max(), np.int64),
        )

    def go_on(self) -> bool:
        """Count the work of the last kernel."""
        work, self._beam.work[0] = float(self._beam.work[0]) * STEP_SECONDS + CALL_SECONDS, 0.0
        self.work += work
        return self._spend(work)

    def cheapest(self, person: int, prices: Floats, width: int) -> tuple[Small | None, float]:
        """The best schedule found at these prices, and a lower bound on the cost less the prices of any."""
        value, bound = price(self.net, person, prices, np.inf, width, self.scale, self._table, self._beam)
        return self._beam.path.copy() if value < np.inf else None, bound

    def costs(self, roster: Small) -> Floats:
        """Of each person's schedule; infinite for one that breaks a hard rule."""
        costs = np.empty(self.people)
        cost_schedules(self.net, roster, self._beam.tally, costs)
        return costs

    def bound(self, prices: Floats, width: int) -> float:
        """The Lagrangian bound, less its round-off. Minus infinity if the search ends first."""
        prices = self.demand.clip(prices)
        terms = [float(np.vdot(prices, self.demand.wanted))]
        for person in range(self.people):
            terms.append(self.cheapest(person, prices, width)[1])
            if not self.go_on():
                return -np.inf
        return sum(terms) - 1e-11 * sum(map(abs, terms))

    def master(self, roster: Small, prices: Floats, seed: int) -> Master:
        """It begins with the roster's schedules as its only columns."""
        wanted, rates = self.demand
        master = Master(
            wanted.ravel(),
            rates[0].ravel(),
            rates[1].ravel(),
            (wanted - self.demand.short(roster)).ravel(),
            prices.flatten(),
            prices.flatten(),
            np.zeros((self.people, DIVING.columns, self.days), np.int32),
            np.zeros((self.people, DIVING.columns)),
            np.zeros((self.people, DIVING.columns)),
            np.ones(self.people, np.int64),
            np.zeros(wanted.size),
            np.zeros((self.people, DIVING.columns, 0)),
            np.zeros((self.people, 0), np.int64),
            np.array([seed], np.int64),
        )
        master.columns[:, 0] = roster + self.duties * np.arange(self.days)
        master.cost[:, 0], master.weight[:, 0] = self.costs(roster), 1.0
        return master

    def generate(self, master: Master, penalty: float, net: Network | None = None) -> bool:
        """One round. Returns whether it gained too little to matter."""
        effort = Effort(penalty, min(self.scale, 10 * penalty), self.width)
        if master.limited.size:
            effort = effort._replace(sweeps=5, pull=0.5)  # a round is quick, so new columns matter more than sweeps
        prices = master.prices[: self.days * self.duties].reshape(self.days, -1)
        gain = generate(net or self.net, master, prices, effort, self._table, self._beam)
        return bool(gain < DIVING.settled_gain * penalty * self.people)

    def settle(self, master: Master, penalty: float, rounds: int, net: Network | None = None) -> None:
        """At most this many rounds, until two running gain little."""
        idle = 0
        while rounds and idle < 2 and self.go_on():
            rounds, idle = rounds - 1, idle + 1 if self.generate(master, penalty, net) else 0

    def dive(self, master: Master, penalty: float, growth: float, noise: float, rng: np.random.Generator) -> Small:
        """A roster near the master's solution, which is used up. If the search ends first, it is the best guess so far.

        With `noise`, the master follows disturbed costs at first, and at times throughout, so that it ends elsewhere.
        """
        net, roster = self.net._replace(cost=self.net.cost.copy()), np.empty((self.people, self.days), np.int32)
        true, costs = (each.cost.reshape(self.people, -1) for each in (self.net, net))
        if noise:
            disturbed = true + noise * penalty * rng.random(true.shape)
            for followed, rounds in ((disturbed, 8), (disturbed if rng.random() < 0.3 else true, 4)):
                reward_decisions(master, followed, costs, 0.0, roster, self._beam.work)
                self.settle(master, penalty, rounds, net)
            true = followed
        strength = DIVING.first_strength * penalty
        while reward_decisions(master, true, costs, strength, roster, self._beam.work) < DIVING.decided:
            if strength > 3 * self.scale or not self.go_on():
                break
            self.generate(master, penalty, net)
            strength *= growth if strength < DIVING.hurry * penalty else growth**3
        return roster

    def descend(self, roster: Small, passes: int) -> None:
        """Improve the roster in place, one person at a time."""
        short, prices, width = self.demand.short(roster), np.empty((self.days, self.duties)), self.width
        for _ in range(passes):
            if not self.go_on():
                return
            if not respond(
                self.net, roster, short, self.demand.rates, prices, width, self.scale, self._table, self._beam
            ):
                return
