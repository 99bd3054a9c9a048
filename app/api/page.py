"""Serves the planner's page. Its files hold no data, so they need no key: the page calls the API like any client."""

from fastapi import APIRouter
from fastapi.responses import FileResponse

from app.api.errors import ApiError
from app.web.assets import STATIC, plotly_script

router = APIRouter(include_in_schema=False)

_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"
_HEADERS = {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-cache"}
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}


@router.get("/")
def page() -> FileResponse:
    return page_file("index.html")


@router.get("/page/{name}")
def page_file(name: str) -> FileResponse:
    if name == "plotly.js":
        return FileResponse(plotly_script(), media_type=_TYPES[".js"], headers={"Cache-Control": "max-age=86400"})
    if (file := next((file for file in STATIC.iterdir() if file.name == name), None)) is None:
        raise ApiError.of(404, "not_found", "The page has no such file.")
    return FileResponse(file, media_type=_TYPES.get(file.suffix), headers=_HEADERS)
