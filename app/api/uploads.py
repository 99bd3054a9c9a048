"""A request's body as it arrived. Unzipping and parsing wait until it is in a helper process."""

import gzip
import hashlib
import io
import json
import zlib
from dataclasses import dataclass

from app.api.errors import ApiError
from app.files.json_reader import JsonDocument, read_json
from app.planning.core.faults import InvalidInput
from app.store.submissions import Once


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

    @property
    def likely_size(self) -> int:
        return len(self.data) * (20 if self.gzipped else 1)

    def document(self) -> JsonDocument:
        try:
            return read_json(self._unzipped() if self.gzipped else self.data)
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

    def once(self, key: str | None, document: JsonDocument) -> Once | None:
        """A repeat may differ in white space, the order of keys and compression."""
        if key is None:
            return None
        request = json.dumps([self.route, document.parse()], sort_keys=True)
        return Once(key, hashlib.sha256(request.encode()).hexdigest())
