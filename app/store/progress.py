"""How jobs stand, for all the callers who wait on them at once. Each has been admitted to its job before."""

from collections.abc import Collection, Iterator
from operator import attrgetter

from sqlalchemy import ColumnElement, any_, func, select

from app.store.database import Database
from app.store.tables import JobRow, KeyRow

Progress = tuple[object, ...]
"""The columns of which at least one changes whenever a job's status does."""

_COLUMNS = ("state", "attempt", "stop_requested", "status", "objective", "bound", "gap")
_IDS_AT_ONCE = 5000
"""Both databases limit the parameters of a statement."""


def progress_of(job: JobRow) -> Progress:
    return tuple(attrgetter(*_COLUMNS)(job))


def read_progress(database: Database, job_ids: Collection[str]) -> dict[str, Progress]:
    """Of those jobs that still exist. Jobs that stand alike, as the queued ones do, come in one row."""
    columns = [JobRow.__table__.c[name] for name in _COLUMNS]
    query = select(func.aggregate_strings(JobRow.id, ","), *columns).group_by(*columns)
    progress: dict[str, Progress] = {}
    with database.lookup() as session:
        for ids in _batches(job_ids):
            for row in session.execute(query.where(_among(database, ids))):
                progress |= dict.fromkeys(row[0].split(","), row[1:])
    return progress


def read_jobs(database: Database, job_ids: Collection[str]) -> list[JobRow]:
    with database.lookup() as session:
        return [job for ids in _batches(job_ids) for job in session.scalars(select(JobRow).where(JobRow.id.in_(ids)))]


def valid_keys(database: Database, key_ids: Collection[str]) -> set[str]:
    """Those that have not been revoked."""
    query = select(KeyRow.id).filter_by(revoked_at=None)
    with database.lookup() as session:
        return {key for ids in _batches(key_ids) for key in session.scalars(query.where(KeyRow.id.in_(ids)))}


def _among(database: Database, job_ids: list[str]) -> ColumnElement[bool]:
    """PostgreSQL's driver takes far longer over a thousand parameters than the server takes over the query."""
    if database.is_sqlite:
        return JobRow.id.in_(job_ids)
    return JobRow.id == any_(func.string_to_array(",".join(job_ids), ","))


def _batches(ids: Collection[str]) -> Iterator[list[str]]:
    listed = list(ids)
    return (listed[first : first + _IDS_AT_ONCE] for first in range(0, len(listed), _IDS_AT_ONCE))
