"""The model under construction, and the choices that turn it into a relaxation or a restriction."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Model, Variable

Schedule = Mapping[tuple[int, int], Sequence[Lot]]
"""Runs in production order, by line and period."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A run that the model may start. In the thesis `started` is y and `quantity` is x."""

    product: int
    item: int
    period: int
    started: Linear
    quantity: Linear
    most: float
    fixed: bool = False
    certain: bool = False  # fixed or settled: `started` is 1


@dataclass(frozen=True)
class Cell:
    """A line in a period. Its fixed runs are in their listed order."""

    line: int
    period: int
    runs: list[Candidate]


class Sequencing(Protocol):
    """How a cell's runs are put in order."""

    @property
    def time(self) -> Linear:
        """Spent on changeovers."""

    def order(self, values: Values) -> list[Candidate]:
        """The started runs of a solution."""

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        """The values of its own variables that put `runs` in this order."""


Sequencer = Callable[["LotModel", Cell], Sequencing]


@dataclass(frozen=True)
class Form:
    """The defaults give the exact model."""

    strong: bool = True
    """Adds cuts and facility-location shares. False is the plain aggregated model, with the same optimum."""
    serve_first: bool = True
    """False lets demand go unserved while there is stock, as the thesis does: a relaxation."""
    relaxed_from: float = math.inf
    """From this period on, integers may be fractions."""
    whole_starts: bool = True
    """False lets a run start in part, which leaves the slots as the hard choice: a relaxation."""
    settled: Schedule = field(default_factory=dict)
    """Cells whose runs, order and slots are decided. Their quantities are still free."""
    sequencer: Sequencer | None = None
    """Replaces the arcs between runs on lines with changeovers."""


class LotModel(Model):
    def __init__(self, instance: Instance, form: Form, should_stop: Callable[[], bool]) -> None:
        super().__init__(should_stop)
        self.instance, self.form = instance, form
        self.cells: list[Cell] = []
        self.runs_of: list[list[Candidate]] = [[] for _ in instance.plan.items]
        self.sequencing: dict[tuple[int, int], Sequencing] = {}
        self.slots: dict[tuple[int, int, int], Variable] = {}  # by line, period and family
        self.orders: dict[tuple[int, int], Linear] = {}  # units, by material and period

    def count(self, period: int, most: float = math.inf) -> Variable:
        """A whole number that is decided in `period`."""
        return self.variable(most, whole=period < self.form.relaxed_from)

    def choice(self, period: int) -> Variable:
        """Yes or no."""
        return self.count(period, 1)
