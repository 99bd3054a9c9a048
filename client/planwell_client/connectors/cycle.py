"""One planning cycle against any ERP: pull, solve, compare, and write."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from planwell_client import Client
from planwell_client.connectors.changes import Change, difference
from planwell_client.connectors.ledger import Json, Lack, Ledger
from planwell_client.connectors.plan import build_plan, published, wanted_drafts
from planwell_client.connectors.plant import ConnectorError, Plant, listed
from planwell_client.connectors.scope import Scope
from planwell_client.models import LotShortfall, LotSizingResult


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
    lacking: list[Lack] = field(default_factory=list)
    job: str = ""
    result: LotSizingResult | None = None
    """None where nothing that is made is in demand."""


def propose(scope: Scope, client: Client, time_limit: float) -> Proposal:
    plant, ledger = scope.plant, Ledger(scope)
    notes = [*plant.notes, *scope.assumed(), *ledger.notes]
    if not scope.made:
        return Proposal(changes=difference(plant.orders, []), notes=notes)
    job, result = _solved(scope, ledger, client, time_limit)
    if result.status == "infeasible" and (lacks := [each for each in result.report.shortfalls if _is_input(each)]):
        for lack in lacks:
            ledger.advance(lack.material or lack.item or "", dt.date.fromisoformat(lack.period), lack.amount)
        job, result = _solved(scope, ledger, client, time_limit)
    if result.status == "infeasible":
        heading = "There is no plan that keeps the confirmed orders, so nothing was written. Move or supply them:"
        raise ConnectorError(listed(heading, [each.message for each in result.report.shortfalls or result.warnings]))
    if result.solution is None:
        raise ConnectorError(f"No plan was found in {time_limit:g} s, so nothing was written. Raise the time limit.")
    wanted = list(wanted_drafts(scope, result.report.runs))
    changes = difference(plant.orders, wanted)
    return Proposal(changes=changes, notes=notes, lacking=ledger.lacking, job=job, result=result)


def _is_input(shortfall: LotShortfall) -> bool:
    """Of the ways out of an infeasible plan, this is the one that leaves the lines' hours as they are."""
    return shortfall.type in ("material", "component") and shortfall.alternative in (None, "demand")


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
