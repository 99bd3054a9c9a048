"""Names the hard rules that contradict each other.

Cover always has a price, so a plan is infeasible only if some person has no schedule. For each such person a deletion
filter drops rules, absences and pins for as long as there still is none, first in large groups and then one by one.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from app.planning.core.faults import path_of, quoted
from app.planning.core.search import Search
from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.arrays.people import Person, Restriction
from app.planning.roster.arrays.rules import Rule
from app.planning.roster.arrays.timetable import Ints
from app.planning.roster.arrays.totals import totals_of
from app.planning.roster.methods import MIP
from app.planning.roster.methods.mip.formulation import PersonModel
from app.planning.roster.report import ConflictingRule, RosterReport, RuleConflict
from app.planning.roster.schema import RosterPlan, RosterSolution
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Abandoned, Model

RosterSearch = Search[RosterPlan, RosterSolution]
Condition = Rule | Restriction

SHARE_FOR_ONE_TEST = 0.2
"""Of the time that is left. A rule stays in the conflict if the test without it takes longer."""


class Verdict(NamedTuple):
    schedule: Ints | None
    impossible: bool


def any_schedule(search: RosterSearch, person: Person, share: float = 0.9) -> Verdict:
    """Some schedule that keeps the person's hard rules, or the proof that there is none, or neither in the time."""
    instance = instance_of(search.plan)
    if not person.allowed.any(axis=1).all():
        return Verdict(None, True)
    person = replace(person, rules=[rule for rule in person.rules if rule.cost is None])
    try:
        model = Model(lambda: search.remaining <= 0)
        own = PersonModel(model, instance, person, list(totals_of(person, instance.times, instance.measures)))
    except Abandoned:
        return Verdict(None, False)
    settings = mip.Settings(solver_for(search, "highs"), share * search.remaining, gap=1, warn=search.warn)
    outcome = mip.solve(model, settings, should_stop=lambda: search.remaining <= 0)
    return Verdict(None if outcome.values is None else own.read(outcome.values), outcome.status == "infeasible")


def report_conflicts(search: RosterSearch, suspects: Sequence[Person], proved: Sequence[Person] = ()) -> None:
    """Prove the plan infeasible if one of these people has no schedule. Those in `proved` are known to have none."""
    people = [*proved, *(person for person in suspects if any_schedule(search, person, SHARE_FOR_ONE_TEST).impossible)]
    if people:
        conflicts = [_conflict(search, person) for person in sorted(people, key=lambda person: person.index)]
        search.prove_infeasible(RosterReport(shortfalls=conflicts), MIP)


def _conflict(search: RosterSearch, person: Person) -> RuleConflict:
    conditions: list[Condition] = [*person.restrictions, *(rule for rule in person.rules if rule.cost is None)]
    size, minimal = len(conditions), True
    while size > 1:
        size, k, minimal = (size + 1) // 2, 0, True
        while k < len(conditions):
            rest = conditions[:k] + conditions[k + size :]
            verdict = any_schedule(search, _with_only(person, rest), SHARE_FOR_ONE_TEST)
            if verdict.impossible:
                conditions = rest
            else:
                k, minimal = k + size, minimal and verdict.schedule is not None
    rules = [ConflictingRule(message=c.text if isinstance(c, Restriction) else str(c), path=c.path) for c in conditions]
    alone = _with_only(person, conditions)
    if person.past and not any_schedule(search, replace(alone, past={}), SHARE_FOR_ONE_TEST).impossible:
        path = path_of("employees", person.index, "previous_shifts")
        rules.append(ConflictingRule(message="the shifts before the horizon", path=path))
    if not any_schedule(search, replace(alone, eligible=alone.eligible | True), SHARE_FOR_ONE_TEST).impossible:
        rules.append(ConflictingRule(message="only the places that cover offers for their skills", path="cover"))
    if not any(isinstance(each, Rule) for each in conditions) and alone.allowed.any(axis=1).all():
        rules.append(ConflictingRule(message="no shift after one that it overlaps or may not follow", path="shifts"))
    message = f"No schedule for {quoted(person.employee.id)} keeps to all of: {'; '.join(r.message for r in rules)}."
    return RuleConflict(employee=person.employee.id, message=message, rules=rules, minimal=minimal)


def _with_only(person: Person, conditions: Sequence[Condition]) -> Person:
    rules = [each for each in conditions if isinstance(each, Rule)]
    return replace(person, rules=rules, restrictions=[each for each in conditions if isinstance(each, Restriction)])
