"""A mixed-integer model that chooses the dearest scenario for a cost built from sums and positive parts.

Every variable is non-negative and is zero on the forecast. An expression's constant is therefore its value on the
forecast, and only its positive terms can lift it, which ties each binary to the budget that flipping it takes.
"""

from collections.abc import Callable

import numpy as np
import pulp

from app.planning.solvers import mip
from app.planning.solvers.mip_model import Linear, Model, total
from app.planning.uncertainty.demand_set import PROOF_GAP, DemandSet, Floats


class AdversaryModel:
    """Expressions are in the plan's own units. Variables and rows are scaled, so the solver never sees those units."""

    def __init__(self, demand: DemandSet) -> None:
        self._set, self._model = demand, Model()
        self._unit = unit = float(max(demand.rise.max(), demand.fall.max())) or 1.0
        model = self._model
        up, down = ([model.variable(_tidy(size / unit)) for size in sizes] for sizes in (demand.rise, demand.fall))
        forecast = demand.forecast.tolist()
        self.demand: list[Linear] = [unit * (u - d) + level for u, d, level in zip(up, down, forecast, strict=True)]
        """The scenario's running sum."""
        for t in np.flatnonzero(demand.highest[:-1] > demand.lowest[1:]):
            model.require(up[t] - down[t] - up[t + 1] + down[t + 1] <= _tidy((forecast[t + 1] - forecast[t]) / unit))
        for k, most in enumerate(() if demand.period_deviation is None else demand.period_deviation[1:]):
            step = up[k + 1] - down[k + 1] - up[k] + down[k]
            model.require(step <= _tidy(min(most / unit, 2)))
            model.require(step >= -_tidy(min(most / unit, 2)))
        if not demand.counts_periods:
            model.require(total(up + down) <= _tidy(demand.budget / unit))
        moves = []
        for u, d in zip(up, down, strict=True):
            moves.append(model.variable(1, whole=True) if demand.counts_periods else 1)
            if shares := [part * (1 / part.upBound) for part in (u, d) if part.upBound > 1e-6]:
                model.require(total(shares) <= moves[-1])
        if demand.counts_periods:
            model.require(total(moves) <= int(demand.budget))

    def positive_part(self, amount: Linear, least: float, most: float) -> Linear:
        """`max(amount, 0)`, for an amount of units that lies between `least` and `most` in every scenario."""
        if most <= self._set.noise:
            return pulp.LpAffineExpression()
        if least >= -self._set.noise:
            return amount
        if amount.constant > 0:
            return amount + self.positive_part(-amount, -most, -least)
        model, scaled = self._model, amount * (1 / self._unit)
        scaled.constant = _tidy(scaled.constant)
        least, most = _tidy(least / self._unit), _tidy(most / self._unit)
        part, positive = model.variable(most), model.variable(1, whole=True)
        lifts = pulp.LpAffineExpression({variable: factor for variable, factor in scaled.items() if factor > 0})
        model.require(part >= scaled)
        model.require(part <= most * positive)
        model.require(part <= scaled - least * (1 - positive))
        model.require(part <= lifts + scaled.constant * positive)
        return self._unit * part

    def note_limit(self, amount: Linear, most: float) -> None:
        """A limit that holds in every scenario, but which fractions of the binaries would get round."""
        if any(amount.values()):
            self._model.require(
                (amount - amount.constant) * (1 / self._unit) <= _tidy((most - amount.constant) / self._unit + 1e-9)
            )

    def maximize(
        self, cost: Linear, solver: str, seconds: float, should_stop: Callable[[], bool], gap: float = PROOF_GAP / 4
    ) -> tuple[Floats | None, float]:
        """The dearest scenario found, and a bound on the cost of all. Both may be missing when time runs out."""
        money = max((abs(factor) for factor in cost.values()), default=0.0)
        if money == 0:
            return self._set.forecast, float(cost.constant)
        self._model.problem.setObjective(cost * (-1 / money))
        outcome = mip.solve(self._model, mip.Settings(solver, seconds, gap, brief=True), should_stop=should_stop)
        bound = np.inf if outcome.bound is None else -money * outcome.bound
        if (values := outcome.values) is None:
            return None, bound
        return self._set.repaired(np.array([values(level) for level in self.demand])), bound


def _tidy(number: float) -> float:
    """Without the round-off of scaling, so that a plan in other units gives the same model."""
    return round(float(number), 11)
