"""Faults that lie between the fields of a raw plan, and what a valid plan probably does not mean."""

import math
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Path, Raw, by_id, entries
from app.planning.probability.validation import (
    duplicates,
    names_of,
    number,
    pairing_faults,
    sample_count,
    worst_case_faults,
)
from app.planning.service_level.instance import programme_of
from app.planning.service_level.schema import ServiceLevelPlan

MOST_NUMBERS = 2_000_000
"""Coefficients and samples."""

MOST_LAWS = 50_000
MOST_LAWS_IN_A_ROW = 5_000
MOST_UNCERTAIN_ROWS = 2_000
SIDES = ("at_most", "at_least", "equals")


def size_faults(plan: Raw) -> Iterator[Fault]:
    rows = [(k, row, _laws(k, row)) for k, row in entries(plan, "constraints")]
    numbers = sum(sample_count(value) for _, row, _ in rows for value in _terms(row).values())
    for count, most, what in (
        (numbers, MOST_NUMBERS, "coefficients and samples"),
        (sum(len(laws) for _, _, laws in rows), MOST_LAWS, "laws"),
        (sum(bool(laws) for _, _, laws in rows), MOST_UNCERTAIN_ROWS, "uncertain constraints"),
    ):
        if count > most:
            yield fault("too_large", f"A plan has at most {most:,} {what}; this one has {count:,}.", "constraints")
    for k, _, laws in rows:
        if len(laws) > MOST_LAWS_IN_A_ROW:
            message = f"A constraint has at most {MOST_LAWS_IN_A_ROW:,} laws; this one has {len(laws):,}."
            yield fault("too_large", message, "constraints", k, "terms")


def plan_faults(plan: Raw) -> Iterator[Fault]:
    variables = by_id(plan, "variables")
    names, all_laws = names_of("variable", variables), []
    yield from duplicates(plan, "variables", "id")
    yield from duplicates(plan, "constraints", "id")
    for k, variable in entries(plan, "variables"):
        yield from _limit_faults(k, variable)
    for k, row in entries(plan, "constraints"):
        all_laws += (laws := _laws(k, row))
        for name, value in _terms(row).items():
            yield from names.faults(name, "constraints", k, "terms", name)
            if isinstance(value, dict) and (number(variables.get(name, {}).get("min")) or 0.0) < 0:
                message = f"{quoted(name)} may be negative, so its coefficient cannot be uncertain. Split it in two."
                yield fault("unsupported_combination", message, "constraints", k, "terms", name)
        yield from _promise_faults(plan, k, row, laws)
    if plan.get("paired_samples") is True:
        yield from pairing_faults(all_laws)


def _terms(row: Raw) -> Raw:
    terms = row.get("terms")
    return terms if isinstance(terms, dict) else {}


def _laws(k: int, row: Raw) -> list[tuple[Path, Raw]]:
    places: list[tuple[Path, object]] = [(("terms", name), value) for name, value in _terms(row).items()]
    places += [((side,), row.get(side)) for side in SIDES[:2]]
    return [(("constraints", k, *path), value) for path, value in places if isinstance(value, dict)]


def _limit_faults(k: int, variable: Raw) -> Iterator[Fault]:
    kind, least, most = variable.get("type", "binary"), number(variable.get("min")) or 0.0, number(variable.get("max"))
    if kind == "binary":
        for field, value in (("min", least), ("max", most)):
            if value not in (None, 0, 1):
                message = (
                    f'A binary variable is 0 or 1; got a {field} of {value:.12g}. Did you mean the type "integer"?'
                )
                yield fault("out_of_range", message, "variables", k, field)
                return
    if most is not None and (least > most or (kind == "integer" and math.ceil(least) > most)):
        message = (
            f"No {'whole ' * (least <= most)}number lies between the min of {least:.12g} and the max of {most:.12g}."
        )
        yield fault("conflicting_fields", message, "variables", k, "min")


def _promise_faults(plan: Raw, k: int, row: Raw, laws: list[tuple[Path, Raw]]) -> Iterator[Fault]:
    given = {field for field in (*SIDES, "probability", "budget") if row.get(field) is not None}
    if len(sides := [side for side in SIDES if side in given]) != 1:
        message = f"Give one of at_most, at_least and equals; got {' and '.join(sides) or 'none'}."
        yield fault("conflicting_fields" if sides else "missing_field", message, "constraints", k)
    if given >= {"probability", "budget"}:
        yield fault("conflicting_fields", "Give a probability or a budget, not both.", "constraints", k, "budget")
    if not laws:
        return
    if "equals" in given:
        message = "An equation cannot have uncertain terms, since it would almost never hold. Use at_most or at_least."
        yield fault("unsupported_combination", message, "constraints", k, "equals")
    elif not given & {"probability", "budget"} and plan.get("joint_probability") is None:
        message = "An uncertain constraint needs a probability or a budget, unless the plan has a joint_probability."
        yield fault("missing_field", message, "constraints", k, "probability")
    yield from worst_case_faults(laws, row.get("budget"), row.get("probability"), plan.get("joint_probability"))


def plan_warnings(plan: ServiceLevelPlan) -> list[Fault]:
    programme, warnings = programme_of(plan), []
    promised = [k for k, row in enumerate(programme.rows) if not row.terms and (row.level or row.budget)]
    if promised:
        others = f" The same goes for {len(promised) - 1} more." if len(promised) > 1 else ""
        message = f"Nothing in the constraint {quoted(plan.constraints[promised[0]].id)} is uncertain.{others}"
        warnings.append(fault("no_uncertainty", message, "constraints", promised[0]))
    levels = [(row.level, ("constraints", k, "probability")) for k, row in enumerate(programme.rows)]
    for level, path in [*levels, (plan.joint_probability, ("joint_probability",))]:
        if level is not None and level < 0.5:
            message = (
                f"A probability of {level:.9g} lets the plan fail more often than not. Did you mean {1 - level:.9g}?"
            )
            warnings.append(fault("low_probability", message, *path))
            break
    if not programme.cost.any():
        warnings.append(fault("no_objective", "No variable has an objective, so any valid plan is best.", "variables"))
    return warnings
