import asyncio
import contextlib
import inspect

import pytest

from planwell_client import AsyncClient, Client


class Awaiting:
    """Gives an `AsyncClient` the calls of a `Client`, so that one test covers both."""

    def __init__(self, runner, *arguments, **keywords):
        self._run, self._client = runner.run, AsyncClient(*arguments, **keywords)

    def close(self):
        self._run(self._client.aclose())

    def __getattr__(self, name):
        def call(*arguments, **keywords):
            answer = getattr(self._client, name)(*arguments, **keywords)
            return self._each(answer) if inspect.isasyncgen(answer) else self._run(answer)

        return call

    def _each(self, items):
        async def following():
            return await anext(items, None)

        return iter(lambda: self._run(following()), None)


@pytest.fixture(params=["blocking", "async"])
def connect(request):
    """Makes clients of one form, and closes them after the test."""
    with contextlib.ExitStack() as stack:
        runner = stack.enter_context(asyncio.Runner())

        def connect(*arguments, **keywords):
            blocking = request.param == "blocking"
            client = Client(*arguments, **keywords) if blocking else Awaiting(runner, *arguments, **keywords)
            return stack.enter_context(contextlib.closing(client))

        yield connect


@pytest.fixture
def client(connect, embedded):
    return connect(embedded.url)
