"""Simulated annealing on the list from which operations are placed, for shops with assembly, waits or resources.

    cost = objective + penalty * slip + tie * the mean end of the operations

A move takes a block, or its whole job, past others that compete with it, or gives an operation another machine. Some
moves are double justifications instead (forward-backward improvement): all work is placed as late as it can go, last
end first, and then as early as it can, in the order of those starts. That closes gaps all over a large schedule.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NEVER, Tables
from app.planning.shop.methods.local_search.blocks import Blocks, Board
from app.planning.shop.methods.local_search.placement import ALL_JOBS, KEEP_MACHINES, place_in_kernel
from app.planning.shop.methods.local_search.timing import pick


class Style(NamedTuple):
    """How a run moves."""

    justify: float  # the share of moves that are double justifications, which take two placements
    noise: float  # ticks by which a justification shuffles the ends; more explores further
    choose: float  # the share of placements that choose all machines anew
    thrift: float  # in that choice, the weight of the work beside the end; more saves capacity for later
    rechoose: float  # of the other placements, the share that choose the machines of the job that moved
    transfer: float  # the share of other moves that change a machine
    whole_job: float  # the share that take the whole job along
    onwards: float  # how often a move passes one more competitor
    tie: float
    penalty: float


class ListRun(NamedTuple):
    """An annealing run in progress."""

    order: Ints
    option: Ints
    end: Ints
    trial_order: Ints
    trial_option: Ints
    best_order: Ints
    best_option: Ints
    scores: NDArray[np.float64]
    """The best slip and value, and the present cost and value."""
    key: NDArray[np.float64]
    waiting: Ints
    heap: Ints


def start_run(order: Ints, option: Ints) -> ListRun:
    lists = [each.copy() for _ in range(2) for each in (order, option)]
    room = np.full(4, np.inf), np.zeros(len(order)), 0 * order, 0 * order
    return ListRun(order.copy(), option.copy(), 0 * option, lists[0], lists[1], lists[2], lists[3], *room)


@inlined
def _push(run: ListRun, size: int, block: int) -> None:
    while size and run.key[run.heap[(size - 1) >> 1]] > run.key[block]:
        run.heap[size] = run.heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    run.heap[size] = block


@inner
def _sort(run: ListRun, first_needed: Ints, first_follower: Ints, follower: Ints) -> None:
    """Put the blocks in `trial_order`, lowest key first, but each after those that it needs."""
    size, key, heap = 0, run.key, run.heap
    for block in range(len(key)):
        run.waiting[block] = first_needed[block + 1] - first_needed[block]
        if not run.waiting[block]:
            _push(run, size, block)
            size += 1
    for position in range(len(key)):
        block = run.trial_order[position] = heap[0]
        size -= 1
        last, hole = heap[size], 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += child + 1 < size and key[heap[child + 1]] < key[heap[child]]
            if key[heap[child]] >= key[last]:
                break
            heap[hole], hole = heap[child], child
        heap[hole] = last
        for k in range(first_follower[block], first_follower[block + 1]):
            run.waiting[follower[k]] -= 1
            if not run.waiting[follower[k]]:
                _push(run, size, follower[k])
                size += 1


@inlined
def _competes(tables: Tables, blocks: Blocks, run: ListRun, v: int, block: int, for_resources: bool) -> bool:
    for u in range(blocks.head[block], blocks.tail[block] + 1):
        if tables.machine[run.trial_option[u]] == tables.machine[run.trial_option[v]]:
            return True
        if for_resources:
            for theirs in range(blocks.first_use[u], blocks.first_use[u + 1]):
                for own in range(blocks.first_use[v], blocks.first_use[v + 1]):
                    if blocks.resource[own] == blocks.resource[theirs]:
                        return True
    return False


@inlined
def _move(tables: Tables, blocks: Blocks, run: ListRun, style: Style) -> int:
    """Write a neighbour's options and the keys of its list. Returns the moved job; `ALL_JOBS` after a transfer."""
    count = len(run.order)
    for position in range(count):
        run.key[run.order[position]] = position
    source = target = pick(count)
    block = run.order[source]
    v = blocks.head[block] + pick(blocks.tail[block] + 1 - blocks.head[block])
    first, choices = tables.first_option[v], tables.first_option[v + 1] - tables.first_option[v]
    job = int(blocks.job[block])
    if choices > 1 and np.random.random() < style.transfer:
        run.trial_option[v] = first + (run.option[v] - first + 1 + pick(choices - 1)) % choices
        job = ALL_JOBS
        if np.random.random() < 0.5:
            return job
    step, for_resources = 1 if np.random.random() < 0.5 else -1, np.random.random() < 0.5
    onwards = style.onwards if np.random.random() < 0.8 else 0.92
    for position in range(source + step, count if step > 0 else -1, step):
        if _competes(tables, blocks, run, v, run.order[position], for_resources):
            target = position
            if np.random.random() > onwards:
                break
    shift, whole_job = target - source + 0.5 * step, np.random.random() < style.whole_job
    if not whole_job and np.random.random() < 0.25:
        run.key[run.order[target]] = source
    for position in range(count - 1, -1, -1):
        other = run.order[position]
        if other == block or (whole_job and blocks.job[other] == blocks.job[block]):
            run.key[other] = min(run.key[other], position + shift) if step < 0 else position + shift
        if run.key[other] < position:  # what it needs moves ahead with it
            for k in range(blocks.first_needed[other], blocks.first_needed[other + 1]):
                run.key[blocks.needed[k]] = min(run.key[blocks.needed[k]], run.key[other])
    return job


@inlined
def _release_backwards(tables: Tables, backward: Tables, run: ListRun) -> None:
    """Each job may end as late as it can without raising the objective."""
    last = 0
    for v in range(len(run.end)):
        last = max(last, run.end[v])
    for v in range(len(run.end)):
        if tables.delivery[v] > NEVER:
            allowed = max(run.end[v], -tables.delivery[v] + (0 if tables.summed else int(run.scores[3])))
            backward.release[v] = max(0, last - allowed)


@kernel
def anneal_list(
    tables: Tables,
    blocks: Blocks,
    backward: Tables,
    mirror: Blocks,
    board: Board,
    run: ListRun,
    style: Style,
    moves: int,
    temperature: float,
    seed: int,
) -> None:
    """Try this many moves at one temperature. The first of a run only places its list."""
    np.random.seed(seed)
    count, scores = len(run.option), run.scores
    for _ in range(moves):
        for v in range(count):
            run.trial_option[v] = run.option[v]
        thrift = style.thrift if np.random.random() < style.choose else KEEP_MACHINES
        job = any_int(ALL_JOBS)
        if scores[2] == np.inf:
            thrift = KEEP_MACHINES
        else:
            if np.random.random() < style.justify:
                _release_backwards(tables, backward, run)
                noise = style.noise * np.random.random()
                for block in range(len(run.key)):
                    run.key[block] = noise * np.random.random() - run.end[blocks.tail[block]]
                _sort(run, mirror.first_needed, blocks.first_needed, blocks.needed)
                place_in_kernel(backward, mirror, board, run.trial_order, run.trial_option, thrift, job)
                for block in range(len(run.key)):
                    run.key[block] = -board.end[blocks.head[block]]
                    if blocks.reserved[blocks.head[block]] and tables.fixed[blocks.head[block]] < tables.now:
                        run.key[block] = -np.inf
            else:
                moved = _move(tables, blocks, run, style)
                if thrift < 0 and moved != ALL_JOBS and np.random.random() < style.rechoose:
                    job, thrift = moved, 3 * style.thrift * np.random.random()
            _sort(run, blocks.first_needed, mirror.first_needed, mirror.needed)
        place_in_kernel(tables, blocks, board, run.trial_order, run.trial_option, thrift, job)
        slip = value = ends = 0.0
        for v in range(count):
            slip += board.missed[v]
            ends += board.end[v]
            tardiness = float(max(0, board.end[v] + tables.delivery[v]))
            value = value + tables.weight[v] * tardiness if tables.summed else max(value, tardiness)
        cost = value + style.penalty * slip + style.tie * ends / count
        is_best = slip < scores[0] or (slip == scores[0] and value < scores[1])
        if is_best or cost <= scores[2] - temperature * np.log(1 - np.random.random()):
            scores[2], scores[3] = cost, value
            for position in range(len(run.order)):
                run.order[position] = run.trial_order[position]
            for v in range(count):
                run.option[v], run.end[v] = run.trial_option[v], board.end[v]
        if is_best:
            scores[0], scores[1] = slip, value
            for position in range(len(run.order)):
                run.best_order[position] = run.order[position]
            for v in range(count):
                run.best_option[v] = run.option[v]
