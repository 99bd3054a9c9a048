"""The plans and jobs of one workspace: every query made on behalf of a caller."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from sqlalchemy import Select, delete, exc, select, update
from sqlalchemy.orm import Session

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, quoted
from app.planning.core.options import Options
from app.store.database import Database
from app.store.queue import end_stopped
from app.store.tables import ACTIVE, JobRow, OptionsRow, PlanRow, ResultRow, RevisionRow, new_id

RowT = TypeVar("RowT", PlanRow, JobRow)


class NotFound(Exception):
    def __init__(self, what: str, name: object) -> None:
        super().__init__(f"There is no {what} {quoted(name)}.")


class StaleRevision(Exception):
    def __init__(self, current: int) -> None:
        super().__init__(f"The plan is now at revision {current}. Read it again, and repeat the change on that.")


@dataclass(frozen=True)
class NewPlan:
    """A valid plan, with the text that it was read from."""

    plan: Plan
    text: str
    warnings: list[Fault]

    @property
    def labels(self) -> dict[str, str | None]:
        return {"kind": self.plan.kind, "name": self.plan.name, "external_id": self.plan.external_id}

    def as_revision(self, plan_id: str, revision: int, now: datetime) -> RevisionRow:
        warnings = json.dumps([warning.model_dump() for warning in self.warnings])
        return RevisionRow(
            plan_id=plan_id, revision=revision, created_at=now, document=self.text, warnings=warnings, **self.labels
        )


class Workspace:
    """Another workspace's rows are as absent as those that never existed."""

    def __init__(self, database: Database, name: str) -> None:
        self._database, self._name = database, name

    def _own(self, table: type[RowT]) -> Select[RowT]:
        return select(table).where(table.workspace == self._name)

    def _get(self, session: Session, table: type[RowT], row_id: str) -> RowT:
        row = session.scalar(self._own(table).where(table.id == row_id).execution_options(populate_existing=True))
        if row is None:
            raise NotFound(table.__tablename__.removesuffix("s"), row_id)
        return row

    def page(self, table: type[RowT], filters: Mapping[str, Any], before: str | None, limit: int) -> Sequence[RowT]:
        """Rows with the given column values, newest first, from just below the id `before`."""
        query = self._own(table).filter_by(**filters).order_by(table.id.desc()).limit(limit)
        with self._database.transaction() as session:
            return session.scalars(query if before is None else query.where(table.id < before)).all()

    def add_plan(self, new: NewPlan) -> PlanRow:
        with self._database.transaction() as session:
            return self._add_plan(session, new)

    def _add_plan(self, session: Session, new: NewPlan) -> PlanRow:
        now = self._database.now(session)
        row = PlanRow(id=new_id("plan"), workspace=self._name, revision=1, created_at=now, updated_at=now, **new.labels)
        session.add(row)
        session.flush()
        session.add(new.as_revision(row.id, 1, now))
        session.flush()
        return row

    def revise_plan(self, plan_id: str, new: NewPlan, expected: Collection[int] | None) -> PlanRow:
        """Add a revision, provided that the latest is among `expected`."""
        with self._database.transaction() as session:
            now = self._database.now(session)
            row = self._hold_plan(session, plan_id, expected)
            session.add(new.as_revision(plan_id, row.revision + 1, now))
            changes = {"revision": row.revision + 1, "updated_at": now, **new.labels}
            session.execute(update(PlanRow).where(PlanRow.id == plan_id).values(changes))
            return self._get(session, PlanRow, plan_id)

    def delete_plan(self, plan_id: str, expected: Collection[int] | None) -> None:
        """Its revisions, jobs and results go with it. A worker notices at its next heartbeat."""
        with self._database.transaction() as session:
            self._hold_plan(session, plan_id, expected)
            session.execute(delete(PlanRow).where(PlanRow.id == plan_id))

    def _hold_plan(self, session: Session, plan_id: str, expected: Collection[int] | None) -> PlanRow:
        # An update that changes nothing locks the row on both databases; SQLite has no FOR UPDATE.
        session.execute(update(PlanRow).filter_by(id=plan_id, workspace=self._name).values(revision=PlanRow.revision))
        row = self._get(session, PlanRow, plan_id)
        if expected is not None and row.revision not in expected:
            raise StaleRevision(row.revision)
        return row

    def revision(self, plan_id: str, number: int | None = None) -> tuple[PlanRow, RevisionRow]:
        """A plan with the given revision, or its latest."""
        with self._database.transaction() as session:
            plan = self._get(session, PlanRow, plan_id)
            revision = session.get(RevisionRow, (plan_id, number or plan.revision))
        if revision is None:
            raise NotFound("revision", number or plan.revision)
        return plan, revision

    def add_job(self, revision: RevisionRow, options: Options) -> JobRow:
        """`revision` is one that this workspace gave out."""
        try:
            with self._database.transaction() as session:
                return self._add_job(session, revision.plan_id, revision, options)
        except exc.IntegrityError:  # deleted in the meantime
            raise NotFound("plan", revision.plan_id) from None

    def add_plan_and_job(self, new: NewPlan, options: Options) -> JobRow:
        with self._database.transaction() as session:
            plan = self._add_plan(session, new)
            return self._add_job(session, plan.id, plan, options)

    def _add_job(self, session: Session, plan_id: str, plan: PlanRow | RevisionRow, options: Options) -> JobRow:
        now = self._database.now(session)
        job = JobRow(
            id=new_id("job"),
            workspace=self._name,
            plan_id=plan_id,
            revision=plan.revision,
            kind=plan.kind,
            external_id=plan.external_id,
            task=options.task,
            time_limit=options.time_limit,
            state="queued",
            created_at=now,
            sent_at=now,
        )
        session.add(job)
        session.flush()
        session.add(OptionsRow(job_id=job.id, document=options.model_dump_json()))
        return job

    def job(self, job_id: str) -> JobRow:
        with self._database.transaction() as session:
            return self._get(session, JobRow, job_id)

    def result(self, job_id: str) -> tuple[JobRow, str | None]:
        """A job with the JSON of its result, or of its best solution so far."""
        with self._database.transaction() as session:
            job = self._get(session, JobRow, job_id)
            return job, session.scalar(select(ResultRow.document).where(ResultRow.job_id == job_id))

    def stop_job(self, job_id: str) -> JobRow:
        """A queued job ends here; a running one when its worker reads the flag; any other stays as it is."""
        with self._database.transaction() as session:
            active = update(JobRow).filter_by(id=job_id, workspace=self._name).where(JobRow.state.in_(ACTIVE))
            session.execute(active.values(stop_requested=True))
            job = self._get(session, JobRow, job_id)
            if job.state == "queued":
                end_stopped(session, job, self._database.now(session))
            return job
