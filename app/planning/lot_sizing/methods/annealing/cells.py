"""Compiled work on one cell: its cost, putting a run in or taking it out, and improving its sequence."""

import math

from app.planning.core.compiled import inlined, inner
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.instance import Ints
from app.planning.lot_sizing.methods.problem_data import FIXED, Plant, Record

SLOT_ROUND_OFF = 0.00099


@inlined
def load_cost(cell: Record, price: Record, load: float) -> float:
    over = max(0.0, load - price.knee)
    overtime = cell.overtime_cost * max(0.0, load - cell.capacity)
    return float(cell.time_cost * load + overtime + over * (price.curve * over + price.wall))


@inlined
def booked(cell: Record, time: float, strict: bool) -> float:
    """The time that one family takes from a cell. Unless `strict`, only its first slot is whole."""
    if cell.slot_length == 0:
        return time
    if time <= SLOT_ROUND_OFF:
        return 0.0
    if strict:
        return float(cell.slot_length * math.ceil((time - SLOT_ROUND_OFF) / cell.slot_length))
    return float(max(time, cell.slot_length))


@inlined
def run_time(product: Record, quantity: float) -> float:
    return float(product.setup_time + product.unit_time * quantity) if quantity > 0 else 0.0


@inlined
def between(plant: Plant, first_product: int, before: int, after: int) -> float:
    """The changeover time; -1 stands for either end of the sequence."""
    return float(plant.changeover[before, after - first_product]) if before >= 0 and after >= 0 else 0.0


@inlined
def touch(touched: Ints, row: int, index: int) -> None:
    for k in range(1, touched[row, 0] + 1):
        if touched[row, k] == index:
            return
    touched[row, 0] += 1
    touched[row, touched[row, 0]] = index


@inner
def place(plant: Plant, schedule: Schedule, p: int, t: int, strict: bool) -> tuple[float, float, float, int]:
    """Where a run of product `p` is, or would best go.

    Returns the cell's load without the run and its family, the time of the family's other runs, the changeover time
    that the run adds, and its position.
    """
    product = plant.product[p]
    cell, state = plant.cell[product.line, t], schedule.cell[product.line, t]
    order, first, quantity = schedule.order[product.line, t], cell.first_product, schedule.quantity[p, t]
    family_time, detour, position = 0.0, 0.0, state.count
    if cell.slot_length > 0:
        for k in range(state.count):
            other = plant.product[order[k]]
            if order[k] != p and plant.item[other.item].family == plant.item[product.item].family:
                family_time += run_time(other, schedule.quantity[order[k], t])
    if quantity > 0:
        position = 0
        while order[position] != p:
            position += 1
        before = order[position - 1] if position > 0 else -1
        after = order[position + 1] if position + 1 < state.count else -1
        detour = between(plant, first, before, p) + between(plant, first, p, after)
        detour -= between(plant, first, before, after)
        own = booked(cell, family_time + run_time(product, quantity), strict)
        return state.load - own - detour, family_time, detour, position
    if cell.sequenced and state.count > 0:
        times, column = plant.changeover, product.column
        detour = times[order[state.count - 1], column]
        for k in range(state.count):
            added = times[p, order[k] - first]
            if k > 0:
                added += times[order[k - 1], column] - times[order[k - 1], order[k] - first]
            if added < detour:
                detour, position = added, k
    return state.load - booked(cell, family_time, strict), family_time, detour, position


@inner
def set_run(plant: Plant, schedule: Schedule, p: int, t: int, quantity: float, strict: bool) -> None:
    """Add, resize or (with 0) drop a run."""
    product, old = plant.product[p], schedule.quantity[p, t]
    state, order = schedule.cell[product.line, t], schedule.order[product.line, t]
    rest, family_time, detour, position = place(plant, schedule, p, t, strict)
    if old == 0:
        for k in range(state.count, position, -1):
            order[k] = order[k - 1]
        order[position] = p
        state.count += 1
        state.changeover += detour
    elif quantity == 0:
        state.count -= 1
        for k in range(position, state.count):
            order[k] = order[k + 1]
        state.changeover -= detour
    own = booked(plant.cell[product.line, t], family_time + run_time(product, quantity), strict)
    state.load = rest + own + (detour if quantity > 0 else 0.0)
    schedule.quantity[p, t] = quantity
    for k in range(len(plant.material)):
        schedule.usage[k, t] += plant.recipe[product.item, k] * (quantity - old)


@inner
def measure(plant: Plant, schedule: Schedule, m: int, t: int, strict: bool) -> None:
    """Work out a cell's load from its runs."""
    cell, state, order = plant.cell[m, t], schedule.cell[m, t], schedule.order[m, t]
    state.changeover = 0.0
    for k in range(1, state.count):
        state.changeover += between(plant, cell.first_product, order[k - 1], order[k])
    state.load = state.changeover
    for k in range(state.count):
        product = plant.product[order[k]]
        earlier = 0.0
        for j in range(k if cell.slot_length > 0 else 0):
            other = plant.product[order[j]]
            if plant.item[other.item].family == plant.item[product.item].family:
                earlier += run_time(other, schedule.quantity[order[j], t])
        later = earlier + run_time(product, schedule.quantity[order[k], t])
        state.load += booked(cell, later, strict) - booked(cell, earlier, strict)


@inlined
def _reverse(order: Ints, start: int, stop: int) -> None:
    for k in range((stop - start) // 2):
        order[start + k], order[stop - 1 - k] = order[stop - 1 - k], order[start + k]


@inner
def swap_blocks(plant: Plant, schedule: Schedule, m: int, t: int, a: int, b: int, c: int) -> bool:
    """Exchange the runs at positions [a, b) with those at [b, c), unless that would reorder fixed runs."""
    state, order, first = schedule.cell[m, t], schedule.order[m, t], plant.cell[m, t].first_product
    fixed_left = False
    for k in range(a, c):
        if plant.status[order[k], t] == FIXED:
            if k >= b and fixed_left:
                return False
            fixed_left = k < b
    before, after = order[a - 1] if a > 0 else -1, order[c] if c < state.count else -1
    change = between(plant, first, before, order[b]) - between(plant, first, before, order[a])
    change += between(plant, first, order[c - 1], order[a]) - between(plant, first, order[b - 1], order[b])
    change += between(plant, first, order[b - 1], after) - between(plant, first, order[c - 1], after)
    _reverse(order, a, b)
    _reverse(order, b, c)
    _reverse(order, a, c)
    state.changeover += change
    state.load += change
    return True


@inner
def resequence(plant: Plant, schedule: Schedule, m: int, t: int) -> None:
    """Exchange neighbouring blocks of runs while that saves time: 3-opt without reversals."""
    count, order, first = schedule.cell[m, t].count, schedule.order[m, t], plant.cell[m, t].first_product
    times, improved = plant.changeover, plant.cell[m, t].sequenced
    while improved:
        improved = False
        for b in range(1, count):
            for a in range(b):
                before = order[a - 1] if a > 0 else -1
                gain = times[order[b - 1], order[b] - first] + between(plant, first, before, order[a])
                gain -= between(plant, first, before, order[b])
                for c in range(b + 1, count + 1):
                    saving = gain - times[order[c - 1], order[a] - first]
                    if c < count:
                        saving += times[order[c - 1], order[c] - first] - times[order[b - 1], order[c] - first]
                    if saving > 1e-7 * (1 + abs(gain)) and swap_blocks(plant, schedule, m, t, a, b, c):
                        improved = True
                        break
