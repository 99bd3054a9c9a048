"""`planwell keys`: API keys and webhook secrets. These commands work on the database, so they need no key."""

import contextlib
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option, Typer

from app.cli.display import fail, note, say, show_table
from app.cli.setup import read_settings
from app.planning.core.views import Table

if TYPE_CHECKING:
    from app.store.keys import Keys

commands = Typer(help="Make, list and revoke API keys.", no_args_is_help=True, rich_markup_mode=None)


def _workspace_name(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_.-]{0,62}", name):
        raise BadParameter("use up to 63 lower-case letters, digits, dots, dashes and underscores.")
    return name


def _printable(text: str) -> str:
    if not text.isprintable() or len(text) > 200:
        raise BadParameter("use up to 200 printable characters.")
    return text


WorkspaceName = Annotated[str, Option(callback=_workspace_name, help="Whose plans and jobs. Made on first use.")]


@contextlib.contextmanager
def _keys() -> Iterator["Keys"]:
    from app.cli.database import open_database
    from app.store.keys import Keys
    from app.store.migrate import prepare

    with contextlib.closing(open_database(read_settings(), prepare)) as database:
        yield Keys(database)


@commands.command()
def create(
    workspace: WorkspaceName = "default",
    name: Annotated[str, Option(callback=_printable, help="A note of who holds it.", show_default=False)] = "",
    read_only: Annotated[bool, Option("--read-only", help="It can read, validate and check, and no more.")] = False,
) -> None:
    """Make a key and print it. From the first key on, every caller needs one."""
    with _keys() as keys:
        row, key = keys.create(workspace, name, read_only)
    note(f"Made the key {row.id} for the workspace {workspace}. Keep it now: only its hash is stored.")
    print(key)


@commands.command("list")
def list_keys() -> None:
    """List the keys by id."""
    with _keys() as keys:
        rows = [
            (
                key.id,
                key.workspace,
                "read-only" if key.read_only else "read-write",
                f"{key.created_at:%Y-%m-%d}",
                f"{key.revoked_at:%Y-%m-%d}" if key.revoked_at else "",
                key.name,
            )
            for key in keys.all()
        ]
    if rows:
        show_table(Table("API keys", ("Id", "Workspace", "Access", "Made", "Revoked", "Name"), rows))
    else:
        note("There are no keys. Make one with `planwell keys create`.")


@commands.command()
def revoke(key_id: Annotated[str, Argument(metavar="ID", callback=_printable, help="Or the key itself.")]) -> None:
    """Refuse a key from now on. Its workspace's plans and jobs stay."""
    from app.store.workspace import NotFound

    key_id = "_".join(key_id.split("_")[:2])
    with _keys() as keys:
        try:
            keys.revoke(key_id)
        except NotFound as error:
            fail(f"{error} `planwell keys list` shows them.")
    say(f"Revoked {key_id}.")


@commands.command()
def webhook_secret(
    workspace: WorkspaceName = "default",
    rotate: Annotated[bool, Option("--rotate", help="Replace it first.")] = False,
    overlap_hours: Annotated[
        int, Option(min=0, max=24 * 365, help="With --rotate: for how long the replaced secret signs too.")
    ] = 24,
) -> None:
    """Print the secret that signs a workspace's webhooks."""
    with _keys() as keys:
        print(keys.webhook_secret(workspace, rotate, overlap_hours))
