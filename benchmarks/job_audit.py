"""Triggers that record every write to a job, and the promises that the record must bear out.

The database keeps the record itself, so it does not rest on the code that it judges.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from sqlalchemy import text

from app.store.database import Database

_FINAL_RESULT = "final result"


class Write(NamedTuple):
    state: str
    attempt: int | None
    objective: float | None
    at: float
    """Seconds on the database's clock."""
    has_heartbeat: bool = True


def start_recording(database: Database) -> None:
    sqlite = database.is_sqlite
    now = "julianday('now') * 86400" if sqlite else "extract(epoch FROM clock_timestamp())"
    statements = [
        f"CREATE TABLE audit (n {'INTEGER' if sqlite else 'SERIAL'} PRIMARY KEY, job_id TEXT, state TEXT,"
        " attempt INTEGER, objective DOUBLE PRECISION, at DOUBLE PRECISION, has_heartbeat BOOLEAN)"
    ]
    job = "NEW.id, NEW.state, NEW.attempt, NEW.objective, {now}, NEW.heartbeat_at IS NOT NULL"
    result = (
        f"NEW.job_id, '{_FINAL_RESULT}', NULL, NULL, {{now}}, FALSE WHERE NEW.document NOT LIKE '%stop_reason__null%'"
    )
    for table, event, values in (("jobs", "UPDATE", job), *(("job_results", e, result) for e in ("INSERT", "UPDATE"))):
        insert = f"INSERT INTO audit (job_id, state, attempt, objective, at, has_heartbeat) SELECT {values};"
        name, insert = f"audit_{table}_{event}", insert.format(now=now)
        trigger = f"CREATE TRIGGER {name} AFTER {event} ON {table} FOR EACH ROW"
        if sqlite:
            statements.append(f"{trigger} BEGIN {insert} END")
        else:
            body = f"$$ BEGIN {insert} RETURN NULL; END $$"
            statements.append(f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS {body}")
            statements.append(f"{trigger} EXECUTE FUNCTION {name}()")
    with database.transaction() as session:
        for statement in statements:
            session.execute(text(statement))


def read_record(database: Database) -> dict[str, list[Write]]:
    record = defaultdict(list)
    with database.transaction() as session:
        query = text("SELECT job_id, state, attempt, objective, at, has_heartbeat FROM audit ORDER BY n")
        for job_id, *values in session.execute(query):
            record[job_id].append(Write(*values))
    return record


@dataclass
class Findings:
    broken_promises: list[str] = field(default_factory=list)
    retries: int = 0
    retries_from_a_plan: int = 0
    slowest_recovery: float = 0
    """Seconds from an attempt's last sign of life until its job was queued again."""

    def judge(self, job_id: str, writes: list[Write]) -> None:
        steps = [write for write in writes if write.state != _FINAL_RESULT]
        endings = [write.state for write in steps if write.state not in ("queued", "running")]
        if endings != ["succeeded"] or steps[-1].state != "succeeded":
            self.broken_promises.append(f"{job_id} did not succeed once and for all: {endings}")
        if (results := len(writes) - len(steps)) != 1:
            self.broken_promises.append(f"{job_id} was given {results} final results")
        alive_at = 0.0
        for before, after in pairwise(steps):
            if before.objective is not None and (after.objective is None or after.objective > before.objective + 1e-6):
                self.broken_promises.append(f"{job_id} fell back from {before.objective} to {after.objective}")
            alive_at = before.at if before.has_heartbeat else alive_at
            if (before.state, after.state) == ("running", "queued"):
                self.retries += 1
                self.retries_from_a_plan += after.objective is not None
                self.slowest_recovery = max(self.slowest_recovery, after.at - alive_at)
