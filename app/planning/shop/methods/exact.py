"""The exact methods that put whole schedules in one CP-SAT model (Juvin 2023, chapter 6).

Both minimise the largest objective over the scenarios, with one choice of machines and orders. The compact model has a
copy of the times for each state of the budgets. Column-and-constraint generation has one for each scenario so far,
which makes it a relaxation, and adds the worst scenario of its solution until the two values meet.
"""

import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from app.planning.shop.evaluation.check import worst_chain
from app.planning.shop.evaluation.timetable import Timetable
from app.planning.shop.evaluation.worst_case import LatestEnds
from app.planning.shop.methods import COMPACT
from app.planning.shop.methods.bounds import Choices
from app.planning.shop.methods.formulation import add_rules
from app.planning.shop.methods.formulation.goals import Goal, highest_value, horizon_of, minimize_objective
from app.planning.shop.methods.formulation.machines import needs_orders
from app.planning.shop.methods.formulation.model import Late, ShopModel
from app.planning.shop.methods.incumbent import SharedIncumbent, solution_of
from app.planning.shop.methods.instance import Schedule, Shop
from app.planning.solvers import cp_sat

LARGEST_MODEL = 400_000
"""The most constraints in a model. Such a model takes CP-SAT about 1 GB."""


class Round(NamedTuple):
    """What one solve of a model gave."""

    complete: bool
    bound: float
    schedule: Schedule | None


def model_size(shop: Shop, layers: int, to_beat: float) -> float:
    """About the number of constraints; infinite where the times are too fine for 64-bit sums."""
    tables, horizon, size = shop.tables, horizon_of(shop, to_beat), 0
    for machine, users in Counter(tables.machine.tolist()).items():
        pairs = 4 * tables.preemptive + needs_orders(shop, layers, machine) + bool(tables.setup_table[machine])
        size += layers * users * (4 + 4 * bisect_right(shop.calendars[machine].stops, horizon) + pairs * users)
    for calendar in shop.calendar_of[shop.calendar_of != tables.machine].tolist():
        size += 4 * bisect_right(shop.work_calendars[calendar].stops, horizon)
    for uses, options in zip(shop.uses, shop.options, strict=True):
        if any(shop.pauses[r] for r, _ in uses):
            size += sum(6 + 6 * bisect_right(shop.work_calendar(o).stops, horizon) for o in options)
    size += sum(map(len, shop.uses)) + layers * len(tables.link)
    longest_downtime = max(calendar.resumes[-1] for calendar in shop.work_calendars)
    sums = max([(4 + 3 * shop.placed) * layers * len(tables.machine), *shop.counts]) * highest_value(shop, horizon)
    return size if sums + longest_downtime < 2**61 else float("inf")


def run_model(
    incumbent: SharedIncumbent,
    model: ShopModel,
    goal: Goal,
    seconds: float,
    threads: int,
    on_bound: Callable[[float], None],
) -> Round:
    """Every schedule that the solver finds goes to the incumbent, which times it afresh."""
    search, schedules, bounds = incumbent.search, list[Schedule](), [0.0]

    def take(values: cp_sat.Values) -> None:
        schedules[:] = [model.schedule_in(values)]
        incumbent.offer(schedules[0])

    def raise_bound(proved: float) -> None:
        bounds[0] = max(bounds[0], goal.bound(proved))
        on_bound(bounds[0])

    search.solver = "cp_sat"
    settings = cp_sat.Settings(min(seconds, search.remaining), threads, search.options.seed, model.shop.tables.summed)
    outcome = cp_sat.minimize(model.cp, settings, incumbent.done, take, raise_bound)
    raise_bound(outcome.bound)
    return Round(outcome.complete, bounds[0], schedules[0] if schedules else None)


def solve_model(
    incumbent: SharedIncumbent,
    seconds: float,
    threads: int,
    scenarios: Sequence[Late] | None = None,
    choices: Choices | None = None,
) -> Round:
    """Look for a schedule that beats the incumbent's. With `choices`, the bound holds only for those."""
    shop, to_beat, began = incumbent.shop, incumbent.value, time.monotonic()
    model = add_rules(ShopModel(shop, choices or shop.options, scenarios, horizon_of(shop, to_beat), incumbent.done))
    goal = minimize_objective(model, incumbent.bound, to_beat)
    on_bound = partial(incumbent.offer_bound, source=COMPACT) if choices is None else lambda _: None
    return run_model(incumbent, model, goal, seconds - (time.monotonic() - began), threads, on_bound)


class ScenarioGeneration:
    """Column-and-constraint generation (Juvin 2023, section 6.5.2), from the best schedule's worst scenario on."""

    def __init__(self, incumbent: SharedIncumbent) -> None:
        self.incumbent = incumbent
        self.found = [Late()] if incumbent.shop.tables.fixed.max() >= 0 else []

    def generate(self, seconds: float, threads: int, largest: float = LARGEST_MODEL) -> None:
        incumbent, deadline = self.incumbent, time.monotonic() + seconds
        self._add_worst_of(incumbent.schedule)
        while not incumbent.done() and (left := deadline - time.monotonic()) > 0:
            if model_size(incumbent.shop, len(self.found), incumbent.value) > largest:
                return
            # A master that is cut short still gives a scenario, and its proved bound.
            found = solve_model(incumbent, max(left / 3, min(left, 1.0)), threads, self.found)
            if found.schedule is None and not found.complete:
                found = solve_model(incumbent, deadline - time.monotonic(), threads, self.found)
            if found.schedule is None:
                return
            self._add_worst_of(found.schedule)

    def _add_worst_of(self, schedule: Schedule) -> None:
        if (late := worst_scenario(self.incumbent.shop, schedule)) not in self.found:
            self.found.append(late)


def worst_scenario(shop: Shop, schedule: Schedule) -> Late:
    if shop.states == 1:
        return Late()
    timetable = Timetable(shop.plan, solution_of(shop, schedule))
    first = {job.id: chain.start for job, chain in zip(shop.plan.jobs, shop.chains, strict=True)}
    chain = worst_chain(timetable, LatestEnds(timetable, shop.budgets))
    return Late(int(schedule.option[first[step.job.id] + step.entry.operation - 1]) for step in chain if chain[step])
