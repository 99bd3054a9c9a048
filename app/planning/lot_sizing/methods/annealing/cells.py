"""Compiled work on one cell: its cost, cheapest insertion and removal of a run, and 3-opt on its sequence.

Here and in the other kernels, `i` is an item, `p` a product, `m` a line and `t` a period.
"""

import math

from app.planning.core.compiled import inlined, inner
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.instance import Ints
from app.planning.lot_sizing.methods.problem_data import FIXED, ProblemData, Record

SLOT_ROUND_OFF = 0.00099


@inlined
def load_cost(cell: Record, price: Record, load: float) -> float:
    over = max(0.0, load - price.threshold)
    overtime = cell.overtime_cost * max(0.0, load - cell.capacity)
    return float(cell.time_cost * load + overtime + over * (price.quadratic * over + price.linear))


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
def between(data: ProblemData, first_product: int, before: int, after: int) -> float:
    """The changeover time; -1 stands for either end of the sequence."""
    return float(data.changeover[before, after - first_product]) if before >= 0 and after >= 0 else 0.0


@inlined
def add_once(members: Ints, count: int, member: int) -> int:
    """Add to the set that the first `count` of `members` form. Returns its new count."""
    for k in range(count):
        if members[k] == member:
            return count
    members[count] = member
    return count + 1


@inner
def place(data: ProblemData, schedule: Schedule, p: int, t: int, strict: bool) -> tuple[float, float, float, int]:
    """Where a run of product `p` is, or would best go.

    Returns the cell's load without the run and its family, the time of the family's other runs, the changeover time
    that the run adds, and its position.
    """
    product = data.product[p]
    cell, state = data.cell[product.line, t], schedule.cell[product.line, t]
    order, first, quantity = schedule.order[product.line, t], cell.first_product, schedule.quantity[p, t]
    family_time, detour, position = 0.0, 0.0, state.count
    if cell.slot_length > 0:
        for k in range(state.count):
            other = data.product[order[k]]
            if order[k] != p and data.item[other.item].family == data.item[product.item].family:
                family_time += run_time(other, schedule.quantity[order[k], t])
    if quantity > 0:
        position = 0
        while order[position] != p:
            position += 1
        before = order[position - 1] if position > 0 else -1
        after = order[position + 1] if position + 1 < state.count else -1
        detour = between(data, first, before, p) + between(data, first, p, after)
        detour -= between(data, first, before, after)
        own = booked(cell, family_time + run_time(product, quantity), strict)
        return state.load - own - detour, family_time, detour, position
    if cell.sequenced and state.count > 0:
        times, column = data.changeover, product.column
        detour = times[order[state.count - 1], column]
        for k in range(state.count):
            added = times[p, order[k] - first]
            if k > 0:
                added += times[order[k - 1], column] - times[order[k - 1], order[k] - first]
            if added < detour:
                detour, position = added, k
    return state.load - booked(cell, family_time, strict), family_time, detour, position


@inner
def set_run(data: ProblemData, schedule: Schedule, p: int, t: int, quantity: float, strict: bool) -> None:
    """Add, resize or (with 0) drop a run."""
    product, old = data.product[p], schedule.quantity[p, t]
    state, order = schedule.cell[product.line, t], schedule.order[product.line, t]
    rest, family_time, detour, position = place(data, schedule, p, t, strict)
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
    own = booked(data.cell[product.line, t], family_time + run_time(product, quantity), strict)
    state.load = rest + own + (detour if quantity > 0 else 0.0)
    schedule.quantity[p, t] = quantity
    for k in range(len(data.material)):
        schedule.usage[k, t] += data.recipe[product.item, k] * (quantity - old)


@inner
def measure(data: ProblemData, schedule: Schedule, m: int, t: int, strict: bool) -> None:
    """Work out a cell's load from its runs."""
    cell, state, order = data.cell[m, t], schedule.cell[m, t], schedule.order[m, t]
    state.changeover = 0.0
    for k in range(1, state.count):
        state.changeover += between(data, cell.first_product, order[k - 1], order[k])
    state.load = state.changeover
    for k in range(state.count):
        product = data.product[order[k]]
        earlier = 0.0
        for j in range(k if cell.slot_length > 0 else 0):
            other = data.product[order[j]]
            if data.item[other.item].family == data.item[product.item].family:
                earlier += run_time(other, schedule.quantity[order[j], t])
        later = earlier + run_time(product, schedule.quantity[order[k], t])
        state.load += booked(cell, later, strict) - booked(cell, earlier, strict)


@inlined
def _reverse(order: Ints, start: int, stop: int) -> None:
    for k in range((stop - start) // 2):
        order[start + k], order[stop - 1 - k] = order[stop - 1 - k], order[start + k]


@inner
def swap_blocks(data: ProblemData, schedule: Schedule, m: int, t: int, a: int, b: int, c: int) -> bool:
    """Exchange the runs at positions [a, b) with those at [b, c), unless that would reorder fixed runs."""
    state, order, first = schedule.cell[m, t], schedule.order[m, t], data.cell[m, t].first_product
    fixed_left = False
    for k in range(a, c):
        if data.status[order[k], t] == FIXED:
            if k >= b and fixed_left:
                return False
            fixed_left = k < b
    before, after = order[a - 1] if a > 0 else -1, order[c] if c < state.count else -1
    change = between(data, first, before, order[b]) - between(data, first, before, order[a])
    change += between(data, first, order[c - 1], order[a]) - between(data, first, order[b - 1], order[b])
    change += between(data, first, order[b - 1], after) - between(data, first, order[c - 1], after)
    _reverse(order, a, b)
    _reverse(order, b, c)
    _reverse(order, a, c)
    state.changeover += change
    state.load += change
    return True


@inner
def resequence(data: ProblemData, schedule: Schedule, m: int, t: int) -> None:
    """Exchange neighbouring blocks of runs while that saves time: 3-opt without reversals."""
    count, order, first = schedule.cell[m, t].count, schedule.order[m, t], data.cell[m, t].first_product
    times, improved = data.changeover, data.cell[m, t].sequenced
    while improved:
        improved = False
        for b in range(1, count):
            for a in range(b):
                before = order[a - 1] if a > 0 else -1
                gain = times[order[b - 1], order[b] - first] + between(data, first, before, order[a])
                gain -= between(data, first, before, order[b])
                for c in range(b + 1, count + 1):
                    saving = gain - times[order[c - 1], order[a] - first]
                    if c < count:
                        saving += times[order[c - 1], order[c] - first] - times[order[b - 1], order[c] - first]
                    if saving > 1e-7 * (1 + abs(gain)) and swap_blocks(data, schedule, m, t, a, b, c):
                        improved = True
                        break
