"""Serves the planner's page and the API reference. They hold no data, so they need no key.

Each names its icon, or browsers would ask for `/favicon.ico`, which lies outside a root path.
"""

from html import escape

from fastapi import APIRouter, Request
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, HTMLResponse

from app.api.errors import ApiError
from app.api.proxies import root_of
from app.web.assets import BUILT, plotly_script

SWAGGER_FILES = "/static-offline-docs"

router = APIRouter(include_in_schema=False)

_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"
_HEADERS = {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-cache"}
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@router.get("/")
def page(request: Request) -> HTMLResponse:
    """Its links are relative. A base keeps them under the root path when that was typed without its last slash."""
    html = (BUILT / "index.html").read_text(encoding="utf-8")
    if root := root_of(request):
        html = html.replace("<title>", f'<base href="{escape(root)}/">\n<title>', 1)
    return HTMLResponse(html, headers=_HEADERS)


@router.get("/page/{name}")
def page_file(name: str) -> FileResponse:
    if name == "plotly.js":
        return FileResponse(plotly_script(), media_type=_TYPES[".js"], headers={"Cache-Control": "max-age=86400"})
    if (file := next((file for file in BUILT.glob("*") if file.name == name and file.suffix in _TYPES), None)) is None:
        raise ApiError.of(404, "not_found", "The page has no such file.")
    return FileResponse(file, media_type=_TYPES[file.suffix], headers=_HEADERS)


@router.get("/favicon.ico")
def icon() -> FileResponse:
    """For a browser that shows a JSON answer, which cannot name an icon."""
    return page_file("icon.svg")


@router.get("/docs")
def reference(request: Request) -> HTMLResponse:
    root = root_of(request)
    return get_swagger_ui_html(
        title="Planwell API",
        openapi_url=f"{root}/openapi.json",
        swagger_js_url=f"{root}{SWAGGER_FILES}/swagger-ui-bundle.js",
        swagger_css_url=f"{root}{SWAGGER_FILES}/swagger-ui.css",
        swagger_favicon_url=f"{root}/page/icon.svg",
        swagger_ui_parameters={"validatorUrl": None},
    )
