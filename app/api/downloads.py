"""Answers that are files."""

import re
import unicodedata
from typing import Annotated, Any, Literal

from fastapi import Query, Response

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    "csv": "text/csv",
    "html": "text/html",
    "ics": "text/calendar",
}

PlanFormat = Annotated[
    Literal["json", "xlsx", "zip"],
    Query(description="`xlsx` is a workbook, and `zip` holds a CSV file for each sheet."),
]


def file_content(*formats: str) -> dict[str, Any]:
    """The OpenAPI description of these formats."""
    return {MEDIA_TYPES[name]: {"schema": {"type": "string", "format": "binary"}} for name in formats}


PLAN_FILES: dict[int | str, dict[str, Any]] = {200: {"content": file_content("xlsx", "zip")}}


def download(data: bytes, name: str | None, format: str, headers: dict[str, str] | None = None) -> Response:
    """Only letters and digits of a user's name reach the header."""
    letters = unicodedata.normalize("NFKD", name or "").encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[A-Za-z0-9]+", letters))[:80] or "plan"
    headers = {"Content-Disposition": f'attachment; filename="{stem}.{format}"', **(headers or {})}
    return Response(data, media_type=MEDIA_TYPES[format], headers=headers | {"X-Content-Type-Options": "nosniff"})
