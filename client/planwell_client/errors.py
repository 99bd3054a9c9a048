"""The error of a refused request or a failed job."""

from collections.abc import Iterable, Mapping
from typing import Any

from planwell_client.models import Fault


class PlanwellError(Exception):
    """The service refused a request, or a job failed. Network errors are raised as `httpx.TransportError`."""

    def __init__(self, status: int | None, errors: Iterable[Mapping[str, Any]]) -> None:
        super().__init__(status, errors := list(errors))
        self.status = status
        """The HTTP status, or None for a job that failed."""
        self.errors = [Fault.from_dict(error) for error in errors]
        """Every fault, each with its `code`, `message` and place."""

    def __str__(self) -> str:
        return "; ".join(
            f"{place}: {each.message}" if (place := _place(each)) else each.message for each in self.errors
        )


def _place(fault: Fault) -> str:
    cell = (fault.sheet, fault.row and f"row {fault.row}", fault.column and f"column {fault.column}")
    return ", ".join(part for part in cell if part) or fault.path
