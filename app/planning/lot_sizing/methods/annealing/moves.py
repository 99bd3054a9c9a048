"""The compiled annealing loop: propose a change to a few items or one sequence, then keep it or take it back.

By the Metropolis rule, a change that costs d > 0 more is kept with the probability exp(-d / temperature). `trial` and
`kept` are equal between moves. Cell (m, t) has the number m * periods + t, and run (p, t) the number p * periods + t.
"""

import math
from typing import NamedTuple

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.lot_sizing.methods.annealing.cells import (
    add_once,
    between,
    load_cost,
    measure,
    resequence,
    swap_blocks,
)
from app.planning.lot_sizing.methods.annealing.replan import item_cost, replan
from app.planning.lot_sizing.methods.annealing.schedule import LONGEST_WINDOW, Prices, Schedule, Scratch
from app.planning.lot_sizing.methods.instance import Ints
from app.planning.lot_sizing.methods.problem_data import ProblemData
from app.planning.lot_sizing.methods.stock_kernels import material_cost


class MoveParameters(NamedTuple):
    """The first five are probabilities. Larger moves leave local optima sooner, but take longer and fail more often."""

    reorder: float = 0.06  # a move only reorders a cell
    plain: float = 0.1  # an item is replanned with no run forced in or out
    block: float = 0.35  # a run takes along those next to it
    trade: float = 0.2  # a run that leaves is replaced by one from a period nearby
    resequence: float = 0.15  # cells are reordered after a single item has moved; after a block they always are
    reach: int = 3  # the most periods on either side that are replanned, before widening to the item's next runs
    neighbours: float = 2.5  # the most other items that react to a move
    neighbours_per_run: float = 0.5  # and so many more for each further run of a block


MOVES = MoveParameters()


@inlined
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def _cell_cost(data: ProblemData, schedule: Schedule, prices: Prices, m: int, t: int) -> float:
    cell, state = data.cell[m, t], schedule.cell[m, t]
    return float(load_cost(cell, prices.cell[m, t], state.load) + cell.changeover_cost * state.changeover)


@kernel
def seed_moves(seed: int) -> None:
    """Seed the calling thread's generator."""
    np.random.seed(seed)


@kernel
def refresh(data: ProblemData, schedule: Schedule, prices: Prices, scratch: Scratch, strict: bool) -> float:
    """Work out loads, usage and costs from the runs. Returns the total at the given prices."""
    total = 0.0
    for m in range(data.cell.shape[0]):
        for t in range(data.cell.shape[1]):
            measure(data, schedule, m, t, strict)
            total += _cell_cost(data, schedule, prices, m, t)
    for i in range(len(data.item)):
        schedule.item_cost[i] = item_cost(data, schedule, scratch, i)
        total += schedule.item_cost[i]
    for k in range(len(data.material)):
        for t in range(data.cell.shape[1]):
            schedule.usage[k, t] = 0.0
            for p in range(len(data.product)):
                schedule.usage[k, t] += data.recipe[data.product[p].item, k] * schedule.quantity[p, t]
        total += material_cost(data, k, schedule.usage[k], scratch.shelf, scratch.trace[0])
    return total


@inner
def _change(
    data: ProblemData, trial: Schedule, kept: Schedule, prices: Prices, scratch: Scratch, strict: bool
) -> float:
    """How much dearer the trial is."""
    change, periods = 0.0, data.cell.shape[1]
    for n in range(scratch.changed[0].cells):
        m, t = divmod(scratch.changed_cells[n], periods)
        change += _cell_cost(data, trial, prices, m, t) - _cell_cost(data, kept, prices, m, t)
    for n in range(scratch.changed[0].items):
        change += trial.item_cost[scratch.changed_items[n]] - kept.item_cost[scratch.changed_items[n]]
    for k in range(len(data.material)):
        moved = priced = 0.0
        for t in range(periods):
            moved += abs(trial.usage[k, t] - kept.usage[k, t])
            priced += prices.material[k, t] * (trial.usage[k, t] - kept.usage[k, t])
        if strict and moved > 0:
            priced = material_cost(data, k, trial.usage[k], scratch.shelf, scratch.trace[0])
            priced -= material_cost(data, k, kept.usage[k], scratch.shelf, scratch.trace[0])
        change += priced
    return change


@inner
def _copy_changed(data: ProblemData, source: Schedule, target: Schedule, scratch: Scratch) -> None:
    periods = data.cell.shape[1]
    for n in range(scratch.changed[0].cells):
        m, t = divmod(scratch.changed_cells[n], periods)
        given, taken = source.cell[m, t], target.cell[m, t]
        for k in range(taken.count):
            target.quantity[target.order[m, t, k], t] = 0.0
        for k in range(given.count):
            p = target.order[m, t, k] = source.order[m, t, k]
            target.quantity[p, t] = source.quantity[p, t]
        taken.load, taken.changeover, taken.count = given.load, given.changeover, given.count
        for k in range(len(data.material)):
            target.usage[k, t] = source.usage[k, t]
    for n in range(scratch.changed[0].items):
        target.item_cost[scratch.changed_items[n]] = source.item_cost[scratch.changed_items[n]]
    scratch.changed[0].cells = scratch.changed[0].items = 0


@inlined
def _add_to_move(scratch: Scratch, size: int, p: int, avoid: int, force: int) -> int:
    scratch.move[size].product, scratch.move[size].avoid, scratch.move[size].force = p, avoid, force
    return size + 1


@inner
def _add_block(data: ProblemData, trial: Schedule, scratch: Scratch, size: int, p: int, t: int, avoid: int) -> int:
    """Add the runs that lie with that of `p` between two long changeovers, or that share its slots."""
    product = data.product[p]
    cell, state, order = data.cell[product.line, t], trial.cell[product.line, t], trial.order[product.line, t]
    if cell.slot_length > 0:
        for q in order[: state.count]:
            if q != p and data.item[data.product[q].item].family == data.item[product.item].family:
                size = _add_to_move(scratch, size, q, avoid, -1)
    elif trial.quantity[p, t] > 0 and state.count > 1:
        position = 0
        while order[position] != p:
            position += 1
        k = 1 + _below(state.count - 1)
        longest = between(data, cell.first_product, order[k - 1], order[k]) * (1 + 3 * np.random.random())
        for way in (-1, 1):
            k = position + way
            while 0 <= k < state.count:
                if between(data, cell.first_product, order[min(k, k - way)], order[max(k, k - way)]) >= longest:
                    break
                size = _add_to_move(scratch, size, order[k], avoid, -1)
                k += way
    return size


@inner
def _perturb_sequence(data: ProblemData, trial: Schedule, scratch: Scratch, m: int, t: int) -> None:
    count = trial.cell[m, t].count
    scratch.changed[0].cells = add_once(scratch.changed_cells, scratch.changed[0].cells, m * data.cell.shape[1] + t)
    for _ in range(2 if count > 2 else 0):
        b = 1 + _below(count - 1)
        swap_blocks(data, trial, m, t, _below(b), b, b + 1 + _below(count - b))
    resequence(data, trial, m, t)


@inner
def _choose_group(data: ProblemData, trial: Schedule, scratch: Scratch, p: int, t: int) -> int:
    """List the products to replan, each with a cell to leave and one to enter. Returns how many there are."""
    periods, m = data.cell.shape[1], data.product[p].line
    here, none, start = m * periods + t, any_int(-1), any_int(0)
    if np.random.random() < MOVES.plain:
        return _add_to_move(scratch, start, p, none, none)
    near = min(max(t + (2 * _below(2) - 1) * (1 + _below(4) // 3), 0), periods - 1)
    there, together = m * periods + near, np.random.random() < MOVES.block
    if trial.quantity[p, t] == 0:
        size = _add_to_move(scratch, start, p, none, here)
        return _add_block(data, trial, scratch, size, p, near, none) if together else size
    dice = np.random.random()
    size = _add_to_move(scratch, start, p, here, there if dice < 0.6 and together and near != t else none)
    if together:
        size = _add_block(data, trial, scratch, size, p, t, here)
    if np.random.random() < MOVES.trade and near != t and trial.cell[m, near].count > 0:
        q = trial.order[m, near, _below(trial.cell[m, near].count)]
        size = _add_to_move(scratch, size, q, there, here)
        if together:
            size = _add_block(data, trial, scratch, size, q, near, there)
    return size


@inner
def _propose(
    data: ProblemData,
    trial: Schedule,
    prices: Prices,
    scratch: Scratch,
    p: int,
    t: int,
    strict: bool,
) -> None:
    """Change the trial around product `p` in period `t`."""
    periods, m = data.cell.shape[1], data.product[p].line
    if np.random.random() < MOVES.reorder and data.cell[m, t].sequenced:
        _perturb_sequence(data, trial, scratch, m, t)
        return
    size = _choose_group(data, trial, scratch, p, t)
    reach, none = 1 + int(MOVES.reach * np.random.random()), any_int(-1)
    for n in range(size + int((MOVES.neighbours + MOVES.neighbours_per_run * (size - 1)) * np.random.random())):
        if n < size:
            q, avoid, force = scratch.move[n].product, scratch.move[n].avoid, scratch.move[n].force
        elif scratch.changed[0].cells > 0:  # let a neighbour take up the time that was freed, or give way
            line, period = divmod(scratch.changed_cells[_below(scratch.changed[0].cells)], periods)
            if trial.cell[line, period].count == 0:
                continue
            q, avoid, force = trial.order[line, period, _below(trial.cell[line, period].count)], none, none
        else:
            break
        i = data.product[q].item
        start, stop = _widen(data, trial, i, max(0, t - reach), t, min(periods, t + reach + 1))
        replan(data, trial, prices, scratch, i, start, stop, avoid, force, strict)
        if n == size - 1 and (size > 1 or np.random.random() < MOVES.resequence):
            for k in range(scratch.changed[0].cells):
                line, period = divmod(scratch.changed_cells[k], periods)
                if line == m and abs(period - t) <= 1:
                    resequence(data, trial, line, period)


@inlined
def _runs(data: ProblemData, schedule: Schedule, i: int, t: int) -> bool:
    for maker in range(data.item[i].first_maker, data.item[i].last_maker):
        if schedule.quantity[data.makers[maker], t] > 0:
            return True
    return False


@inlined
def _widen(data: ProblemData, schedule: Schedule, i: int, start: int, t: int, stop: int) -> tuple[int, int]:
    """Stretch a window so that it begins and ends with a run of the item, which can then make up for a change."""
    while start > max(0, t - LONGEST_WINDOW // 2 + 1) and not _runs(data, schedule, i, start):
        start -= 1
    while stop < min(data.cell.shape[1], t + LONGEST_WINDOW // 2) and not _runs(data, schedule, i, stop - 1):
        stop += 1
    return start, stop


@kernel
def anneal(
    data: ProblemData,
    trial: Schedule,
    kept: Schedule,
    prices: Prices,
    scratch: Scratch,
    region: Ints,
    moves: int,
    strict: bool,
) -> None:
    """Make `moves` proposals, each around one of the runs whose numbers are in `region`."""
    for _ in range(moves):
        p, t = divmod(region[_below(len(region))], data.cell.shape[1])
        _propose(data, trial, prices, scratch, p, t, strict)
        allowed = -prices.cell[data.product[p].line, t].temperature * math.log(1 - np.random.random())
        change = _change(data, trial, kept, prices, scratch, strict)
        if change <= allowed:
            _copy_changed(data, trial, kept, scratch)
        else:
            _copy_changed(data, kept, trial, scratch)


@kernel
def replan_all(
    data: ProblemData, trial: Schedule, kept: Schedule, prices: Prices, scratch: Scratch, items: Ints, strict: bool
) -> None:
    """Replan the items in turn, keeping each change that does not cost more. Failing that, try in short windows."""
    periods, none = data.cell.shape[1], any_int(-1)
    for i in items:
        for width in (LONGEST_WINDOW, 4):
            refused = False
            for start in range(0, max(1, periods - width // 2), width // 2):
                replan(data, trial, prices, scratch, i, start, start + width, none, none, strict)
                if _change(data, trial, kept, prices, scratch, strict) <= 0:
                    _copy_changed(data, trial, kept, scratch)
                else:
                    _copy_changed(data, kept, trial, scratch)
                    refused = True
            if not refused:
                break
