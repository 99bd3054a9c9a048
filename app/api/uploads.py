"""A request's body as it arrived. Unzipping and parsing wait until it is in a helper process."""

import gzip
import hashlib
import io
import json
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from python_multipart.multipart import FormParser, parse_options_header

from app.api.errors import ApiError
from app.files.json_reader import JsonDocument, read_json
from app.files.sheets.sources import CSV_SUFFIXES, File, is_workbook
from app.planning.core.faults import InvalidInput
from app.store.submissions import Once

MAPPING = "mapping"
_NO_FILE = "The form holds no file, or is cut short. With curl: -F file=@plan.xlsx"


class _Part(NamedTuple):
    field: str
    file_name: str | None
    data: bytes


def too_large(most_bytes: int) -> ApiError:
    message = f"The body is larger than {most_bytes // 2**20} MiB, the most that this service takes, zipped or not."
    return ApiError.of(413, "body_too_large", message)


@dataclass(frozen=True)
class Upload:
    data: bytes
    gzipped: bool
    most_bytes: int
    route: str
    """The method and path that it was sent to."""
    content_type: str = ""
    saved_mapping: str | None = None
    """The JSON of the mapping that the request names."""

    @property
    def likely_size(self) -> int:
        return len(self.data) * (20 if self.gzipped or self._is_form or is_workbook(self.data) else 1)

    @property
    def _is_form(self) -> bool:
        return self.content_type.lower().startswith("multipart/form-data")

    @cached_property
    def _parts(self) -> list[_Part]:
        data = self._unzipped() if self.gzipped else self.data
        return _form_parts(data, self.content_type) if self._is_form else [_Part("file", "Upload", data)]

    @property
    def files(self) -> list[File]:
        """The files of a form, or else the body as one."""
        return self.files_but()

    def files_but(self, *fields: str) -> list[File]:
        files = [(name, data) for field, name, data in self._parts if name and field not in (MAPPING, *fields)]
        if not files:
            raise ApiError.of(400, "invalid_form", _NO_FILE)
        return files

    def part(self, field: str) -> bytes | None:
        """A form's text field or file."""
        return next((part.data for part in self._parts if part.field == field), None)

    def spreadsheets(self) -> list[File] | None:
        """None for JSON, which any body is taken for unless its bytes, its file name or its type say otherwise."""
        (name, data), *more = self.files
        is_csv = name.lower().endswith(CSV_SUFFIXES) or self.content_type.lower().startswith("text/csv")
        return self.files if more or is_csv or is_workbook(data) else None

    def document(self) -> JsonDocument:
        if is_workbook(data := self.files[0][1]):
            raise ApiError.of(400, "invalid_json", "This route takes JSON. Send a workbook to POST /v1/plans.")
        try:
            return read_json(data)
        except InvalidInput as error:
            raise ApiError(422 if error.faults[0].code == "too_deep" else 400, error.faults) from None

    def _unzipped(self) -> bytes:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(self.data)).read(self.most_bytes + 1)
        except (OSError, EOFError, zlib.error):
            raise ApiError.of(400, "invalid_gzip", "The body is not gzip, or it is cut short.") from None
        if len(data) > self.most_bytes:
            raise too_large(self.most_bytes)
        return data

    def once(self, key: str | None, document: object) -> Once | None:
        """A repeat may differ in white space, the order of keys and compression."""
        if key is None:
            return None
        request = json.dumps([self.route, document], sort_keys=True)
        return Once(key, hashlib.sha256(request.encode()).hexdigest())


def _form_parts(data: bytes, content_type: str) -> list[_Part]:
    parts: list[_Part] = []

    def keep_field(field: Any) -> None:
        parts.append(_Part((field.field_name or b"").decode(errors="replace"), None, field.value or b""))

    def keep(file: Any) -> None:
        name = (file.file_name or b"Upload").decode(errors="replace")[-200:]
        parts.append(_Part((file.field_name or b"").decode(errors="replace"), name, file.file_object.getvalue()))

    try:
        boundary = parse_options_header(content_type)[1].get(b"boundary")
        parser = FormParser(
            "multipart/form-data", keep_field, keep, boundary=boundary, config={"MAX_MEMORY_FILE_SIZE": 2**62}
        )
        parser.write(data)
        parser.finalize()
    except ValueError:
        raise ApiError.of(400, "invalid_form", "The body is not a well-formed multipart form.") from None
    if not data.rstrip().endswith(b"--"):
        raise ApiError.of(400, "invalid_form", _NO_FILE)
    return parts
