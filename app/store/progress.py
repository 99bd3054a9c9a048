"""How jobs stand, for all the callers who wait on them at once. Each has been admitted to its job before."""

from collections.abc import Collection, Iterator
from operator import attrgetter

from sqlalchemy import select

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
    """Of those jobs that still exist. This is several times cheaper than reading their rows."""
    query = select(*(JobRow.__table__.c[name] for name in ("id", *_COLUMNS)))
    with database.lookup() as session:
        rows = [row for ids in _batches(job_ids) for row in session.execute(query.where(JobRow.id.in_(ids))).all()]
    return {row[0]: row[1:] for row in rows}


def read_jobs(database: Database, job_ids: Collection[str]) -> list[JobRow]:
    with database.lookup() as session:
        return [job for ids in _batches(job_ids) for job in session.scalars(select(JobRow).where(JobRow.id.in_(ids)))]


def valid_keys(database: Database, key_ids: Collection[str]) -> set[str]:
    """Those that have not been revoked."""
    query = select(KeyRow.id).filter_by(revoked_at=None)
    with database.lookup() as session:
        return {key for ids in _batches(key_ids) for key in session.scalars(query.where(KeyRow.id.in_(ids)))}


def _batches(ids: Collection[str]) -> Iterator[list[str]]:
    listed = list(ids)
    return (listed[first : first + _IDS_AT_ONCE] for first in range(0, len(listed), _IDS_AT_ONCE))
