"""The commands that run the service."""

import compileall
import contextlib
import runpy
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from app.cli.display import NO_SOLUTION, console, fail, note, say
from app.cli.setup import local_runner, read_settings, wait_until_warm
from app.cli.summary import show_result
from app.planning.core.result import Result


def serve(
    host: Annotated[str, Option(help="The address to listen on. Any but loopback needs an API key.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8000,
) -> None:
    """Serve the API. With no broker set, run the jobs too."""
    from app.cli.server import Server

    # Uvicorn raises the signal again once it has drained, which by default would skip our own clearing up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with Server(read_settings(), host, port) as server, contextlib.suppress(KeyboardInterrupt):
        say(f"Planwell is listening on {server.url} (API reference: {server.url}/docs)")
        server.run()


def worker() -> None:
    """Run jobs as a Celery worker."""
    from app.cli.database import open_database
    from app.store.migrate import prepare

    settings = read_settings()
    if settings.broker_url is None:
        fail("A worker needs PLANWELL_BROKER_URL. Without a broker, `planwell serve` runs the jobs itself.")
    open_database(settings, prepare).close()
    runpy.run_module("workers.celery_worker", run_name="__main__")


def migrate() -> None:
    """Create or upgrade the database's tables."""
    from app.cli.database import open_database
    from app.store import migrate as migrations

    open_database(read_settings(), migrations.migrate).close()
    say("The database is up to date.")


def warm_up() -> None:
    """Compile and cache the solvers' kernels, so that the first solve need not wait."""
    # Where Python is told to write no bytecode, as in many containers, every process would compile our source anew.
    compileall.compile_dir(Path(__file__).parent.parent, quiet=2)
    with local_runner() as runner:
        wait_until_warm(runner)
    say("The solvers are ready.")


def demo(time_limit: Annotated[float, Option(help="Seconds for each example.")] = 5) -> None:
    """Solve the examples, and take the dairy on to machines, shifts and a roster, on a temporary service."""
    from app.cli import chain_demo
    from app.cli.server import Server
    from app.client import Client, PlanwellError

    def results(client: Client, url: str) -> Iterator[tuple[str, dict[str, Any]]]:
        """The example that starts the chain comes last."""
        names = [name for kind in client.kinds() for name in kind["examples"]]
        for name in sorted(names, key=lambda name: name == chain_demo.EXAMPLE):
            note(f"Posting the example {name} to {url}/v1/jobs")
            job_id, result = chain_demo.solved(client, plan := client.example(name), time_limit)
            yield plan.get("name") or name, result
        yield from chain_demo.follow_the_chain(client, job_id, time_limit)

    with local_runner() as runner:
        wait_until_warm(runner)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    solved = True
    with tempfile.TemporaryDirectory(prefix="planwell-demo-") as directory:
        private = {"data_dir": Path(directory), "database_url": None, "broker_url": None}
        settings = read_settings().model_copy(update={**private, "concurrency": 1, "log_level": "warning"})
        with Server(settings, "127.0.0.1", 0) as server, server.in_background(), Client(server.url, key="") as client:
            try:
                for title, answer in results(client, server.url):
                    show_result(result := Result.model_validate(answer), title)
                    console().print()
                    solved &= result.solution is not None
            except PlanwellError as error:
                fail(str(error), code=NO_SOLUTION if error.status is None else 2)
    if not solved:
        raise Exit(NO_SOLUTION)
