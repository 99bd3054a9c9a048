"""How much work a plan makes, which can be far more than its document suggests. This runs in helper processes."""

from contextvars import ContextVar
from dataclasses import dataclass

from app.api.errors import ApiError
from app.planning.core.documents import Plan
from app.planning.kinds import KINDS

SECONDS_PER_CELL, BYTES_PER_CELL = 90e-6, 4000
"""To check, report on or show a solution in which every cell has a run or a shortage, with room to spare.
`python -m benchmarks.load --only largest_plan` tries every route at the size that these allow."""
SECONDS_PER_SHEET_CELL, BYTES_PER_SHEET_CELL = 25e-6, 700
"""To write one cell of a workbook."""
BYTES_PER_JSON_BYTE = 6
"""A stored result takes at least this much memory once it is read."""
READING_SHARE = 0.1
"""Validating a plan is at most this share of the work of checking a solution."""


@dataclass(frozen=True)
class Allowance:
    """What one piece of work may take."""

    seconds: float
    memory_mb: int
    lane_cells: float
    """Work on more cells belongs in another lane."""

    def most(self, seconds_each: float, bytes_each: int) -> int:
        return int(min(self.seconds / seconds_each, self.memory_mb * 2**20 / bytes_each))

    @property
    def most_cells(self) -> int:
        return self.most(SECONDS_PER_CELL, BYTES_PER_CELL)

    @property
    def most_sheet_cells(self) -> int:
        return self.most(SECONDS_PER_SHEET_CELL, BYTES_PER_SHEET_CELL)

    def refusal(self, what: str, advice: str) -> ApiError:
        limits = f"the {self.seconds:g} s and {self.memory_mb} MiB allowed for a request"
        settings = "PLANWELL_REQUEST_SECONDS and PLANWELL_REQUEST_MEMORY_MB"
        return ApiError.of(422, "too_large", f"{what} within {limits}. {advice}, or raise {settings}.")


ALLOWANCE: ContextVar[Allowance] = ContextVar("allowance")


class WrongLane(Exception):
    """The work is to begin again in the lane for this many cells."""

    def __init__(self, cells: float) -> None:
        self.cells = cells


def choose_lane(plan: Plan, share: float = 1) -> None:
    """Call this before any work that grows with the plan's size."""
    if (cells := share * KINDS[plan.kind].size(plan)) > ALLOWANCE.get().lane_cells:
        raise WrongLane(cells)


def require_room(plan: Plan, share: float = 1) -> None:
    """The same, and refuses a plan whose solutions this service could not check or report on."""
    allowance, cells = ALLOWANCE.get(), KINDS[plan.kind].size(plan)
    if cells > allowance.most_cells:
        what = f"This plan has {cells:,} cells, and this service can check and report on {allowance.most_cells:,}"
        raise allowance.refusal(what, "Split the plan, use fewer periods, solve it with `planwell solve`")
    choose_lane(plan, share)
