"""How a route hands its work to a helper process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, TypeVar, TypeVarTuple

from fastapi import Depends, Request

from app.api.access import only_reads
from app.api.context import Service
from app.api.hanging_up import while_connected
from app.api.helpers import Helpers

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


@dataclass(frozen=True)
class RequestWork:
    helpers: Helpers
    request: Request

    async def run(self, size: int, work: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """As `Helpers.run`. Work that only makes an answer ends when its caller hangs up; a change is still made."""
        workspace = self.request.state.workspace
        if not only_reads(self.request):
            return await self.helpers.run(workspace, size, work, *arguments)
        async with while_connected(self.request.receive):
            return await self.helpers.run(workspace, size, work, *arguments)


async def _request_work(service: Service, request: Request) -> RequestWork:
    return RequestWork(service.helpers, request)


Work = Annotated[RequestWork, Depends(_request_work)]
