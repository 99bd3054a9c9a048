"""The model under construction, and the choices that turn it into a relaxation or a restriction."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.instance import Floats, Instance, Lot
from app.planning.solvers.cutting_planes import Cut
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Model, Variable, is_variable, weighted

Schedule = Mapping[tuple[int, int], Sequence[Lot]]
"""Runs in production order, by line and period."""

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A run that the model may start. In the literature `started` is y and `quantity` is x."""

    product: int
    item: int
    period: int
    started: Linear
    quantity: Linear
    most: float
    goes_on: Linear = 0.0  # it continues the setup that the line carried into the period
    fixed: bool = False  # one of the plan's fixed runs
    held: bool = False  # fixed, or kept as it is in a neighbourhood: `quantity` is `most`
    certain: bool = False  # held or settled: `started` is 1
    implied: bool = False  # it has no setup of its own, so it runs if it makes anything; `started` only allows that

    @property
    def undecided(self) -> bool:
        """Whether `started` is a variable."""
        return is_variable(self.started)

    @property
    def set_up(self) -> Linear:
        return self.started if isinstance(self.goes_on, float) else self.started - self.goes_on

    def is_in(self, values: Values) -> bool:
        return values(self.quantity) > 1e-6 if self.implied else values(self.started) > 0.5


class FamilySetup(NamedTuple):
    done: Linear
    time: float
    cost: float


@dataclass(frozen=True)
class Cell:
    """A line in a period. Its fixed runs are in their listed order."""

    line: int
    period: int
    runs: list[Candidate]
    families: dict[int, FamilySetup]
    settled: bool
    """Its runs and their order are decided."""


class Ends(NamedTuple):
    """For each of a cell's runs, whether it is the first and whether it is the last."""

    first: Sequence[Linear]
    last: Sequence[Linear]


@dataclass
class Sequencing:
    """How a cell's runs are put in order. This class leaves them as the cell lists them."""

    cell: Cell
    time: Linear = 0.0
    """Of the changeovers between them."""
    cost: Linear = 0.0
    """What `changeover_costs` states for those changeovers."""
    time_before: Sequence[Linear] | None = None
    """`time` by the run that follows the changeover, unless it is an estimate."""
    ends: Ends | None = None
    """Without them, any run may be moved to the front or to the back."""

    def order(self, values: Values) -> list[Candidate]:
        """The started runs of a solution."""
        return [run for run in self.cell.runs if run.is_in(values)]

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        """The values of its own variables that put `runs` in this order."""
        return {}


Sequencer = Callable[["LotModel", Cell], Sequencing]


@dataclass(frozen=True)
class Neighbourhood:
    """A plan, and the part of it that may change. The model leaves out the stock that this cannot affect."""

    schedule: Schedule
    orders: Floats
    """Units, by material and period."""
    free: Flags
    """By product and period: a run may be added or dropped."""
    resized: Flags
    """By product and period: the run may make another quantity. True wherever `free` is."""
    reordered: Flags
    """By period: an order may be added or dropped. Elsewhere only its quantity may change, if any run's may."""
    routes: Mapping[tuple[int, int], Sequence[int]]
    """By line and period: the products in the order in which the cell lists them, where that matters."""


@dataclass(frozen=True)
class Form:
    """The defaults give the exact model."""

    strong: bool = True
    """Adds (l,S) inequalities and facility-location shares. False is the aggregated model, with the same optimum."""
    defer_cuts: bool = False
    """Lists those inequalities in `LotModel.deferred`, for a caller that adds only the ones that bind."""
    serve_first: bool = True
    """False lets demand go unserved while there is stock, and lets stock be discarded early: a relaxation."""
    relaxed_from: float = math.inf
    """From this period on, integers may be fractions."""
    whole_starts: bool = True
    """False lets a run start in part, which leaves the slots as the hard choice: a relaxation."""
    whole_lots: bool = True
    """False allows fractions of a material's lot, and of a lot multiple that is small for its run: a relaxation."""
    settled: Schedule = field(default_factory=dict)
    """Cells whose runs, order and slots are decided. Their quantities are still free."""
    around: Neighbourhood | None = None
    """Restricts the model to plans near a given one."""
    sequencer: Sequencer | None = None
    """Replaces the arcs between runs on lines with changeovers."""
    components_may_lack: bool = False
    """For finding shortfalls, and only without `strong`: a fixed run may lack a component, at a cost of 1 a unit."""
    order_surcharges: Floats | None = None
    """For finding shortfalls: a further price of each unit ordered, by material and period."""


class LotModel(Model):
    def __init__(self, instance: Instance, form: Form, should_stop: Callable[[], bool]) -> None:
        super().__init__(should_stop)
        self.instance, self.form = instance, form
        self.cells: list[Cell] = []
        self.runs_of: list[list[Candidate]] = [[] for _ in instance.plan.items]
        self.sequencing: dict[tuple[int, int], Sequencing] = {}
        self.carried: dict[tuple[int, int], Linear] = {}  # by product and period: the line enters it set up for that
        self.entry_times: dict[Candidate, Linear] = {}  # of the changeover from the carried item
        self.slots: dict[tuple[int, int, int], Variable] = {}  # by line, period and family
        self.orders: dict[tuple[int, int], Linear] = {}  # units, by material and period
        self.orders_placed: dict[tuple[int, int], Variable] = {}
        self.deferred: list[Cut] = []

    def tighten(self, terms: list[tuple[float, Linear]], least: float, group: object = None) -> None:
        """Add a valid inequality: the sum of factor times term is at least `least`."""
        if self.form.defer_cuts:
            self.deferred.append(Cut(terms, least, group))
        else:
            self.require(weighted(terms) >= least)

    def count(self, period: int, most: float = math.inf) -> Variable:
        """A whole number that is decided in `period`."""
        return self.variable(most, whole=period < self.form.relaxed_from)

    def choice(self, period: int) -> Variable:
        """Yes or no."""
        return self.count(period, 1)
