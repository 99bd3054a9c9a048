"""What the routes of one application share."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from app.api.helpers import Helpers
from app.api.watcher import Watcher
from app.settings import Settings
from app.store.broker import Broker
from app.store.database import Database


@dataclass(frozen=True)
class Context:
    settings: Settings
    database: Database
    broker: Broker | None
    """None: jobs wait in the table for an embedded worker."""
    helpers: Helpers
    watcher: Watcher
    on_loopback: bool
    """Only then may a service that never had a key do without."""


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Service = Annotated[Context, Depends(_context)]
