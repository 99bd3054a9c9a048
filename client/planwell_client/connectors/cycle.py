"""One planning cycle against any ERP: pull, solve, compare, and write."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from planwell_client import Client, PlanwellError
from planwell_client.connectors.changes import Change, difference
from planwell_client.connectors.lacks import advance_inputs, unmet
from planwell_client.connectors.ledger import Json, Ledger, Need
from planwell_client.connectors.plan import build_plan, published, wanted_drafts
from planwell_client.connectors.plant import ConnectorError, Plant, listed
from planwell_client.connectors.scope import Scope
from planwell_client.models import Fault, LotSizingResult


class Erp(Protocol):
    """All that a connector has to provide."""

    name: str

    def pull(self) -> Plant: ...

    def write(self, changes: Sequence[Change]) -> Iterator[tuple[Change, str | None]]:
        """Make the changes to the orders of the last pull. Gives each as it is done, with the reason if it was refused.

        An order is written whole or not at all, so that the next cycle can finish one that was cut short.
        """


@dataclass(kw_only=True)
class Proposal:
    changes: list[Change]
    notes: list[str]
    lacking: list[Need] = field(default_factory=list)
    """What confirmed orders need and cannot have in time."""
    job: str = ""
    result: LotSizingResult | None = None
    """None where nothing that is made is in demand."""


def propose(scope: Scope, client: Client, time_limit: float) -> Proposal:
    plant, ledger = scope.plant, Ledger(scope)
    notes = [*plant.notes, *scope.assumed(), *ledger.notes]
    if not scope.made:
        return Proposal(changes=difference(plant.orders, []), notes=notes)
    try:
        advance_inputs(scope, ledger, client, every_component=False)
        job, result = _solved(scope, ledger, client, time_limit)
        if result.solution is None and advance_inputs(scope, ledger, client, every_component=True):
            job, result = _solved(scope, ledger, client, time_limit)
    except PlanwellError as refusal:
        plan = build_plan(scope, ledger)
        raise ConnectorError(listed("Planwell refused:", [_in_words(each, plan) for each in refusal.errors])) from None
    if result.status == "infeasible":
        heading = "There is no plan that keeps the confirmed orders, so nothing was written."
        raise ConnectorError(listed(heading, [each.message for each in result.report.shortfalls]))
    if result.solution is None:
        raise ConnectorError(f"No plan was found in {time_limit:g} s, so nothing was written. Raise the time limit.")
    changes = difference(plant.orders, list(wanted_drafts(scope, result.report.runs)))
    return Proposal(changes=changes, notes=notes, lacking=list(unmet(ledger, result.report)), job=job, result=result)


def _in_words(fault: Fault, plan: Json) -> str:
    """The planner has not seen the plan, so a place in one of its lists gives way to the name of what is there."""
    if place := re.fullmatch(
        r"(?:plan\.)?(items|materials|lines|calendars|orders|fixed_runs)\[(\d+)]\.(.+)", fault.path
    ):
        name = plan[place[1]][int(place[2])]["id"]
        return f"{name} ({place[3].replace('_', ' ')}): {fault.message}"
    return f"{fault.path}: {fault.message}" if fault.path else fault.message


def _solved(scope: Scope, ledger: Ledger, client: Client, time_limit: float) -> tuple[str, LotSizingResult]:
    job = client.wait(_job(client, build_plan(scope, ledger), published(scope, ledger), time_limit))
    if job.state != "succeeded":
        raise ConnectorError(f"The job {job.id} gave no plan: {job.error.message if job.error else 'it was stopped.'}")
    return job.id, client.result(job.id).expect(LotSizingResult)


def _job(client: Client, plan: Json, start: Json, time_limit: float) -> str:
    """The id of the job that has these very facts, or else of a new one.

    A search against the clock need not end the same way twice. With the same job, what is written is what was shown,
    a second run changes nothing, and a run that was killed is finished to the same plan.
    """
    digest = hashlib.sha256(json.dumps([plan, time_limit], sort_keys=True).encode()).hexdigest()
    name = f"connector-{digest[:32]}"
    for job in client.jobs(external_id=name):
        if job.state in ("queued", "running", "succeeded") and job.task == "solve" and job.revision == 1:
            return job.id
    return client.submit(plan | start | {"external_id": name}, time_limit=time_limit).id
