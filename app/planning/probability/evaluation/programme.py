"""A plan as columns and rows, and how surely given values keep those rows. No solver is needed here."""

import functools
import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.planning.probability.evaluation.sums import Chance, Sum, all_of
from app.planning.probability.evaluation.terms import NORMAL, Floats, Indices, Terms

ROW_TOLERANCE = 1e-6
"""A certain or budgeted row may be exceeded by this much, or this share if all its figures are below 1."""

ROUND_OFF = 1e-11
"""As a share of a row's deviations, and of the terms whose decisions a solver gives to twelve digits."""

LAST_DIGITS = 4e-15
"""The round-off of the limit, and of terms whose decisions are whole numbers below `EXACTLY_WHOLE`."""

EXACTLY_WHOLE = 1e6
MOST_RECENT = 64


def unit_for(figures: Floats) -> float:
    """A power of two in which solvers see these figures well. Their tolerances are absolute, and they drop 1e-9."""
    sizes = np.abs(figures)
    if (largest := float(sizes.max(initial=0.0))) < 1e-50:
        return 1.0
    smallest = float(sizes[sizes > 1e-15 * largest].min())
    unit = min(largest, max(largest / 1e6, 1.0), max(smallest * 1e6, largest / 1e9))
    return float(2.0 ** math.floor(math.log2(unit)))


@dataclass(frozen=True)
class Row:
    """`factors @ x[columns] + deviations @ (offset + scale * x[holders]) <= limit`.

    The factors and the limit include every mean. A term has an offset only if its scale is 0 or its holder is binary.
    """

    columns: Indices
    factors: Floats
    limit: float
    equal: bool = False
    terms: Terms = field(default_factory=lambda: Terms.of(()))
    holders: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    offset: Floats = field(default_factory=lambda: np.zeros(0))
    scale: Floats = field(default_factory=lambda: np.zeros(0))
    level: float | None = None
    budget: float | None = None
    unit: float = 1.0
    """What 1 in this row is in the plan."""

    @functools.cached_property
    def sizes(self) -> Floats:
        """The means and standard deviations of the coefficients."""
        return np.concatenate([np.abs(self.factors), self.terms.spread(self.scale)])

    @functools.cached_property
    def tolerance(self) -> float:
        return ROW_TOLERANCE * min(1 / self.unit, float(self.sizes.max(initial=abs(self.limit))) or math.inf)

    def rescaled(self) -> "Row":
        """The same row in a unit that suits a solver."""
        if (unit := max(unit_for(self.sizes), 2.0 ** (math.frexp(self.limit)[1] - 50) * bool(self.limit))) == 1:
            return self
        figures = {name: getattr(self, name) / unit for name in ("factors", "limit", "offset", "scale")}
        return replace(self, **figures, unit=self.unit * unit)

    def weights(self, x: Floats) -> Floats:
        return self.offset + self.scale * x[self.holders]

    def deviation(self, x: Floats) -> Sum:
        return Sum(self.terms, self.weights(x))

    def slack(self, x: Floats) -> float:
        """What is left of the limit when every coefficient is at its mean."""
        return self.limit - math.fsum(self.factors * x[self.columns])

    def room(self, x: Floats) -> float:
        """The slack, plus the round-off by which a sum that just fits might seem not to."""
        values = x[self.columns]
        shares = np.where((values == np.rint(values)) & (np.abs(values) < EXACTLY_WHOLE), LAST_DIGITS, ROUND_OFF)
        of_means = LAST_DIGITS * abs(self.limit) + np.abs(self.factors * values) @ shares
        return self.slack(x) + float(of_means + ROUND_OFF * self.terms.spread(self.weights(x)).sum())

    @functools.cached_property
    def _recent(self) -> dict[bytes, Chance]:
        return {}

    def chance(self, x: Floats) -> Chance:
        """The latest few are kept, since the check, the joint probability and the cuts all ask about one plan."""
        key = hashlib.blake2b(x[self.columns].tobytes() + x[self.holders].tobytes()).digest()
        if (chance := self._recent.get(key)) is None:
            if len(self._recent) >= MOST_RECENT:
                self._recent.clear()
            chance = self._recent[key] = self._chance(x)
        return chance

    def _chance(self, x: Floats) -> Chance:
        """Round-off settles ties only. A sum with a density has none, short of its worst case."""
        deviation, room = (
            self.deviation(x),
            self.room(x) + (0.0 if self.terms and self.budget is None else self.tolerance),
        )
        has_density = (self.terms.family[deviation.weights != 0] <= NORMAL).any()
        return deviation.chance(self.slack(x) if has_density and room < deviation.worst else room)

    def budgeted(self, x: Floats) -> float:
        """The deviation when the budget's worth of terms are at their worst, and the others at their best."""
        weights = self.weights(x)
        best = -self.terms.worst(-weights)
        swings = np.sort(self.terms.worst(weights) - best)[::-1]
        return float(best.sum() + swings @ np.clip((self.budget or 0.0) - np.arange(len(swings)), 0, 1))

    def linear(self, figure: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """A figure that is proportional to each term's weight, as a constant and a factor on the term's holder."""
        constant = figure(self.offset)
        return constant, figure(self.offset + self.scale) - constant


@dataclass(frozen=True)
class Programme:
    cost: Floats
    """The cost of a unit of each decision. The total is minimised, so a value to maximise is negated."""
    lower: Floats
    upper: Floats
    whole: NDArray[np.bool_]
    rows: Sequence[Row]
    joint: float | None = None
    unit: float = 1.0
    """What a cost of 1 is in the plan."""

    def rescaled(self) -> "Programme":
        """The same programme in units that suit a solver."""
        unit = min(unit_for(self.cost), 1.0)
        return replace(self, cost=self.cost / unit, rows=[row.rescaled() for row in self.rows], unit=self.unit * unit)

    @functools.cached_property
    def uncertain(self) -> list[Row]:
        return [row for row in self.rows if row.terms]

    def joint_chance(self, x: Floats) -> Chance:
        rows = self.uncertain
        observed = [(row, row.terms.observed) for row in rows if row.terms.observed is not None]
        chances = [row.chance(x) for row in rows if row.terms.observed is None]
        if observed:
            spare = (row.room(x) + (0.0 if row.budget is None else row.tolerance) for row, _ in observed)
            kept = [lines @ row.weights(x) <= room for (row, lines), room in zip(observed, spare, strict=True)]
            share = float(np.all(kept, axis=0).mean())
            chances.append(Chance(share, share))
        return all_of(chances)

    @property
    def assumption(self) -> str:
        if any(row.terms.observed is not None for row in self.uncertain):
            return "The observations are equally likely, and the values of one observation come together."
        return "Every uncertain number is drawn independently of the others."


def risk_of(row: Row, x: Floats) -> dict[str, Any]:
    """The part of a report that every uncertain row has."""
    overrun = row.deviation(x).overrun(row.slack(x))
    return {**row.chance(x).described(), "required": row.level, "expected_overrun": round(overrun, 9)}
