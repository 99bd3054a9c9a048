"""Bytes to text, in the Unicode encoding that the bytes themselves show, and the refusal of a faulty text file."""

import json

from app.planning.core.faults import Fault, InvalidInput


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A legacy code page would be a guess, so it fails."""
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        message = f"Line {line} is not valid {name} text. Save the document as UTF-8."
        raise InvalidInput([Fault(code="invalid_encoding", message=message)]) from None


def invalid_file(message: str) -> InvalidInput:
    return InvalidInput([Fault(code="invalid_file", message=message)])
