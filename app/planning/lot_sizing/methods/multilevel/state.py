"""The plan that a search holds, with a journal of its changes, so that a rejected move can be undone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.core.compiled import inlined
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.multilevel.data import Data
from app.planning.lot_sizing.methods.problem_data import Records

# The planes of `State.plan`. Each goes by a row and by period.
OPEN = 0
"""By product: whether it may run. An open run that is not needed makes nothing and costs nothing. The value
`SIZED` says that `OFFSET` holds a quantity, which the next netting turns into an offset."""
OFFSET = 1
"""By product: what the run makes beyond its net requirement, before the lot rules round it."""
REQUIRED = 2
"""By product: that net requirement."""
QUANTITY = 3
"""By product."""
TIME = 4
"""By product: of the run, with its setup and the changeover before it."""
NEXT = 5
"""By product: the product that follows it on its line in that period, or `NONE`."""
FIRST = 6
"""By line: the product that runs first, or `NONE`."""
SETUP_COST = 7
"""By line: of all its setups and changeovers."""
FAMILY_TIME = 8
"""By line: of its family setups."""
USED = 9
"""By line or resource: the time taken."""
NEEDED = 10
"""By item: what the runs of other items take."""
STOCK_COST = 11
"""By item, for the whole horizon, in period 0."""
BROKEN = 12
"""The same for the units that break a rule: they are missing, not served or above the cap."""
PLANES = 13

NONE = -1
SIZED = 2.0

_ENTRY = np.dtype([("cell", np.int64), ("old", np.float64)])
_MOVE = np.dtype(
    [
        ("change", np.float64),  # of the cost, with the penalties on stock
        ("overload", np.float64),  # the change of the penalties on time
        ("doubt", np.float64),  # the share of an item's margin by which estimates of the move's cost may be out
        ("entries", np.int64),  # in the journal
        ("stale_items", np.int64),
        ("stale_cells", np.int64),
        ("full_row", np.int64),  # the last line or resource that the move overloaded, or `NONE`
        ("full_period", np.int64),
    ]
)
_STALE_ITEM = np.dtype([("item", np.int64), ("extra_use", np.float64)])


class State(NamedTuple):
    plan: Floats  # by plane, row and period
    time_weight: Floats  # by line or resource, and period: the penalty for each unit of time above the limit
    stock_weight: Floats  # by item: the penalty for each unit that breaks a rule
    strained: NDArray[np.bool_]  # by item: whether it, or anything that it is made of, breaks a limit somewhere
    move: Records  # one record: the move in progress
    journal: Records
    stale_items: Records  # those whose runs must be netted again
    stale_cells: Ints  # the lines and periods whose time must be added up again
    scratch: Floats  # two rows, each as long as the periods plus one, or as the families


def new_state(data: Data) -> State:
    periods, rows = data.day.shape[1], max(len(data.product), len(data.item), len(data.capacity))
    plan = np.zeros((PLANES, rows, periods))
    plan[FIRST, : len(data.line)] = NONE
    return State(
        plan=plan,
        time_weight=np.zeros(data.capacity.shape),
        stock_weight=np.zeros(len(data.item)),
        strained=np.zeros(len(data.item), np.bool_),
        move=np.zeros(1, _MOVE),
        journal=np.zeros(100_000, _ENTRY),
        stale_items=np.zeros(len(data.item), _STALE_ITEM),
        stale_cells=np.zeros((len(data.line) * periods, 2), np.int64),
        scratch=np.zeros((2, max(periods + 1, len(data.item)))),
    )


@inlined
def put(state: State, plane: int, row: int, t: int, value: float) -> None:
    """Change the plan. Once the journal is full the change cannot be undone, so the move must be accepted."""
    old = state.plan[plane, row, t]
    if old != value:
        move = state.move[0]
        if move.entries < len(state.journal):
            entry = state.journal[move.entries]
            entry.cell, entry.old = (plane * state.plan.shape[1] + row) * state.plan.shape[2] + t, old
            move.entries += 1
        state.plan[plane, row, t] = value


@inlined
def begin(state: State) -> None:
    move = state.move[0]
    move.change, move.overload, move.full_row = 0.0, 0.0, NONE
    move.entries, move.stale_items, move.stale_cells = 0, 0, 0


@inlined
def undo(state: State) -> None:
    for n in range(state.move[0].entries - 1, -1, -1):
        state.plan.flat[state.journal[n].cell] = state.journal[n].old


@inlined
def mark_item(state: State, item: int, extra_use: float) -> None:
    move = state.move[0]
    for n in range(move.stale_items):
        if state.stale_items[n].item == item:
            state.stale_items[n].extra_use += extra_use
            return
    state.stale_items[move.stale_items].item, state.stale_items[move.stale_items].extra_use = item, extra_use
    move.stale_items += 1


@inlined
def mark_cell(state: State, line: int, t: int) -> None:
    move = state.move[0]
    for n in range(move.stale_cells):
        if state.stale_cells[n, 0] == line and state.stale_cells[n, 1] == t:
            return
    state.stale_cells[move.stale_cells, 0], state.stale_cells[move.stale_cells, 1] = line, t
    move.stale_cells += 1
