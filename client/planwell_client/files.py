"""A file to upload, or one that was downloaded."""

import os
from dataclasses import dataclass, field
from email.message import Message
from pathlib import Path, PureWindowsPath
from typing import Self

import httpx


@dataclass(frozen=True)
class File:
    """A name and bytes. In an upload, a CSV file's name says which sheet it is."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def of(cls, response: httpx.Response) -> Self:
        headers = Message()
        headers["content-disposition"] = response.headers.get("content-disposition", "")
        return cls(PureWindowsPath(headers.get_filename("download")).name, response.content)

    def save(self, path: str | os.PathLike[str] = ".") -> Path:
        """Write it to that path, or under its own name if that is a folder, and return where it is."""
        target = Path(path, self.name) if Path(path).is_dir() else Path(path)
        target.write_bytes(self.content)
        return target
