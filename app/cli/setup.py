"""What several commands do before their work."""

from pydantic import ValidationError

from app.cli.display import NO_SOLUTION, fail, note
from app.runner import Runner, WarmUpFailed
from app.settings import PREFIX, Settings


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:  # values are left out, since a URL may hold a password
        fail(
            *(f"{PREFIX}{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}." for e in error.errors())
        )


def wait_until_warm(runner: Runner) -> None:
    try:
        if not runner.wait_ready(5):
            note("Loading the solvers. The first time compiles them, which can take a minute; no time limit runs yet.")
            runner.wait_ready()
    except WarmUpFailed as error:
        fail(str(error), code=NO_SOLUTION)
