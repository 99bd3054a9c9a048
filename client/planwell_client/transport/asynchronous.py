"""The connection to one service."""

from asyncio import sleep
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import aclosing, suppress
from time import monotonic
from typing import Any

import httpx

from .protocol import ACTIVE, EventReader, Json, Retries, address, connection, faults

_RECONNECT_SECONDS = 0.5


class AsyncTransport:
    """`error` makes the exception for a refusal from its HTTP status and faults. `Retries` explains `cautious`."""

    def __init__(
        self,
        url: str,
        timeout: float,
        key: str | None,
        patience: float,
        *,
        error: Callable[[int, list[Json]], Exception],
        cautious: bool,
        **http: Any,
    ) -> None:
        self._http = httpx.AsyncClient(**connection(url, timeout, key, http))
        self._longest_wait, self._patience, self._error, self._cautious = (
            min(timeout / 2, 30),
            patience,
            error,
            cautious,
        )

    async def aclose(self) -> None:
        await self._http.aclose()

    async def send(self, route: str, *values: str | int, stream: bool = False, **content: Any) -> httpx.Response:
        """The successful answer. Every attempt has the same headers and body."""
        request = self._http.build_request(*address(route, *values), **content)
        retries = Retries(request.method, self._patience, self._cautious)
        while True:
            try:
                response = await self._http.send(request, stream=stream)
                if retries.succeeded(response):
                    return response
                await response.aread()
            except httpx.TransportError as error:
                if (pause := retries.after_error(error)) is None:
                    raise
            else:
                if (pause := retries.after_answer(response)) is None:
                    raise self._error(response.status_code, faults(response))
            await sleep(pause)

    async def call(self, route: str, *values: str | int, **content: Any) -> Json:
        """The JSON of the successful answer."""
        response = await self.send(route, *values, **content)
        if self._cautious and response.status_code != 204:
            self._require(response, "application/json")
        return dict(response.json()) if response.content else {}

    async def download(self, route: str, *values: str | int, **content: Any) -> httpx.Response:
        """The successful answer, which must be a file to save."""
        response = await self.send(route, *values, **content)
        if "content-disposition" not in response.headers:
            raise self._unexpected(response, "a file")
        return response

    async def pages(self, route: str, query: Mapping[str, Any], *values: str) -> AsyncIterator[Json]:
        """The items of a listing. Each page is fetched when it is needed."""
        while True:
            page = await self.call(route, *values, params=query)
            for item in page["items"]:
                yield item
            if page["next_cursor"] is None:
                return
            query = {**query, "cursor": page["next_cursor"]}

    async def wait(self, job_id: str, timeout: float | None, on_progress: Callable[[Json], object] | None) -> Json:
        deadline = monotonic() + (float("inf") if timeout is None else timeout)
        step = self._longest_wait if on_progress is None else min(self._longest_wait, 1)
        while True:
            seconds = max(0, min(step, deadline - monotonic()))
            job = await self.call("GET /v1/jobs/{job_id}", job_id, params={"wait": f"{seconds:.3f}"})
            if job["state"] not in ACTIVE:
                return job
            if on_progress is not None:
                on_progress(job)
            if monotonic() >= deadline:
                raise TimeoutError(f"The job {job_id} is still {job['state']}.")

    async def events(self, route: str, job_id: str) -> AsyncIterator[Json]:
        """Each event holds the whole job, so nothing is missing after a broken stream is opened again."""
        last, retries = None, Retries("GET", self._patience, self._cautious)
        while True:
            reader, heard = EventReader(), False
            async with aclosing(await self.send(route, job_id, stream=True)) as response:
                self._require(response, "text/event-stream")
                with suppress(httpx.TransportError):
                    async for chunk in response.aiter_bytes():
                        for job in reader.jobs_in(chunk):
                            if job != last:
                                yield job
                            if job["state"] not in ACTIVE:
                                return
                            last, heard = job, True
            if heard:
                retries = Retries("GET", self._patience, self._cautious)
            elif retries.after_error(silence := httpx.ReadError(f"{response.url} sent no event.")) is None:
                raise silence
            await sleep(_RECONNECT_SECONDS)

    def _require(self, response: httpx.Response, media_type: str) -> None:
        if not response.headers.get("content-type", "").startswith(media_type):
            raise self._unexpected(response, media_type)

    def _unexpected(self, response: httpx.Response, wanted: str) -> Exception:
        found = response.headers.get("content-type", "nothing")
        message = f"{response.url} answered with {found}, not {wanted}. Is that Planwell's address?"
        return self._error(response.status_code, [{"code": "unexpected_answer", "message": message, "path": ""}])
