"""Turns the arguments of calls into bodies and query strings."""

import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from planwell_client.base import Model, plain
from planwell_client.files import File

Document = Model | Mapping[str, Any]
_OneFile = str | os.PathLike[str] | bytes | IO[bytes] | File
Upload = _OneFile | Sequence[_OneFile]
"""A path, bytes, an open binary file or a `File`, or a list of them."""


def query(given: Mapping[str, Any], **more: Any) -> dict[str, Any]:
    """None means absent. httpx would send it as empty text."""
    return {name: plain(value) for name, value in {**given, **more}.items() if value is not None}


def request(
    body: Document | Upload | None, params: Mapping[str, Any] | None = None, headers: dict[str, str] | None = None
) -> dict[str, Any]:
    """The arguments for httpx. Files are read at once, so that a repeat sends the same bytes."""
    arguments: dict[str, Any] = {"params": query(params or {}), "headers": headers or {}}
    if isinstance(arguments["params"].get("mapping"), dict):  # only the name of a mapping goes in the query
        if body is None or isinstance(body, Model | Mapping):
            raise ValueError("A mapping says how to read files, and this call has none.")
        arguments["data"] = {"mapping": json.dumps(arguments["params"].pop("mapping"))}
    if body is None:
        return arguments
    if isinstance(body, Model | Mapping):
        # NaN is sent as it is, because the service says where it stands.
        content = json.dumps(plain(body), separators=(",", ":"), ensure_ascii=False).encode()
        return arguments | {"content": content, "headers": {"Content-Type": "application/json", **(headers or {})}}
    files = [_read(each) for each in (body if isinstance(body, list | tuple) else [body])]
    if not files:  # some routes would take an empty body to mean that all went as planned
        raise ValueError("The list of files is empty.")
    return arguments | {"files": [("file", (file.name, file.content)) for file in files]}


def _read(source: Any) -> File:
    if isinstance(source, File):
        return source
    if isinstance(source, bytes):
        return File("Upload", source)
    if isinstance(source, str | os.PathLike):
        return File(Path(source).name, Path(source).read_bytes())
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise TypeError(f"A {type(source).__name__} cannot be uploaded. Give a path, bytes or a file opened with 'rb'.")
    return File(Path(str(getattr(source, "name", "Upload"))).name, source.read())
