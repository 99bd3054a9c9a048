"""The route that tells where a job's plan came from, what was made from it, and what can be."""

import json

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool

from app.api.access import Caller
from app.api.inputs import JobId
from app.api.problems import problems
from app.api.request_work import Work
from app.api.views import PlanSummary
from app.planning.core.result import Output
from app.planning.handovers.chain import HAND_OVERS
from app.planning.handovers.steps import Step, steps_from
from app.planning.kinds import parse_plan
from app.store.tables import JobRow, PlanRow
from app.store.workspace import NotFound, Workspace

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"], responses=problems(404, 422))

MOST_PLANS, MOST_DAYS = 50, 5


class ChainLink(Output):
    """A plan that was made from the solution of another."""

    plan: PlanSummary
    """As of its latest revision."""
    source_plan_id: str | None
    """The plan that it was made from; null if none, or if that was deleted."""
    source_job_id: str | None
    """The job whose solution it was made from; null likewise."""
    outdated: bool
    """Whether it was handed over from a plan that has a later solution than that."""


class Chain(Output):
    """The plans that hand-overs link to one job's plan."""

    earlier: list[ChainLink]
    """From the first plan of the chain down to the job's own, which is the last."""
    later: list[ChainLink]
    """Those made from the job's plan, and from those in turn. Each follows its source. At most 50."""
    steps: list[Step]
    """What `POST /v1/jobs/{id}/hand-over` can make from the job."""


@router.get("/{job_id}/hand-overs")
async def get_hand_overs(work: Work, caller: Caller, job_id: JobId) -> Chain:
    """Gives the plans that this job's plan was made from, those made from it, and the hand-overs that it offers."""
    job = await run_in_threadpool(caller.job, job_id)
    plan, revision = await run_in_threadpool(caller.revision, job.plan_id, job.revision)
    earlier, later = await run_in_threadpool(_links, caller, plan)
    steps = await work.run(len(revision.document), read_steps, revision.document)
    return Chain(earlier=earlier, later=later, steps=steps)


def source_link(job: JobRow) -> dict[str, object]:
    """For the `metadata.source` of a plan that is made from the job's solution."""
    return {"plan_id": job.plan_id, "revision": job.revision, "job_id": job.id}


def read_steps(document: str) -> list[Step]:
    return steps_from(parse_plan(json.loads(document))[1])


def _links(caller: Workspace, own: PlanRow) -> tuple[list[ChainLink], list[ChainLink]]:
    """Callers can write any `metadata.source`, so a plan may name itself or one that is not there."""
    earlier, later, seen = [own], list[PlanRow](), {own.id}
    while len(earlier) < MOST_PLANS and (source := earlier[0].source_plan_id) and source not in seen:
        try:
            earlier.insert(0, caller.plan(source))
        except NotFound:
            break
        seen.add(source)
    waiting = [own]
    while waiting and len(later) < MOST_PLANS:
        plan = waiting.pop()
        later += [plan] if plan is not own else []
        made = _made_from(caller, plan)
        waiting += [each for each in reversed(made) if each.id not in seen]
        seen |= {each.id for each in made}
    kinds = {each.id: each.kind for each in (*earlier, *later)}
    return [_link(caller, each, kinds) for each in earlier], [_link(caller, each, kinds) for each in later]


def _made_from(caller: Workspace, plan: PlanRow) -> list[PlanRow]:
    """Every day sheet for today's demand is a plan of its source's kind, and must not crowd out the hand-overs."""
    limits = {to: MOST_PLANS for source, to in HAND_OVERS if source == plan.kind} | {plan.kind: MOST_DAYS}
    return [
        each
        for kind, most in limits.items()
        for each in caller.page(PlanRow, {"source_plan_id": plan.id, "kind": kind}, None, most)
    ]


def _link(caller: Workspace, plan: PlanRow, kinds: dict[str, str]) -> ChainLink:
    source = plan.source_plan_id if plan.source_plan_id in kinds else None
    jobs = caller.page(JobRow, {"plan_id": source, "state": "succeeded"}, None, 500) if source else []
    solved = [job.id for job in jobs if job.status in ("optimal", "feasible")]
    is_handed_over = source is not None and kinds[source] != plan.kind
    return ChainLink(
        plan=PlanSummary.model_validate(plan),
        source_plan_id=source,
        source_job_id=plan.source_job_id if plan.source_job_id in solved else None,
        outdated=is_handed_over and bool(solved and plan.source_job_id and solved[0] > plan.source_job_id),
    )
