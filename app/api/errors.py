"""The one exception that refuses a request. It can cross between processes, and needs no web library."""

from collections.abc import Iterable, Mapping
from typing import Self

from app.planning.core.faults import Fault

MOST_FAULTS = 1000
"""A broken export can have millions, and the answer would be larger than the request."""


class ApiError(Exception):
    def __init__(self, status: int, faults: Iterable[Fault], headers: Mapping[str, str] | None = None) -> None:
        self.status, self.faults, self.headers = status, list(faults), headers
        if (more := len(self.faults) - MOST_FAULTS + 1) > 1:
            self.faults[-more:] = [Fault(code="too_many_faults", message=f"{more:,} more faults are not listed.")]
        self.args = (status, self.faults, headers)  # what unpickling passes back in

    @classmethod
    def of(cls, status: int, code: str, message: str, headers: Mapping[str, str] | None = None) -> Self:
        return cls(status, [Fault(code=code, message=message)], headers)
