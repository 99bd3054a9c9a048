"""Why a plan is infeasible: the least that would have to give for it to be feasible.

Three things can make a plan infeasible: fixed runs that lack a material which cannot be ordered in time, fixed runs
that lack a component, and demand that may not be lost. The first is arithmetic. For the others there are alternatives,
each found by solving a changed plan: serve less, add time to lines and resources, or get more material.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from app.planning.lot_sizing.methods import SHORTFALLS
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import MOST_VARIABLES, estimated_size
from app.planning.lot_sizing.methods.mip.formulation.model import Cell, Form, LotModel, Schedule, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.routes import sequence
from app.planning.lot_sizing.methods.mip.formulation.sequences import times_between, with_estimates
from app.planning.lot_sizing.methods.mip.model_runs import Found, LotSearch, run_model
from app.planning.lot_sizing.methods.mip.remedies import (
    MORE_MATERIAL,
    MORE_OF_BOTH,
    MORE_TIME,
    SERVE_LESS,
    Remedy,
    material_entries,
    missing_for_fixed_runs,
)
from app.planning.lot_sizing.schema import TOLERANCE

MOST_VARIABLES_IN_SEQUENCE = 20_000
"""Above this a solver rarely finds a good sequence, and pessimistic changeover times give the better answer."""


def _without_changeovers(model: LotModel, cell: Cell) -> Sequencing:
    return Sequencing(cell)


def _with_longest_changeovers(model: LotModel, cell: Cell) -> Sequencing:
    return with_estimates(model, cell, times_between(model.instance, cell).max(axis=0).tolist())


EXACT = Form(strong=False, serve_first=False)
"""Withholding stock makes no plan feasible that was not, except from a component's customers, which no form allows."""
PESSIMISTIC = replace(EXACT, sequencer=_with_longest_changeovers)
UNSEQUENCED = replace(EXACT, sequencer=_without_changeovers)
FRACTIONAL = replace(UNSEQUENCED, relaxed_from=0)


def explain_if_infeasible(search: LotSearch, instance: Instance, *, proved: bool = False) -> bool:
    """Try to prove that no plan exists and report the shortfalls; a valid plan met on the way is offered instead.

    `proved` says that the caller already has the proof.
    """
    if search.best is not None or not search.can_run(SHORTFALLS):
        return False
    missing = missing_for_fixed_runs(instance)
    needed = list(material_entries(instance, missing, None))
    instance = replace(instance, materials=instance.materials._replace(arrivals=instance.materials.arrivals + missing))
    lacks_components = any(max(stock.missing) > TOLERANCE for stock in instance.forced.stocks.values())
    if not (lacks_components or instance.items.demand[~instance.items.may_lose].any()):
        if needed:
            search.prove_infeasible({"shortfalls": needed}, SHORTFALLS)
        return bool(needed)
    least = _Least(search, instance, SERVE_LESS, share=0.6)
    least.search_for(offer=not needed)
    if search.best is not None or not (proved or needed or least.bound > TOLERANCE):
        return False
    shortfalls = needed + least.entries()
    if len(shortfalls) > len(needed):
        others = _entries_of(search, instance, MORE_TIME, 0.6) + _entries_of(search, instance, MORE_MATERIAL, 0.6)
        shortfalls += others or _entries_of(search, instance, MORE_OF_BOTH, 0.9)
    if not shortfalls:
        search.warn("shortfalls_unknown", "No plan exists, but the time ran out before the shortfalls were found.")
    # Last, because a search with a proof tells everything to stop.
    search.prove_infeasible({"shortfalls": shortfalls}, SHORTFALLS)
    return True


def _entries_of(search: LotSearch, instance: Instance, remedy: Remedy, share: float) -> list[dict[str, Any]]:
    if not remedy.may_help(instance):
        return []
    least = _Least(search, instance, remedy, share)
    least.search_for()
    return least.entries()


class _Least:
    """The search for the least of one remedy, within a share of the time that is left."""

    def __init__(self, search: LotSearch, instance: Instance, remedy: Remedy, share: float) -> None:
        self.search, self.instance, self.remedy = search, instance, remedy
        self.deadline = time.monotonic() + share * search.remaining
        self.bound = 0.0
        self.enough = Found("unknown")  # makes the plan feasible
        self.needed = Found("unknown")  # from a relaxation, so perhaps not enough

    def search_for(self, *, offer: bool = False) -> None:
        changed = self.remedy.changed(self.instance)
        start: Schedule = {}
        for form, share, relaxes, restricts in self._forms():
            if self._closed() or self.search.should_stop():
                return
            found = run_model(
                self.search, changed, self.remedy.form(self.instance, form), share * self._seconds_left, start=start
            )
            if relaxes:
                self.bound = math.inf if found.status == "infeasible" else max(self.bound, found.bound or 0.0)
            if found.lots is None:
                continue
            if restricts:
                self._keep(found, offer)
            elif self.needed.lots is None:
                self.needed = found
            if form is not EXACT:  # the same runs in a good order, sized with their true changeovers
                start = sequence(changed, found.lots)
                settled = self.remedy.form(self.instance, replace(EXACT, settled=start))
                self._keep(run_model(self.search, changed, settled, self._seconds_left / 2), offer)

    @property
    def _seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def _keep(self, found: Found, offer: bool) -> None:
        if found.lots is not None and found.cost < self.enough.cost:
            self.enough = found
            if offer:
                self.search.offer(self.instance.solution(found.lots, found.orders))

    def _forms(self) -> Iterator[tuple[Form, float, bool, bool]]:
        """Each with its share of the time left, whether its bound holds, and whether its plans do."""
        size, plain_size = estimated_size(self.instance), estimated_size(self.instance, sequenced=False)
        if plain_size > 2 * MOST_VARIABLES:
            return
        yield FRACTIONAL, 0.6, True, False
        if size == plain_size:
            yield EXACT, 1.0, True, True
            return
        # Its estimates leave out the changeovers from carried items, and whose crew does them.
        yield PESSIMISTIC, 0.4, False, not (self.instance.lines.carry_over.any() or self.instance.resources.uses.any())
        yield (EXACT, 1.0, True, True) if size <= MOST_VARIABLES_IN_SEQUENCE else (UNSEQUENCED, 1.0, True, False)

    def _closed(self) -> bool:
        slack = max(self.search.options.gap, 1e-6)
        return self.bound == math.inf or self.enough.cost * (1 - slack) <= self.bound + 1e-6

    def entries(self) -> list[dict[str, Any]]:
        """With a warning unless they are proved both enough and least."""
        found = self.needed if self.enough.lots is None else self.enough
        if found.lots is None or self.bound == math.inf:
            return []
        entries = list(self.remedy.entries(self.instance, found))
        if entries and found is self.needed:
            message = f"The {self.remedy.name} shortfalls leave out changeovers or lot rules, and may not be enough."
            self.search.warn("shortfalls_not_enough", message)
        elif entries and not self._closed():
            message = f"The {self.remedy.name} shortfalls are enough to make the plan feasible, but not proved least"
            self.search.warn("shortfalls_not_least", f"{message}: together they are at least {self.bound:,.6g}.")
        return entries
