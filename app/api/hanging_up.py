"""Ends the work of a request whose caller has hung up."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from starlette.types import Receive


class HungUp(Exception):
    """Nobody is left to answer."""


@contextlib.asynccontextmanager
async def while_connected(receive: Receive) -> AsyncIterator[None]:
    """Cancels the block and raises `HungUp` once the connection closes. Any body must have been read before."""

    async def listen() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        limit.reschedule(0)

    try:
        async with asyncio.timeout(None) as limit:
            listener = asyncio.create_task(listen())
            try:
                yield
            finally:
                listener.cancel()
    except TimeoutError:
        if limit.expired():
            raise HungUp from None
        raise
