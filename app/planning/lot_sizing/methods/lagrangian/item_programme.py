"""One item's cheapest plan at given run costs, by dynamic programming over its levels (Florian and Klein, 1971).

    made[t, y] = min(cost[t - 1, y], min over allowed lots q of cost[t - 1, y - q] + setup + unit * q)
    cost[t, y] = made[t, y] + closing cost of the stock y - required[t]

The first line is repeated for each of the item's lines. Its inner minimum is over a sliding window of levels, which a
monotone queue finds in constant time. A level too low to serve the demand is raised at the price of the lost sales.

Stock expires in one of two ways, each a relaxation. Where the item `ages`, what is made above `waste_level` leaves the
level at once, and pays for its waste and for the periods until then as if nothing more were made. The closing cost is
convex, so that is never too much; it is exact unless such stock helps to meet a safety stock. Otherwise stock may be
thrown away at any time, and only the multipliers of `item_multipliers` tie it to its age. With whole multiples, what
is left must then be whole lots and recent receipts, since those are untouched while older stock is still there.
"""

import math

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.lot_sizing.methods.lagrangian.item_levels import ItemProblems
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData
from app.planning.lot_sizing.methods.stock_kernels import TINY, closing_cost


@inlined
def _add_run(problems: ItemProblems, i: int, p: int, t: int, stage: int, low: int, high: int) -> None:
    """Let each level from `low` to `high` be reached by a run from a lower one of its residue class."""
    rules, run, state, level = problems.item[i], problems.run[p, t], problems.state, problems.level[i]
    least, most, source = rules.least - rules.round_off, run.most + rules.round_off, problems.source[stage]
    if least <= 0 and most == math.inf and not rules.whole:
        best, start = math.inf, low
        for k in range(low, high + 1):
            key, source[k] = state[k].cost - run.unit * level[k].units, k
            if best + run.setup < key:
                state[k].cost, source[k] = best + run.setup + run.unit * level[k].units, start
            if key < best:
                best, start = key, k
        return
    # `seen` lists the class's reachable levels so far. The first `eligible` are a minimum lot away, and were queued.
    seen, queue, residue = problems.seen, problems.queue, -1
    head = tail = eligible = count = 0
    for n in range(0 if rules.whole else low, rules.size if rules.whole else high + 1):
        k = level[n].by_residue
        if k < low or k > high:
            continue
        if level[k].residue != residue:
            residue, head, tail, eligible, count = level[k].residue, 0, 0, 0, 0
        units = level[k].units
        while eligible < count and units - level[seen[eligible]].units >= least:
            j = seen[eligible]
            while tail > head and state[queue[tail - 1]].key >= state[j].key:
                tail -= 1
            queue[tail] = j
            tail, eligible = tail + 1, eligible + 1
        while head < tail and units - level[queue[head]].units > most:
            head += 1
        state[k].key, source[k] = state[k].cost - run.unit * units, k
        if state[k].cost < math.inf:
            seen[count] = k
            count += 1
        if head < tail and state[queue[head]].key + run.setup < state[k].key:
            state[k].cost, source[k] = state[queue[head]].key + run.setup + run.unit * units, queue[head]


@inlined
def _open_level(problems: ItemProblems, stage: int, k: int) -> None:
    problems.state[k].cost, problems.source[stage, k] = math.inf, k


@inner
def _close_period(
    data: ProblemData, problems: ItemProblems, i: int, u: int, stage: int, low: int, high: int
) -> tuple[int, int]:
    """Charge lost sales, waste and stock. Returns the new range of levels."""
    item, rules, bucket = data.item[i], problems.item[i], data.bucket[i, u]
    state, level, source = problems.state, problems.level[i], problems.source[stage]
    for k in range(low, high + 1):
        source[k] = k
    served = low
    while level[served].units < bucket.loss_level - rules.round_off:
        served += 1
    while high < served:
        high += 1
        _open_level(problems, stage, high)
    for k in range(low, served):
        cost = state[k].cost + bucket.loss_price * (bucket.loss_level - level[k].units)
        if cost < state[served].cost:
            state[served].cost, source[served] = cost, k
    low = served
    if rules.ages:
        sold = high
        while sold > 0 and level[sold].units > bucket.waste_level + rules.round_off:
            sold -= 1
        while low > sold:
            low -= 1
            _open_level(problems, stage, low)
        for k in range(sold + 1, high + 1):
            cost = state[k].cost + item.waste_cost * (level[k].units - level[sold].units)
            for t in range(u, u + item.shelf_life if cost < math.inf else u):
                later = data.bucket[i, t]
                cost += closing_cost(later, level[k].units - later.required, item.penalty)
                cost -= closing_cost(later, level[sold].units - later.required, item.penalty)
            if cost < state[sold].cost:
                state[sold].cost, source[sold] = cost, source[k]
        high = sold
    elif item.perishable and u >= item.shelf_life:
        empty = bucket.required - rules.round_off
        while low > 0 and level[low - 1].units >= empty:
            low -= 1
            _open_level(problems, stage, low)
        kept, best, start = problems.stock[i, u], math.inf, high
        for k in range(high, low - 1, -1):
            key = state[k].cost + item.waste_cost * level[k].units
            if key < best:
                best, start = key, source[k]
            elif level[k].units >= kept.least - rules.round_off and (
                kept.residue == level[k].residue or kept.residue < 0
            ):
                state[k].cost, source[k] = best - item.waste_cost * level[k].units, start
    price = problems.stock[i, u].price
    for k in range(low, high + 1):
        stock = level[k].units - bucket.required
        state[k].cost += closing_cost(bucket, stock, item.penalty) + price * max(0.0, stock)
    return low, high


@inner
def _solve_item(data: ProblemData, problems: ItemProblems, i: int) -> None:
    item, rules, state, level = data.item[i], problems.item[i], problems.state, problems.level[i]
    periods, low, stage, forced = data.bucket.shape[1], any_int(0), any_int(0), 0.0
    while level[low].units < -rules.round_off:
        low += 1
    high, state[low].cost = low, 0.0
    for u in range(periods):
        bucket, t = data.bucket[i, u], u - item.lead_time
        top = math.inf if item.perishable else max(bucket.required + bucket.cap, bucket.loss_level)
        if rules.ages:
            top = bucket.waste_level + rules.most_target + rules.least
        while high + 1 < rules.size and level[high + 1].units <= top + TINY + rules.round_off:
            high += 1
            state[high].cost = math.inf
        for maker in range(item.first_maker, item.last_maker if t >= 0 else 0):
            if data.status[data.makers[maker], t] == FREE:
                _add_run(problems, i, data.makers[maker], t, stage, low, high)
                stage += 1
        low, high = _close_period(data, problems, i, u, stage, low, high)
        stage, forced = stage + 1, forced + item.waste_cost * bucket.forced_waste

    at = low
    for k in range(low, high + 1):
        if state[k].cost < state[at].cost:
            at = k
    rules.cost = state[at].cost + forced
    for u in range(periods - 1, -1, -1):
        t, stage = u - item.lead_time, stage - 1
        problems.stock[i, u].closing = max(0.0, level[at].units - data.bucket[i, u].required)
        at = problems.source[stage, at]
        for maker in range(item.last_maker - 1 if t >= 0 else -1, item.first_maker - 1, -1):
            if data.status[data.makers[maker], t] == FREE:
                stage -= 1
                before = problems.source[stage, at]
                problems.run[data.makers[maker], t].quantity = level[at].units - level[before].units
                at = before


@kernel
def solve_items(data: ProblemData, problems: ItemProblems) -> None:
    """Fill in each item's cost, quantities and closing stock. No setup may earn money, nor may making waste."""
    for i in range(len(data.item)):
        _solve_item(data, problems, i)
