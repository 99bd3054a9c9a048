"""The compiled annealing loop: propose a change to a few items or one sequence, then keep it or take it back."""

import math

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.lot_sizing.methods.annealing.cells import between, load_cost, measure, resequence, swap_blocks, touch
from app.planning.lot_sizing.methods.annealing.replan import item_cost, replan
from app.planning.lot_sizing.methods.annealing.schedule import LONGEST_WINDOW, Prices, Schedule, Scratch
from app.planning.lot_sizing.methods.instance import Ints
from app.planning.lot_sizing.methods.problem_data import Plant
from app.planning.lot_sizing.methods.stock_kernels import material_cost

SHAKE_CHANCE = 0.06
"""That a move only reorders a cell."""
PLAIN_CHANCE = 0.1
"""That an item is replanned with no run forced in or out."""
BLOCK_CHANCE = 0.35
"""That a run takes along those next to it."""
TRADE_CHANCE = 0.2
"""That a run which leaves is replaced by one from a period nearby."""
RESEQUENCE_CHANCE = 0.15
"""That the cells are reordered after a single item has moved. After a block they always are."""
REACH = 3
"""Periods on either side that an item is replanned over, at most, before the window widens to its next runs."""
NEIGHBOURS, NEIGHBOURS_PER_RUN = 2.5, 0.5
"""Other items that may react to a move, at most."""


@inlined
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def _cell_cost(plant: Plant, schedule: Schedule, prices: Prices, m: int, t: int) -> float:
    cell, state = plant.cell[m, t], schedule.cell[m, t]
    return float(load_cost(cell, prices.cell[m, t], state.load) + cell.changeover_cost * state.changeover)


@kernel
def seed_moves(seed: int) -> None:
    """Seed the calling thread's generator."""
    np.random.seed(seed)


@kernel
def refresh(plant: Plant, schedule: Schedule, prices: Prices, scratch: Scratch, strict: bool) -> float:
    """Work out loads, usage and costs from the runs. Returns the total at the given prices."""
    total = 0.0
    for m in range(plant.cell.shape[0]):
        for t in range(plant.cell.shape[1]):
            measure(plant, schedule, m, t, strict)
            total += _cell_cost(plant, schedule, prices, m, t)
    for i in range(len(plant.item)):
        schedule.item_cost[i] = item_cost(plant, schedule, scratch, i)
        total += schedule.item_cost[i]
    for k in range(len(plant.material)):
        for t in range(plant.cell.shape[1]):
            schedule.usage[k, t] = 0.0
            for p in range(len(plant.product)):
                schedule.usage[k, t] += plant.recipe[plant.product[p].item, k] * schedule.quantity[p, t]
        total += material_cost(plant, k, schedule.usage[k], scratch.shelf, scratch.trace[0])
    return total


@inner
def _change(plant: Plant, trial: Schedule, kept: Schedule, prices: Prices, scratch: Scratch, strict: bool) -> float:
    """How much dearer the trial is."""
    change, periods = 0.0, plant.cell.shape[1]
    for n in range(1, scratch.touched[0, 0] + 1):
        m, t = divmod(scratch.touched[0, n], periods)
        change += _cell_cost(plant, trial, prices, m, t) - _cell_cost(plant, kept, prices, m, t)
    for n in range(1, scratch.touched[1, 0] + 1):
        change += trial.item_cost[scratch.touched[1, n]] - kept.item_cost[scratch.touched[1, n]]
    for k in range(len(plant.material)):
        moved = priced = 0.0
        for t in range(periods):
            moved += abs(trial.usage[k, t] - kept.usage[k, t])
            priced += prices.material[k, t] * (trial.usage[k, t] - kept.usage[k, t])
        if strict and moved > 0:
            priced = material_cost(plant, k, trial.usage[k], scratch.shelf, scratch.trace[0])
            priced -= material_cost(plant, k, kept.usage[k], scratch.shelf, scratch.trace[0])
        change += priced
    return change


@inner
def _copy_touched(plant: Plant, source: Schedule, target: Schedule, scratch: Scratch) -> None:
    periods = plant.cell.shape[1]
    for n in range(1, scratch.touched[0, 0] + 1):
        m, t = divmod(scratch.touched[0, n], periods)
        given, taken = source.cell[m, t], target.cell[m, t]
        for k in range(taken.count):
            target.quantity[target.order[m, t, k], t] = 0.0
        for k in range(given.count):
            p = target.order[m, t, k] = source.order[m, t, k]
            target.quantity[p, t] = source.quantity[p, t]
        taken.load, taken.changeover, taken.count = given.load, given.changeover, given.count
        for k in range(len(plant.material)):
            target.usage[k, t] = source.usage[k, t]
    for n in range(1, scratch.touched[1, 0] + 1):
        target.item_cost[scratch.touched[1, n]] = source.item_cost[scratch.touched[1, n]]
    scratch.touched[0, 0] = scratch.touched[1, 0] = 0


@inlined
def _enlist(scratch: Scratch, size: int, p: int, avoid: int, force: int) -> int:
    scratch.group[size, 0], scratch.group[size, 1], scratch.group[size, 2] = p, avoid, force
    return size + 1


@inner
def _enlist_block(plant: Plant, trial: Schedule, scratch: Scratch, size: int, p: int, t: int, avoid: int) -> int:
    """Add the runs that lie with that of `p` between two long changeovers, or that share its slots."""
    product = plant.product[p]
    cell, state, order = plant.cell[product.line, t], trial.cell[product.line, t], trial.order[product.line, t]
    if cell.slot_length > 0:
        for q in order[: state.count]:
            if q != p and plant.item[plant.product[q].item].family == plant.item[product.item].family:
                size = _enlist(scratch, size, q, avoid, -1)
    elif trial.quantity[p, t] > 0 and state.count > 1:
        position = 0
        while order[position] != p:
            position += 1
        k = 1 + _below(state.count - 1)
        longest = between(plant, cell.first_product, order[k - 1], order[k]) * (1 + 3 * np.random.random())
        for way in (-1, 1):
            k = position + way
            while 0 <= k < state.count:
                if between(plant, cell.first_product, order[min(k, k - way)], order[max(k, k - way)]) >= longest:
                    break
                size = _enlist(scratch, size, order[k], avoid, -1)
                k += way
    return size


@inner
def _shake_sequence(plant: Plant, trial: Schedule, scratch: Scratch, m: int, t: int) -> None:
    count = trial.cell[m, t].count
    touch(scratch.touched, 0, m * plant.cell.shape[1] + t)
    for _ in range(2 if count > 2 else 0):
        b = 1 + _below(count - 1)
        swap_blocks(plant, trial, m, t, _below(b), b, b + 1 + _below(count - b))
    resequence(plant, trial, m, t)


@inner
def _choose_group(plant: Plant, trial: Schedule, scratch: Scratch, p: int, t: int) -> int:
    """List the products to replan, each with a cell to leave and one to enter. Returns how many there are."""
    periods, m = plant.cell.shape[1], plant.product[p].line
    here, none, start = m * periods + t, any_int(-1), any_int(0)
    if np.random.random() < PLAIN_CHANCE:
        return _enlist(scratch, start, p, none, none)
    near = min(max(t + (2 * _below(2) - 1) * (1 + _below(4) // 3), 0), periods - 1)
    there, together = m * periods + near, np.random.random() < BLOCK_CHANCE
    if trial.quantity[p, t] == 0:
        size = _enlist(scratch, start, p, none, here)
        return _enlist_block(plant, trial, scratch, size, p, near, none) if together else size
    dice = np.random.random()
    size = _enlist(scratch, start, p, here, there if dice < 0.6 and together and near != t else none)
    if together:
        size = _enlist_block(plant, trial, scratch, size, p, t, here)
    if (
        np.random.random() < TRADE_CHANCE and near != t and trial.cell[m, near].count > 0
    ):  # and another comes the other way
        q = trial.order[m, near, _below(trial.cell[m, near].count)]
        size = _enlist(scratch, size, q, there, here)
        if together:
            size = _enlist_block(plant, trial, scratch, size, q, near, there)
    return size


@inner
def _propose(
    plant: Plant,
    trial: Schedule,
    prices: Prices,
    scratch: Scratch,
    p: int,
    t: int,
    strict: bool,
) -> None:
    """Change the trial around product `p` in period `t`."""
    periods, m = plant.cell.shape[1], plant.product[p].line
    if np.random.random() < SHAKE_CHANCE and plant.cell[m, t].sequenced:
        _shake_sequence(plant, trial, scratch, m, t)
        return
    size = _choose_group(plant, trial, scratch, p, t)
    reach, none = 1 + int(REACH * np.random.random()), any_int(-1)
    for n in range(size + int((NEIGHBOURS + NEIGHBOURS_PER_RUN * (size - 1)) * np.random.random())):
        if n < size:
            q, avoid, force = scratch.group[n, 0], scratch.group[n, 1], scratch.group[n, 2]
        elif scratch.touched[0, 0] > 0:  # let a neighbour take up the time that was freed, or give way
            line, period = divmod(scratch.touched[0, 1 + _below(scratch.touched[0, 0])], periods)
            if trial.cell[line, period].count == 0:
                continue
            q, avoid, force = trial.order[line, period, _below(trial.cell[line, period].count)], none, none
        else:
            break
        i = plant.product[q].item
        start, stop = _widen(plant, trial, i, max(0, t - reach), t, min(periods, t + reach + 1))
        replan(plant, trial, prices, scratch, i, start, stop, avoid, force, strict)
        if n == size - 1 and (size > 1 or np.random.random() < RESEQUENCE_CHANCE):
            for k in range(1, scratch.touched[0, 0] + 1):
                line, period = divmod(scratch.touched[0, k], periods)
                if line == m and abs(period - t) <= 1:
                    resequence(plant, trial, line, period)


@inlined
def _runs(plant: Plant, schedule: Schedule, i: int, t: int) -> bool:
    for maker in range(plant.item[i].first_maker, plant.item[i].last_maker):
        if schedule.quantity[plant.makers[maker], t] > 0:
            return True
    return False


@inlined
def _widen(plant: Plant, schedule: Schedule, i: int, start: int, t: int, stop: int) -> tuple[int, int]:
    """Stretch a window so that it begins and ends with a run of the item, which can then make up for a change."""
    while start > max(0, t - LONGEST_WINDOW // 2 + 1) and not _runs(plant, schedule, i, start):
        start -= 1
    while stop < min(plant.cell.shape[1], t + LONGEST_WINDOW // 2) and not _runs(plant, schedule, i, stop - 1):
        stop += 1
    return start, stop


@kernel
def anneal(
    plant: Plant,
    trial: Schedule,
    kept: Schedule,
    prices: Prices,
    scratch: Scratch,
    region: Ints,
    moves: int,
    strict: bool,
) -> None:
    """Make `moves` proposals. One that costs its cell's heat more is kept one time in e."""
    for _ in range(moves):
        p, t = divmod(region[_below(len(region))], plant.cell.shape[1])
        _propose(plant, trial, prices, scratch, p, t, strict)
        allowed = -prices.cell[plant.product[p].line, t].heat * math.log(1 - np.random.random())
        change = _change(plant, trial, kept, prices, scratch, strict)
        if change <= allowed:
            _copy_touched(plant, trial, kept, scratch)
        else:
            _copy_touched(plant, kept, trial, scratch)


@kernel
def replan_all(
    plant: Plant, trial: Schedule, kept: Schedule, prices: Prices, scratch: Scratch, items: Ints, strict: bool
) -> None:
    """Replan the items in turn, keeping each change that does not cost more. Failing that, try in short windows."""
    periods, none = plant.cell.shape[1], any_int(-1)
    for i in items:
        for width in (LONGEST_WINDOW, 4):
            refused = False
            for start in range(0, max(1, periods - width // 2), width // 2):
                replan(plant, trial, prices, scratch, i, start, start + width, none, none, strict)
                if _change(plant, trial, kept, prices, scratch, strict) <= 0:
                    _copy_touched(plant, trial, kept, scratch)
                else:
                    _copy_touched(plant, kept, trial, scratch)
                    refused = True
            if not refused:
                break
