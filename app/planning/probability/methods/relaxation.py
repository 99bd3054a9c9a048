"""A model that every valid plan satisfies. It is tightened at each plan that it wrongly lets through."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.sums import least_accepted
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.curve import Known
from app.planning.probability.methods.exclusion import Exclusion, exclusion
from app.planning.probability.methods.formulation import Formulation, keep_linear_rows
from app.planning.probability.methods.margin import Margin
from app.planning.probability.methods.observations import fail_in_few_observations
from app.planning.probability.methods.ranges import Ranges
from app.planning.probability.methods.shared_risk import SharedRisk

SafetyFactors = Mapping[Margin, float]
"""For each row, how many standard deviations are added to every coefficient."""

BENT = 0.05
"""A margin's curve is split beforehand where its model is too low by this share. Less gives a larger first model."""


class Relaxation:
    def __init__(self, programme: Programme) -> None:
        self.programme, known = programme, Known()
        levels = ((row, max(row.level or 0.0, programme.joint or 0.0)) for row in programme.uncertain)
        self.margins = [Margin(programme, row, level, known) for row, level in levels if level]
        joint = programme.joint if len(self.margins) > 1 else None
        self._shared = SharedRisk(self.margins, joint) if joint and least_accepted(joint) < 1 else None
        self._exclusions: dict[Exclusion, None] = {}
        self._narrowed = False
        self.proves = True
        """False once a plan is ruled out whose probability could not be told from its target."""

    def tighten(self, model: Formulation, factors: SafetyFactors, *, with_curves: bool = True) -> None:
        """Add its rows to the model. With safety factors it is no relaxation, but its plans are likelier to hold."""
        keep_linear_rows(model)
        extra = {m: factors.get(m, 0.0) * model.sum_of(m.row, m.row.terms.spread) for m in self.margins}
        for margin in self.margins:
            kept = margin.variable(model, with_curve=with_curves)
            model.require(model.mean_load(margin.row) + kept + extra[margin] <= margin.row.limit)
        fail_in_few_observations(model, self.margins)
        if self._shared is not None and with_curves:
            self._shared.keep_within_budget(model, extra)
        for excluded in self._exclusions:
            excluded.require(model)

    def narrow(self, cutoff: float, remaining: Callable[[], float]) -> None:
        """Find how far sizes and decisions can range in plans that cost at most `cutoff`.

        Over a short range a curve is nearly straight, and the model is then as easy as one without uncertainty.
        """
        curves = [(margin, margin.curve) for margin in self.margins if margin.curve and margin.exact is None]
        limited = (m for m in self.margins if not m.binary and (not m.convex or m.row.terms.only_bounded))
        columns = sorted({column for margin in limited for column in margin.held.tolist()})
        if not curves and not columns:
            return
        for with_curves in (True,) if self._narrowed else (False, True):
            model = Formulation(self.programme, lambda: remaining() <= 0)
            self.tighten(model, {}, with_curves=with_curves)
            if math.isfinite(cutoff):
                model.require(model.cost <= cutoff + 1e-7 * (1 + abs(cutoff)))
            ranges, upper = Ranges(model, remaining), self.programme.upper.copy()
            for margin, curve in curves:
                held = margin.row.scale != 0
                factors, holders = curve.factors[held], margin.row.holders[held]
                curve.narrow(-ranges.most(-factors, holders), ranges.most(factors, holders))
            for column in columns:
                most = ranges.most(np.ones(1), np.array([column])) * (1 + 1e-6) + 1e-6
                upper[column] = min(upper[column], np.floor(most) if self.programme.whole[column] else most)
            self.programme = replace(self.programme, upper=np.maximum(upper, self.programme.lower))
        self._narrowed = True
        for _, curve in curves:
            curve.split_where_bent(BENT)

    def learn(self, x: Floats) -> bool:
        """Cut off a plan that failed its check. Says whether the model has changed."""
        changed, programme = False, self.programme
        failing = [margin for margin in self.margins if not margin.row.chance(x).meets(margin.level)]
        for margin in failing:
            row = margin.row
            changed |= margin.learn(x, row.deviation(x).margin(margin.level) - row.slack(x))
            changed |= self._exclude([row], x, partial(_falls_short, margin))
        if (joint := programme.joint) is not None and not programme.joint_chance(x).meets(joint):
            changed |= self._shared is not None and self._shared.learn(x)
            if not failing:
                changed |= self._exclude(programme.uncertain, x, self._falls_short_jointly)
        for row in programme.rows:
            if _breaks(row, x):  # by the solver's tolerance
                changed |= self._exclude([row], x, partial(_breaks, row))
        return changed

    def _exclude(self, rows: list[Row], x: Floats, fails: Callable[[Floats], bool]) -> bool:
        found = exclusion(self.programme, rows, x, fails)
        if found is None or found in self._exclusions:
            return False
        self._exclusions[found] = None
        self.proves &= fails(x)
        return True

    def _falls_short_jointly(self, x: Floats) -> bool:
        chance, bounded = self.programme.joint_chance(x), any(m.row.terms.only_bounded for m in self.margins)
        return (chance.lower if bounded else chance.upper) < least_accepted(self.programme.joint or 0.0)

    def shortages(self, x: Floats) -> dict[Margin, float]:
        """By how much each row lacks room. A joint probability is shared out in proportion to the plan's risks."""
        levels = {margin: margin.level for margin in self.margins}
        if (joint := self.programme.joint) is not None and least_accepted(joint) < 1:
            chances = {margin: max(margin.row.chance(x).lower, joint) for margin in self.margins}
            together = max(self.programme.joint_chance(x).lower, math.prod(chances.values()), 1e-300)
            if together < joint:
                power = math.log(joint) / math.log(together)
                levels = {m: max(m.level, min(chances[m] ** power, 1 - 2e-9)) for m in self.margins}
        short = {m: m.row.deviation(x).margin(level, safe=True) - m.row.slack(x) for m, level in levels.items()}
        return {m: amount for m, amount in short.items() if math.isfinite(amount)}  # no room makes a normal law sure


def _falls_short(margin: Margin, x: Floats) -> bool:
    """Whether the row certainly fails. Where only ranges and means are known, the bound is the rule."""
    chance = margin.row.chance(x)
    return (chance.lower if margin.row.terms.only_bounded else chance.upper) < least_accepted(margin.level)


def _breaks(row: Row, x: Floats) -> bool:
    if row.terms and row.budget is None:
        return False
    room = row.room(x) + row.tolerance
    return room < row.budgeted(x) or (row.equal and 2 * row.slack(x) > room)
