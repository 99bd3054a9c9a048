"""Chooses the hand-over for two kinds, checks what goes in and what comes out, and links the new plan to its source."""

import copy
import pkgutil
from typing import NamedTuple

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, fault, faults_under, quoted
from app.planning.handovers.request import Handed, Raw, Request, refusal, stated
from app.planning.kinds import kind_of, parse_plan

MOST_VIOLATIONS = 5


class HandOver(NamedTuple):
    function: str
    """As `module:function`, within this package. It is imported when it runs."""
    options: tuple[str, ...] = ()
    """The fields of `Request` that it takes, beside `into`."""


HAND_OVERS = {
    ("lot_sizing", "shop"): HandOver("runs_to_shop:hand_over", ("first", "last")),
    ("lot_sizing", "shifts"): HandOver("crew_use:from_production", ("first", "last", "resources")),
    ("shop", "shifts"): HandOver("crew_use:from_shop", ("resources",)),
    ("shifts", "roster"): HandOver("shifts_to_roster:hand_over", ("staff",)),
}
_AS_ASKED = {"first": "first", "last": "last", "resources": "resource", "staff": "employees"}
"""The name under which a caller gives each option."""


class NextPlan(NamedTuple):
    document: Raw
    plan: Plan
    warnings: list[Fault]
    """What could not be carried, was assumed or was replaced."""


def hand_over(raw: Raw, solution: object, request: Request) -> NextPlan:
    """Nothing that is passed in is changed. Faults of the request have the name of its option as their path."""
    kind, plan = parse_plan(raw)
    step = _step(kind.name, request)
    with faults_under("solution"):
        decisions = kind.parse_solution(solution)
        if violations := kind.check(plan, decisions).violations:
            message = "It breaks rules of the plan, so it cannot be handed over. Solve the plan again."
            raise InvalidInput([fault("invalid_solution", message), *violations[:MOST_VIOLATIONS]])
    if request.into is not None:
        with faults_under("into"):
            if (other := kind_of(request.into)).name != request.to:
                raise refusal("wrong_kind", f"This is a {other.name} plan, and a {request.to} plan is wanted.")
            other.parse_plan(request.into)
    handed: Handed = pkgutil.resolve_name(f"{__package__}.{step.function}")(plan, decisions, copy.deepcopy(request))
    document = handed.document
    source = stated(
        kind=kind.name, name=plan.name, external_id=plan.external_id, first=request.first, last=request.last
    )
    document["metadata"] = (document.get("metadata") or {}) | {"source": source | dict(request.link)}
    with faults_under("new_plan"):
        return NextPlan(document, parse_plan(document)[1], handed.warnings)


def _step(source: str, request: Request) -> HandOver:
    if (step := HAND_OVERS.get((source, request.to))) is None:
        pairs = ", ".join(f"{first} to {second}" for first, second in HAND_OVERS)
        message = f"A {source} plan cannot be handed over to {quoted(request.to)}. The hand-overs are {pairs}."
        raise refusal("not_applicable", message, "to")
    for option, name in _AS_ASKED.items():
        if getattr(request, option) and option not in step.options:
            raise refusal("not_applicable", f"The hand-over from {source} to {request.to} does not take this.", name)
    return step
