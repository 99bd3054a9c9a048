"""What proxies and load balancers expect: a service under a sub-path, and answers to `HEAD`."""

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send


class RootPath:
    """Serves every route under `root`, whether the proxy passes that prefix on or strips it.

    ASGI wants the path to include the root path, and mounted files are not found unless it does.
    """

    def __init__(self, app: ASGIApp, root: str) -> None:
        self._app, self._root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            path = scope["path"]
            if f"{path}/".startswith(f"{self._root}/"):
                path = path.removeprefix(self._root) or "/"
            scope = {**scope, "root_path": self._root, "path": self._root + path}
        await self._app(scope, receive, send)


class HeadAsGet:
    """Answers `HEAD` as `GET`, of which the server sends only the headers. An event stream has no end to wait for."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD" or scope["path"].endswith("/events"):
            return await self._app(scope, receive, send)
        as_get = {**scope, "method": "GET"}
        try:
            await self._app(as_get, receive, send)
        finally:
            scope.update(as_get, method="HEAD")  # the log reads the route from here


def root_of(request: Request) -> str:
    """The prefix of the service's paths as callers see them: empty, or such as `/planwell`."""
    return str(request.scope.get("root_path", ""))


def location(request: Request, route: str, **parameters: str) -> str:
    """A route's path as callers see it. It names no host, since a proxy may have changed that."""
    return f"{root_of(request)}{request.app.url_path_for(route, **parameters)}"
