"""What several commands do before their work."""

from collections.abc import Collection

from pydantic import ValidationError

from app.cli.display import NO_SOLUTION, fail, note
from app.planning.kinds import KINDS
from app.runner import Runner, WarmUpFailed
from app.runner.forking import can_fork
from app.settings import PREFIX, Settings


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:  # values are left out, since a URL may hold a password
        fail(
            *(f"{PREFIX}{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}." for e in error.errors())
        )


def local_runner(memory_limit: int | None = None) -> Runner:
    return Runner(memory_limit, warm_module=None) if can_fork() else Runner(memory_limit)


def wait_until_warm(runner: Runner, kinds: Collection[str] = KINDS) -> None:
    try:
        if not runner.wait_ready(5, kinds):
            note("Loading the solvers. The first time compiles them, which can take a minute; no time limit runs yet.")
            runner.wait_ready(None, kinds)
    except WarmUpFailed as error:
        fail(str(error), code=NO_SOLUTION)
