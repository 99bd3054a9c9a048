"""The compact model of the whole roster, which is exact.

minimise    wages, wishes and changes @ x + the costs of rules + under_cost @ under + over_cost @ over
subject to  sum over people of x[day, duty] + under[day, duty] - over[day, duty] = wanted[day, duty]
            each person's rules, from `formulation.py`
"""

import numpy as np

from app.planning.core.search import Search
from app.planning.roster.arrays.instance import Instance, instance_of
from app.planning.roster.evaluation.check import read_roster
from app.planning.roster.methods import MIP
from app.planning.roster.methods.mip.conflicts import report_conflicts
from app.planning.roster.methods.mip.formulation import PersonModel
from app.planning.roster.schema import RosterPlan, RosterSolution
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Abandoned, Model, Variable, total

MOST_TERMS = 6_000_000
"""PuLP takes a few hundred bytes for each."""


def choices(instance: Instance) -> int:
    """The model's binary variables."""
    return sum(int(person.allowed.sum()) for person in instance.people)


def _terms(instance: Instance) -> float:
    """About as many as the constraints hold."""
    count = 0.0
    for person, totals in zip(instance.people, instance.totals, strict=True):
        lengths = [min(rule.limit, instance.days) for rule in person.rules if rule.name.startswith("consecutive")]
        repeats = 5 + sum(each.after - each.first for each in totals) / instance.days + sum(n * n / 2 for n in lengths)
        count += repeats * person.allowed.sum()
    return count


def solve_compact(search: Search[RosterPlan, RosterSolution], threads: int | None = None, share: float = 0.95) -> None:
    """Solve the model within this share of the remaining time."""
    instance = instance_of(search.plan)
    if search.should_stop():
        return
    if _terms(instance) > MOST_TERMS:
        search.warn("model_too_large", 'The plan is too large for the mixed-integer model. Use the method "auto".')
        return
    try:
        model = Model(search.should_stop)
        people = [PersonModel(model, instance, *own) for own in zip(instance.people, instance.totals, strict=True)]
        _pay_for_shifts(model, instance, people)
        _pay_for_cover(model, instance, people)
    except Abandoned:
        return
    start: dict[Variable, float] = {}
    if search.best is not None:
        for own, row in zip(people, read_roster(instance, search.best.solution)[0].tolist(), strict=True):
            start |= {x: float(duty == row[day]) for day, duties in enumerate(own.duties) for duty, x in duties.items()}
    options, solver = search.options, solver_for(search, "highs")
    outcome = mip.solve(
        model,
        mip.Settings(
            solver,
            share * search.remaining,
            0.99 * options.gap,
            threads or search.threads,
            options.seed,
            warn=search.warn,
        ),
        start=start,
        should_stop=search.should_stop,
        on_solution=lambda values: search.offer(instance.solution(np.array([own.read(values) for own in people]))),
        on_bound=lambda bound: search.offer_bound(bound, MIP),
    )
    if outcome.status == "infeasible" and search.best is None:
        report_conflicts(search, instance.people)


def _pay_for_shifts(model: Model, instance: Instance, people: list[PersonModel]) -> None:
    for own in people:
        for day, costs in enumerate(own.person.shift_costs(instance.times, instance.change_cost).tolist()):
            model.pay(1, own.amount(day, costs))


def _pay_for_cover(model: Model, instance: Instance, people: list[PersonModel]) -> None:
    places = instance.places
    for day, duty in np.argwhere(places.under_cost + places.over_cost > 0).tolist():
        assigned = total(own.duties[day][duty] for own in people if duty in own.duties[day])
        under, over = model.variable(places.wanted[day, duty]), model.variable()
        model.require(assigned + under - over == int(places.wanted[day, duty]))
        model.pay(places.under_cost[day, duty], under)
        model.pay(places.over_cost[day, duty], over)
