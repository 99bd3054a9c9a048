"""A worker with spawned pool processes, behind PgBouncer, whose broker has a certificate from a private authority."""

from contextlib import ExitStack, closing

import psutil

from app.planning.core.options import Options
from app.settings import Settings
from app.store.broker import Broker
from app.store.database import Database
from app.store.migrate import migrate
from app.store.submissions import NewJob
from app.store.workspace import Workspace
from benchmarks.servers import PgBouncer, Redis
from benchmarks.services import Command
from tests.samples import eventually, hard_plan, living
from tests.store.jobs import add_job, new_plan


def test_a_spawned_pool_takes_messages_runs_jobs_and_hands_them_back(new_postgres_database, authority):
    with ExitStack() as stack:
        pooler = stack.enter_context(closing(PgBouncer(new_postgres_database())))
        redis = stack.enter_context(closing(Redis(authority.issue())))
        given = {"database_url": pooler.url, "broker_url": redis.url, "broker_ca_file": authority.file}
        migrate(database := stack.enter_context(closing(Database(Settings(**given)))))
        workspace, broker = Workspace(database, "ours"), stack.enter_context(closing(Broker(Settings(**given))))
        worker = stack.enter_context(
            Command({**given, "concurrency": 1, "preload": False}, "worker", module="tests.workers.spawning")
        )
        first = add_job(workspace)
        assert [broker.wake_worker() for _ in range(3)] == [True] * 3
        eventually(lambda: workspace.job(first).status == "optimal" and broker.backlog() == 0, 180)

        options = Options(time_limit=300, gap=0, threads=1, solution={"runs": []})
        second = workspace.add_job(new_plan(**hard_plan()), NewJob.of(options, None))[0].id
        eventually(lambda: workspace.job(second).objective is not None, 120)
        descendants = psutil.Process(worker.process.pid).children(recursive=True)
        assert any("spawn_main" in " ".join(process.cmdline()) for process in living(descendants))
        worker.process.terminate()
        assert worker.process.wait(60) == 0
        assert (workspace.job(second).state, workspace.job(second).failures) == ("queued", 0)
        assert '"level": "error"' not in worker.output
        assert "Attempt ended as optimal" in worker.output
        eventually(lambda: not living(descendants), 30)
