"""The plans, jobs and mappings of one workspace: every query made on behalf of a caller."""

import base64
import json
import secrets
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

from sqlalchemy import Select, delete, func, or_, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session, defer

from app.planning.core.faults import quoted
from app.store.database import Database
from app.store.queue import delete_jobs, end_stopped
from app.store.submissions import NewJob, NewPlan, Once
from app.store.tables import (
    ACTIVE,
    IdempotencyRow,
    JobRow,
    MappingRow,
    OptionsRow,
    PlanRow,
    ResultRow,
    RevisionRow,
    WebhookRow,
    WorkspaceRow,
    new_id,
)

RowT = TypeVar("RowT", PlanRow, JobRow)

_NARROWEST_FIRST = ("plan_id", "source_plan_id", "external_id", "name", "state", "kind")
MOST_MAPPINGS = 1000


class NotFound(Exception):
    def __init__(self, what: str, name: object) -> None:
        super().__init__(f"There is no {what} {quoted(name)}.")


class StaleRevision(Exception):
    def __init__(self, current: int) -> None:
        super().__init__(f"The plan is now at revision {current}. Read it again, and repeat the change on that.")


class KeyReused(Exception):
    def __init__(self, key: str) -> None:
        super().__init__(f"The Idempotency-Key {quoted(key)} was first sent with another request. Use a new key.")


class QueueFull(Exception):
    def __init__(self, most: int) -> None:
        super().__init__(f"This workspace already has {most:,} queued jobs, the most allowed. Wait, or stop some.")


def hold_workspace(session: Session, name: str) -> WorkspaceRow:
    """Lock a workspace's row until the transaction ends, creating it if need be."""
    dialect = sqlite if session.get_bind().dialect.name == "sqlite" else postgresql
    insert = dialect.insert(WorkspaceRow).values(name=name, webhook_secret=new_webhook_secret())
    upsert = insert.on_conflict_do_update(index_elements=["name"], set_={"name": name})
    row: WorkspaceRow = session.scalars(upsert.returning(WorkspaceRow)).one()
    return row


def new_webhook_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def _as_revision(new: NewPlan, plan_id: str, revision: int, now: datetime) -> RevisionRow:
    warnings = json.dumps([warning.model_dump() for warning in new.warnings])
    return RevisionRow(
        plan_id=plan_id, revision=revision, created_at=now, document=new.text, warnings=warnings, **new.labels
    )


class Workspace:
    """Another workspace's rows are as absent as those that never existed."""

    def __init__(self, database: Database, name: str, max_queued: int | None = None) -> None:
        self._database, self._name, self._max_queued = database, name, max_queued

    def _own(self, table: type[RowT]) -> Select[RowT]:
        return select(table).where(table.workspace == self._name)

    def _get(self, session: Session, table: type[RowT], row_id: str) -> RowT:
        row = session.scalar(self._own(table).where(table.id == row_id).execution_options(populate_existing=True))
        if row is None:
            raise NotFound(table.__tablename__.removesuffix("s"), row_id)
        return row

    def page(self, table: type[RowT], filters: Mapping[str, Any], before: str | None, limit: int) -> Sequence[RowT]:
        """Rows with the given column values, newest first, from just below the id `before`. The filter `search` is
        a part of a plan's name or external id, in any case."""
        query = self._own(table).order_by(table.id.desc()).limit(limit)
        if (part := filters.get("search")) is not None:
            columns = (PlanRow.name, PlanRow.external_id)
            query = query.where(or_(*(column.icontains(part, autoescape=True) for column in columns)))
        for position, name in enumerate(sorted(filters.keys() - {"search"}, key=_NARROWEST_FIRST.index)):
            # SQLite would pick among the filters' indexes blindly, so all but the narrowest become expressions.
            column = getattr(table, name)
            query = query.where((column.concat("") if position else column) == filters[name])
        with self._database.transaction() as session:
            return session.scalars(query if before is None else query.where(table.id < before)).all()

    def add_plan(self, new: NewPlan, once: Once | None = None) -> tuple[PlanRow, bool]:
        """The plan, and whether it is new: a request that repeats `once` gets the plan of the first."""
        with self._database.transaction() as session:
            if (earlier := self._earlier(session, once)) is not None:
                return self._get(session, PlanRow, earlier.plan_id), False
            plan = self._add_plan(session, new)
            self._remember(session, once, plan.id)
            return plan, True

    def _earlier(self, session: Session, once: Once | None) -> IdempotencyRow | None:
        """Takes the workspace's lock, so that of simultaneous repeats one goes ahead and the rest find its row."""
        hold_workspace(session, self._name)
        if once is None or (earlier := session.get(IdempotencyRow, (self._name, once.key))) is None:
            return None
        if earlier.fingerprint != once.fingerprint:
            raise KeyReused(once.key)
        return earlier

    def _remember(self, session: Session, once: Once | None, plan_id: str, **created: str | int) -> None:
        if once is not None:
            session.add(IdempotencyRow(workspace=self._name, plan_id=plan_id, **created, **once._asdict()))

    def _add_plan(self, session: Session, new: NewPlan) -> PlanRow:
        now = self._database.now(session)
        labels = new.labels | new.source
        row = PlanRow(id=new_id("plan"), workspace=self._name, revision=1, created_at=now, updated_at=now, **labels)
        session.add(row)
        session.flush()
        session.add(_as_revision(new, row.id, 1, now))
        session.flush()
        return row

    def revise_plan(self, plan_id: str, new: NewPlan, expected: Collection[int] | None) -> PlanRow:
        """Add a revision, provided that the latest is among `expected`."""
        with self._database.transaction() as session:
            return self._revise(session, plan_id, new, expected)

    def _revise(self, session: Session, plan_id: str, new: NewPlan, expected: Collection[int] | None) -> PlanRow:
        now = self._database.now(session)
        row = self._hold_plan(session, plan_id, expected)
        session.add(_as_revision(new, plan_id, row.revision + 1, now))
        changes = {"revision": row.revision + 1, "updated_at": now, **new.labels, **new.source}
        session.execute(update(PlanRow).where(PlanRow.id == plan_id).values(changes))
        return self._get(session, PlanRow, plan_id)

    def revise_once(
        self, plan_id: str, new: NewPlan, expected: Collection[int] | None, once: Once | None
    ) -> tuple[int, bool]:
        """As `revise_plan`. Gives the revision's number and whether it is new, as `add_plan` does."""
        with self._database.transaction() as session:
            if (earlier := self._earlier(session, once)) is not None:
                return earlier.revision or 1, False
            revision = self._revise(session, plan_id, new, expected).revision
            self._remember(session, once, plan_id, revision=revision)
            return revision, True

    def revised_by(self, once: Once) -> int | None:
        """The revision that the first such request added, if there was one."""
        with self._database.transaction() as session:
            earlier = self._earlier(session, once)
            return None if earlier is None else earlier.revision

    def delete_plan(self, plan_id: str, expected: Collection[int] | None) -> None:
        """Its revisions, jobs and results go with it. A worker notices at its next heartbeat."""
        with self._database.transaction() as session:
            self._hold_plan(session, plan_id, expected)
            # The cascade would lock the revision and then its job. A worker holds the job, and PostgreSQL's check of
            # the foreign key then wants the revision: a deadlock.
            delete_jobs(session, JobRow.plan_id == plan_id)
            session.execute(delete(PlanRow).where(PlanRow.id == plan_id))

    def _hold_plan(self, session: Session, plan_id: str, expected: Collection[int] | None) -> PlanRow:
        # An update that changes nothing locks the row on both databases; SQLite has no FOR UPDATE.
        session.execute(update(PlanRow).filter_by(id=plan_id, workspace=self._name).values(revision=PlanRow.revision))
        row = self._get(session, PlanRow, plan_id)
        if expected is not None and row.revision not in expected:
            raise StaleRevision(row.revision)
        return row

    def plan(self, plan_id: str) -> PlanRow:
        with self._database.lookup() as session:
            return self._get(session, PlanRow, plan_id)

    def revisions(self, plan_id: str, before: int | None, limit: int) -> Sequence[RevisionRow]:
        """Newest first, from just below the revision `before`, without their documents."""
        query = select(RevisionRow).where(RevisionRow.plan_id == plan_id).options(defer(RevisionRow.document))
        query = query if before is None else query.where(RevisionRow.revision < before)
        with self._database.transaction() as session:
            self._get(session, PlanRow, plan_id)
            return session.scalars(query.order_by(RevisionRow.revision.desc()).limit(limit)).all()

    def revision(self, plan_id: str, number: int | None = None) -> tuple[PlanRow, RevisionRow]:
        """A plan with the given revision, or its latest."""
        with self._database.transaction() as session:
            plan = self._get(session, PlanRow, plan_id)
            revision = session.get(RevisionRow, (plan_id, number or plan.revision))
        if revision is None:
            raise NotFound("revision", number or plan.revision)
        return plan, revision

    def add_job(self, plan: NewPlan | RevisionRow, new: NewJob, once: Once | None = None) -> tuple[JobRow, bool]:
        """Queue a job on a new plan or a stored revision. Returns it and whether it is new, as `add_plan` does."""
        with self._database.transaction() as session:
            if (earlier := self._earlier(session, once)) is not None:
                return self._get(session, JobRow, earlier.job_id or ""), False
            queued = select(func.count()).where(JobRow.state == "queued", JobRow.workspace == self._name)
            if self._max_queued is not None and session.execute(queued).scalar_one() >= self._max_queued:
                raise QueueFull(self._max_queued)
            if isinstance(plan, NewPlan):
                stored = self._add_plan(session, plan)
                job = self._add_job(session, stored.id, stored, new)
            else:
                self._hold_plan(session, plan.plan_id, None)  # or retention could delete it with the new job
                job = self._add_job(session, plan.plan_id, plan, new)
            self._remember(session, once, job.plan_id, job_id=job.id)
            return job, True

    def _add_job(self, session: Session, plan_id: str, plan: PlanRow | RevisionRow, new: NewJob) -> JobRow:
        now = self._database.now(session)
        job = JobRow(
            id=new_id("job"),
            workspace=self._name,
            plan_id=plan_id,
            revision=plan.revision,
            kind=plan.kind,
            external_id=plan.external_id,
            task=new.task,
            time_limit=new.time_limit,
            state="queued",
            created_at=now,
        )
        session.add(job)
        session.flush()
        session.add(OptionsRow(job_id=job.id, document=new.options))
        if new.webhook_url is not None:
            session.add(WebhookRow(job_id=job.id, url=new.webhook_url, due_at=now))
        return job

    def job(self, job_id: str) -> JobRow:
        with self._database.lookup() as session:
            return self._get(session, JobRow, job_id)

    def result(self, job_id: str) -> tuple[JobRow, str | None]:
        """A job with the JSON of its result, or of its best solution so far."""
        with self._database.transaction() as session:
            job = self._get(session, JobRow, job_id)
            return job, session.scalar(select(ResultRow.document).where(ResultRow.job_id == job_id))

    def webhook(self, job_id: str) -> WebhookRow:
        with self._database.transaction() as session:
            if (row := session.get(WebhookRow, self._get(session, JobRow, job_id).id)) is None:
                raise NotFound("webhook for the job", job_id)
            return row

    def delete_job(self, job_id: str) -> None:
        """Its result goes with it, and its plan stays. A worker notices at its next heartbeat."""
        with self._database.transaction() as session:
            deleting = delete(JobRow).filter_by(id=job_id, workspace=self._name)
            if session.scalar(deleting.returning(JobRow.id)) is None:
                raise NotFound("job", job_id)

    def stop_job(self, job_id: str) -> JobRow:
        """A queued job ends here; a running one when its worker reads the flag; any other stays as it is."""
        with self._database.transaction() as session:
            active = update(JobRow).filter_by(id=job_id, workspace=self._name).where(JobRow.state.in_(ACTIVE))
            session.execute(active.values(stop_requested=True))
            job = self._get(session, JobRow, job_id)
            if job.state == "queued":
                end_stopped(session, job, self._database.now(session))
            return job

    def mappings(self) -> Sequence[MappingRow]:
        """By name, without their documents."""
        query = select(MappingRow).where(MappingRow.workspace == self._name).options(defer(MappingRow.document))
        with self._database.transaction() as session:
            return sorted(session.scalars(query), key=lambda row: row.name.casefold())

    def mapping(self, name: str) -> MappingRow:
        with self._database.transaction() as session:
            if (row := session.get(MappingRow, (self._name, name))) is None:
                raise NotFound("mapping", name)
            return row

    def save_mapping(self, name: str, description: str | None, document: str) -> MappingRow | None:
        """None if the workspace has no room for another."""
        others = select(func.count()).where(MappingRow.workspace == self._name, MappingRow.name != name)
        with self._database.transaction() as session:
            hold_workspace(session, self._name)
            if session.scalars(others).one() >= MOST_MAPPINGS:
                return None
            fields = {"description": description, "document": document, "updated_at": self._database.now(session)}
            return session.merge(MappingRow(workspace=self._name, name=name, **fields))

    def delete_mapping(self, name: str) -> None:
        own = delete(MappingRow).where(MappingRow.workspace == self._name, MappingRow.name == name)
        with self._database.transaction() as session:
            if session.scalar(own.returning(MappingRow.name)) is None:
                raise NotFound("mapping", name)
