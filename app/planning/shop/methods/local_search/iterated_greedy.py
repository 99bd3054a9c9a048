"""Iterated greedy (Ruiz and Stützle 2007) for a permutation flow shop, for the makespan or the largest tardiness.

It knows releases, setups and one budget. A sequence that is worse by d is accepted with probability exp(-d / T).
All places for a job are costed in one pass over the ends and tails of the others
(Taillard 1990), here with a column for each number of late operations.
"""

from typing import NamedTuple

import numpy as np

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NEVER, Shop, Tables
from app.planning.shop.methods.local_search.timing import pick

REMOVED = 4
"""Jobs taken out and reinserted in each round. More leave a local optimum sooner, and keep less of it."""

UNSET = -NEVER
PLACED, CURSOR, UNIMPROVED, VALUE, ACCEPTED, BEST = range(6)


class GreedyRun(NamedTuple):
    """An iterated greedy search in progress. A job goes by its first operation, which is also its only option."""

    jobs: Ints
    """The first `counters[PLACED]` are in sequence, and the others wait to be inserted."""
    accepted: Ints
    best: Ints
    end: Ints
    """By position, stage and number of late operations, like `tail`. Position k + 1 is that of `jobs[k]`."""
    tail: Ints
    later: Ints
    """The worst path that starts at a release from this position on."""
    row: Ints
    counters: Ints


def start_greedy(shop: Shop, jobs: Ints) -> GreedyRun:
    """With the longest jobs first, the first sequence is that of Nawaz, Enscore and Ham."""
    end, tail = np.zeros((2, len(jobs) + 2, shop.tables.route, shop.states), dtype=np.int64)
    later, row = np.zeros(len(jobs) + 2, dtype=np.int64), np.zeros(shop.states, dtype=np.int64)
    counters = np.array([0, 0, 0, UNSET, UNSET, UNSET])
    return GreedyRun(jobs.copy(), jobs.copy(), jobs.copy(), end, tail, later, row, counters)


@inlined
def _setup(tables: Tables, stage: int, before: int, after: int) -> int:
    table = tables.setup_table[tables.machine[stage]]
    return int(tables.setups[table, tables.family[before], tables.family[after]]) if table else 0


@inner
def _pass_through(tables: Tables, run: GreedyRun, job: int, position: int, before: int) -> None:
    """Write the ends of `job` at `position`, after the job `before`."""
    end = run.end
    for stage in range(tables.route):
        v, setup, lower = job + stage, _setup(tables, stage, before, job), NEVER
        release, duration, deviation = tables.release[v], tables.duration[v], tables.deviation[v]
        for late in range(len(run.row)):
            start = max(end[position - 1, stage, late] + setup, end[position, stage - 1, late] if stage else release)
            end[position, stage, late], lower = max(start, lower + deviation) + duration, start


@inner
def _insert(tables: Tables, run: GreedyRun, placed: int) -> int:
    """Move `jobs[placed]` to its best place among those before it, and return their value."""
    jobs, end, tail, none = run.jobs, run.end, run.tail, len(tables.fixed)
    job, last, top = jobs[placed], tables.route - 1, len(run.row) - 1
    for stage in range(last + 1):
        for late in range(top + 1):
            tail[placed + 1, stage, late] = NEVER
    run.later[placed + 1] = 0
    for position in range(placed, 0, -1):
        own, after = jobs[position - 1], jobs[position] if position < placed else none
        for stage in range(last, -1, -1):
            v, setup, lower = own + stage, _setup(tables, stage, own, after), 2 * NEVER
            for late in range(top + 1):
                onwards = tables.delivery[v] if stage == last else tail[position, stage + 1, late]
                rest = max(tail[position + 1, stage, late] + setup, onwards)
                tail[position, stage, late], lower = max(rest, lower + tables.deviation[v]) + tables.duration[v], rest
        run.later[position] = max(run.later[position + 1], tables.release[own] + tail[position, 0, top])
    best, place, ties, earlier, before = UNSET, 0, 0, 0, none
    for position in range(1, placed + 2):
        after = jobs[position - 1] if position <= placed else none
        _pass_through(tables, run, job, position, before)
        value = max(earlier, run.later[position], end[position, last, top] + tables.delivery[job + last])
        for stage in range(last + 1):
            setup = _setup(tables, stage, job, after)
            for late in range(top + 1):
                value = max(value, end[position, stage, late] + setup + tail[position, stage, top - late])
        ties = 1 if value < best else ties + (value == best)
        if value <= best and pick(ties) == 0:
            best, place = value, position - 1
        if after < none:
            _pass_through(tables, run, after, position, before)
            earlier, before = max(earlier, end[position, last, top] + tables.delivery[after + last]), after
    for k in range(placed, place, -1):
        jobs[k] = jobs[k - 1]
    jobs[place] = job
    return best


@inner
def _take_out(jobs: Ints, position: int, placed: int) -> None:
    job = jobs[position]
    for k in range(position, placed - 1):
        jobs[k] = jobs[k + 1]
    jobs[placed - 1] = job


@kernel
def iterate(tables: Tables, run: GreedyRun, insertions: int, temperature: float, seed: int) -> None:
    """Insert the waiting jobs, re-insert each until none gains, accept or not, take a few out, and so on."""
    np.random.seed(seed)
    jobs, counters, count = run.jobs, run.counters, len(run.jobs)
    for _ in range(insertions):
        if counters[PLACED] == count:
            counters[CURSOR] = (counters[CURSOR] + 1) % count
            position = 0
            while jobs[position] != run.accepted[counters[CURSOR]]:
                position += 1
            _take_out(jobs, position, count)
            counters[PLACED] -= 1
        value = _insert(tables, run, counters[PLACED])
        counters[PLACED] += 1
        if counters[PLACED] < count:
            continue
        counters[UNIMPROVED] = 0 if value < counters[VALUE] else counters[UNIMPROVED] + 1
        counters[VALUE] = value
        if value < counters[BEST]:
            counters[BEST] = value
            for k in range(count):
                run.best[k] = jobs[k]
        if counters[UNIMPROVED] >= count:
            accept = value <= counters[ACCEPTED] - temperature * np.log(1 - np.random.random())
            counters[ACCEPTED], counters[VALUE] = value if accept else counters[ACCEPTED], UNSET
            for k in range(count):
                jobs[k] = run.accepted[k] = jobs[k] if accept else run.accepted[k]
            for _ in range(min(REMOVED, count)):
                _take_out(jobs, pick(counters[PLACED]), counters[PLACED])
                counters[PLACED] -= 1
