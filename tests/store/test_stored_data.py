"""What a release stored still opens. Each file under `releases/` holds a release's rows and its answers about them."""

import asyncio
import json
from datetime import datetime
from pathlib import Path

import httpx
import pytest
from sqlalchemy import MetaData, insert

from app.api.application import create_app
from app.planning.kinds import parse_plan
from app.settings import Settings
from app.store.migrate import migrate
from app.store.queue import JobQueue

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.json"))


def within(old, new):
    """`new` without the fields that have been added since."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: within(old[name], value) for name, value in new.items() if name in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(within, old, new))
    return new


def load(database, release: dict) -> None:
    migrate(database, release["migration"])
    tables = MetaData()
    with database.engine.begin() as connection:
        tables.reflect(connection)
        for name, rows in release["rows"].items():
            for row in rows:
                times = {
                    key: datetime.fromisoformat(value) for key, value in row.items() if key.endswith("_at") and value
                }
                connection.execute(insert(tables.tables[name]).values(row | times))


@pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.stem)
def test_an_upgraded_database_gives_the_same_answers_and_its_queued_job_can_run(empty_database, file):
    release = json.loads(file.read_text())
    load(empty_database, release)
    migrate(empty_database)

    async def ask():
        transport = httpx.ASGITransport(create_app(Settings(webhook_hosts="127.0.0.1"), empty_database))
        headers = {"Authorization": f"Bearer {release['key']}"}
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost", headers=headers) as client:
            repeat = await client.post("/v1/jobs", **release["repeat"])
            return repeat, {url: (await client.get(url)).json() for url in release["answers"]}

    repeat, answers = asyncio.run(ask())
    assert within(release["answers"], answers) == release["answers"]
    assert repeat.headers["idempotent-replayed"] == "true"
    claim = JobQueue(empty_database, 3).claim()
    kind, plan = parse_plan(claim.plan)
    start = kind.parse_solution(kind.parse_options(claim.options).solution)
    assert kind.check(plan, start).violations == []
