"""The life cycle of jobs, as workers and the sweeper see it.

Each step opens with one conditional update of the job's row, which both decides who may go on and locks the row.
"""

import json
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session

from app.planning.core.faults import Fault
from app.planning.core.result import Result
from app.store.database import Database
from app.store.tables import JobRow, OptionsRow, ResultRow, RevisionRow, WorkspaceRow

WORKER_LOST = Fault(code="worker_lost", message="The worker that ran the job stopped answering.")

_OWN = JobRow.workspace == WorkspaceRow.name
_WHOSE_TURN = (
    select(WorkspaceRow.name)
    .where(select(JobRow.id).where(JobRow.state == "queued", _OWN).exists())
    .order_by(
        select(func.count()).where(JobRow.state == "running", _OWN).scalar_subquery(),
        WorkspaceRow.served_at.nulls_first(),
    )
    .limit(1)
)
"""Of the workspaces with a job waiting: the one with the fewest running, and then the one served longest ago."""

_NEXT_KIND = (
    select(JobRow.kind)
    .where(JobRow.state == "queued", JobRow.workspace == _WHOSE_TURN.scalar_subquery())
    .order_by(JobRow.id)
    .limit(1)
)


@dataclass(frozen=True)
class Claim:
    """One attempt at a job."""

    job_id: str
    attempt: int
    plan: dict[str, Any]
    options: dict[str, Any]
    best: Result | None
    """What earlier attempts found."""
    started: float
    """When the job was won, on the monotonic clock. A wait for the database before that is not the job's time."""


class JobQueue:
    def __init__(self, database: Database, max_attempts: int) -> None:
        self._database, self._max_attempts = database, max_attempts

    def ping(self) -> None:
        """Raises unless the database answers."""
        with self._database.transaction() as session:
            session.execute(select(JobRow.id).limit(1))

    def next_kind(self) -> str | None:
        """The kind of the job whose turn it is, if one waits."""
        with self._database.lookup() as session:
            return session.scalar(_NEXT_KIND)

    def claim(self, kind: str | None = None) -> Claim | None:
        """Take the oldest job of the workspace whose turn it is, unless it is of another `kind` than the one given.

        Of any number of workers that try, one gets each job.
        """
        while True:
            with self._database.transaction() as session:
                if (workspace := session.scalar(_WHOSE_TURN)) is None:
                    return None
                if (claim := self._claim_in(session, workspace)) is None:
                    continue
                if kind in (None, claim.plan["kind"]):
                    return claim
                session.rollback()
                return None

    def _claim_in(self, session: Session, workspace: str) -> Claim | None:
        now = self._database.now(session)
        session.execute(update(WorkspaceRow).filter_by(name=workspace).values(served_at=now))
        oldest = select(JobRow.id).filter_by(state="queued", workspace=workspace).order_by(JobRow.id).limit(1)
        job_id = session.scalar(oldest)
        running = {"state": "running", "attempt": JobRow.attempt + 1, "started_at": now, "heartbeat_at": now}
        if job_id is None or (job := _update(session, job_id, running, JobRow.state == "queued")) is None:
            return None
        started = time.monotonic()
        plan = session.get_one(RevisionRow, (job.plan_id, job.revision)).document
        options = session.get_one(OptionsRow, job_id).document
        best = _stored_result(session, job_id)
        return Claim(job_id, job.attempt, json.loads(plan), json.loads(options), best, started)

    def heartbeat(self, claim: Claim, progress: Result | None = None) -> bool:
        """Show that the attempt is alive, and keep its progress. False when it should stop, or no longer counts."""
        with self._database.transaction() as session:
            job = self._hold(session, claim)
            if job is None:
                return False
            if progress is not None:
                _keep(session, job, progress)
            return not job.stop_requested

    def finish(self, claim: Claim, result: Result) -> None:
        with self._database.transaction() as session:
            if (job := self._hold(session, claim)) is None:
                return
            now = self._database.now(session)
            if result.status == "unknown" and result.stop_reason == "stopped":
                end_stopped(session, job, now)
                return
            if result.solution is None and (earlier := _stored_result(session, job.id)) is not None:
                result = earlier.model_copy(update={"stop_reason": result.stop_reason})
            _end(session, job, result, now)

    def give_up(self, claim: Claim, progress: Result | None, failure: Fault | None) -> None:
        """End an attempt that did not finish the job. With no `failure`, it does not count towards the cap."""
        with self._database.transaction() as session:
            if (job := self._hold(session, claim)) is None:
                return
            if progress is not None:
                _keep(session, job, progress)
            self._retry_or_end(session, job, failure)

    def recover_stale(self, seconds: float) -> list[str]:
        """Give up the attempts that have had no heartbeat for so long, and return their jobs' ids."""
        with self._database.transaction() as session:
            cutoff = self._database.now(session) - timedelta(seconds=seconds)
            stale = (JobRow.state == "running") & (JobRow.heartbeat_at < cutoff)
            recovered = []
            for job_id in session.scalars(select(JobRow.id).where(stale).order_by(JobRow.id)).all():
                if (job := _update(session, job_id, {"heartbeat_at": None}, stale)) is not None:
                    self._retry_or_end(session, job, WORKER_LOST)
                    recovered.append(job_id)
            return recovered

    def _hold(self, session: Session, claim: Claim) -> JobRow | None:
        current = (JobRow.state == "running") & (JobRow.attempt == claim.attempt)
        return _update(session, claim.job_id, {"heartbeat_at": self._database.now(session)}, current)

    def _retry_or_end(self, session: Session, job: JobRow, failure: Fault | None) -> None:
        now = self._database.now(session)
        job.failures += failure is not None
        if job.stop_requested:
            end_stopped(session, job, now)
        elif failure is not None and job.failures >= self._max_attempts:
            end_stopped(session, job, now, failure)
            job.state, job.error_code, job.error_message = "failed", failure.code, failure.message
        else:
            job.state = "queued"


def end_stopped(session: Session, job: JobRow, now: datetime, cause: Fault | None = None) -> None:
    """End a job with the best solution stored, or as cancelled without one. The caller has locked its row."""
    best = _stored_result(session, job.id)
    if best is None:
        job.state, job.finished_at = "cancelled", now
    else:
        warnings = [*best.warnings, *([cause] if cause else [])]
        _end(session, job, best.model_copy(update={"stop_reason": "stopped", "warnings": warnings}), now)


def delete_jobs(session: Session, which: ColumnElement[bool]) -> None:
    """Locks them in the order of their ids, as `recover_stale` does, so that the two never wait for each other."""
    in_order = select(JobRow.id).where(which).order_by(JobRow.id).with_for_update()
    session.execute(delete(JobRow).where(JobRow.id.in_(in_order)))


def _update(session: Session, job_id: str, values: dict[str, Any], condition: ColumnElement[bool]) -> JobRow | None:
    return session.scalar(update(JobRow).where(JobRow.id == job_id, condition).values(values).returning(JobRow))


def _stored_result(session: Session, job_id: str) -> Result | None:
    document = session.scalar(select(ResultRow.document).where(ResultRow.job_id == job_id))
    return None if document is None else Result.model_validate_json(document)


def _keep(session: Session, job: JobRow, progress: Result) -> None:
    if progress.solution is not None:
        _write(session, job, progress)
    elif job.objective is None:
        job.bound = progress.bound


def _end(session: Session, job: JobRow, result: Result, now: datetime) -> None:
    _write(session, job, result)
    job.state, job.finished_at = "succeeded", now


def _write(session: Session, job: JobRow, result: Result) -> None:
    job.status, job.stop_reason = result.status, result.stop_reason
    job.objective, job.bound, job.gap = result.objective, result.bound, result.gap
    document = result.model_dump_json()
    replace = update(ResultRow).where(ResultRow.job_id == job.id).values(document=document)
    if session.scalar(replace.returning(ResultRow.job_id)) is None:
        session.add(ResultRow(job_id=job.id, document=document))
