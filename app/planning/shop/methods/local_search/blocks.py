"""What the placement of operations reads and writes: a shop's blocks, their mirror image in time, and a board."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NO_LIMIT, Placement, Schedule, Shop, Tables, packed

WAIT_COST = 4.0
"""In the choice of a machine, for each tick by which the operation before would have to end later."""


class Blocks(NamedTuple):
    """A block is a run of one job's operations that is placed as one."""

    head: Ints
    """The first operation of each block."""
    tail: Ints
    job: Ints
    first_needed: Ints
    """Where each block's entries begin in `needed`, which lists the blocks that must end before it starts."""
    needed: Ints
    onward: Ints
    """By operation, the next in its block, or -1."""
    back: Ints
    max_wait: Ints
    reserved: Ints
    """By operation, whether it has its place before any other is placed."""
    calendar: Ints
    """By option, as in `Shop.calendar_of`."""
    first_use: Ints
    """Where each operation's entries begin in `resource` and `amount`."""
    resource: Ints
    amount: Ints
    counts: Ints
    pauses: Ints
    """By resource, as in `Shop.pauses`."""
    has_reserved: bool
    most_tries: int
    """How often a block is moved later to keep its waits."""
    wait_cost: float


class Board(NamedTuple):
    """A schedule that is being built."""

    start: Ints
    end: Ints
    missed: Ints
    least_end: Ints
    """What the `max_wait` of the next operation has been found to ask for."""
    reached: Ints
    """Whether the list has come to the operation."""
    slot: Ints
    queue: Ints
    """Each machine's operations in order. It has `queued` of them, from `first_queued` on."""
    first_queued: Ints
    queued: Ints
    moment: Ints
    """When the `level` of each resource changes. It has `changes` entries, from `first_change` on."""
    level: Ints
    first_change: Ints
    changes: Ints


def blocks_of(shop: Shop, whole_jobs: bool = False) -> Blocks:
    """In a permutation flow shop, a block is always a whole job, and it goes behind all before it in the list."""
    tables, count = shop.tables, shop.size
    opens = tables.job_before == count
    opens |= (shop.max_wait == NO_LIMIT) & (not whole_jobs and not tables.route)
    head, block = np.flatnonzero(opens), np.cumsum(opens) - 1
    reserved = (tables.fixed >= 0) & (not tables.route)
    first_use, resource = packed([[r for r, _ in uses] for uses in shop.uses])
    return Blocks(
        head,
        np.append(head[1:], count) - 1,
        shop.job[head],
        *packed([[int(block[u]) for u in shop.needs[v]] for v in head.tolist()]),
        onward=np.where(np.append(opens[1:], True), -1, np.arange(count) + 1),
        back=np.where(opens, -1, np.arange(count) - 1),
        max_wait=shop.max_wait,
        reserved=reserved.astype(np.int64),
        calendar=shop.calendar_of,
        first_use=first_use,
        resource=resource,
        amount=packed([[amount for _, amount in uses] for uses in shop.uses])[1],
        counts=np.array(shop.counts, dtype=np.int64),
        pauses=np.array(shop.pauses, dtype=np.int64),
        has_reserved=bool(reserved.any()),
        most_tries=500 + 4 * count,
        wait_cost=WAIT_COST,
    )


def mirrored(tables: Tables, blocks: Blocks) -> tuple[Tables, Blocks]:
    """The shop with time running backwards. It only suggests a list, so it leaves out downtime and fixed starts."""
    count, followers = len(blocks.onward), [list[int]() for _ in blocks.head]
    for block, first in enumerate(blocks.first_needed[:-1].tolist()):
        for needed in blocks.needed[first : blocks.first_needed[block + 1]].tolist():
            followers[needed].append(block)
    first_needed, needed = packed(followers)
    backward = tables._replace(
        release=np.zeros(count, dtype=np.int64),
        fixed=np.full(count, -1),
        min_wait=np.append(tables.min_wait, 0)[tables.job_after],
        setups=np.ascontiguousarray(tables.setups.transpose(0, 2, 1)),
        first_stretch=np.arange(len(tables.first_stretch)),
        stops=np.full(len(tables.first_stretch), NO_LIMIT),
        resumes=np.zeros(len(tables.first_stretch), dtype=np.int64),
        worked=np.zeros(len(tables.first_stretch), dtype=np.int64),
        now=0,
    )
    return backward, blocks._replace(
        head=blocks.tail,
        tail=blocks.head,
        first_needed=first_needed,
        needed=needed,
        onward=blocks.back,
        back=blocks.onward,
        max_wait=np.append(blocks.max_wait, NO_LIMIT)[tables.job_after],
        reserved=0 * blocks.reserved,
        has_reserved=False,
    )


def blank_board(shop: Shop, blocks: Blocks) -> Board:
    count, machines, resources = shop.size, len(shop.calendars), len(shop.counts)
    first_queued = np.append(0, np.cumsum(np.bincount(shop.tables.machine, minlength=machines)))
    first_change = np.append(0, np.cumsum(2 * (np.bincount(blocks.resource, minlength=resources) + blocks.pauses) + 1))

    def zeros(*sizes: int) -> Sequence[Ints]:
        return [np.zeros(size, dtype=np.int64) for size in sizes]

    start, end, missed, least_end, reached, slot = zeros(count + 1, count + 1, count, count, count + 1, count)
    reached[count] = 1
    queue, queued, moment, level, changes = zeros(first_queued[-1], machines, *[first_change[-1]] * 2, resources)
    return Board(
        start, end, missed, least_end, reached, slot, queue, first_queued, queued, moment, level, first_change, changes
    )


def list_of(blocks: Blocks, schedule: Schedule) -> Ints:
    """The blocks in the order in which their first operations come in a schedule."""
    return np.argsort(np.argsort(schedule.order)[blocks.head])


def schedule_on(board: Board, blocks: Blocks, order: Ints, option: Ints) -> Schedule:
    block_of = np.cumsum(blocks.back < 0) - 1
    operations = np.argsort(np.argsort(order)[block_of], kind="stable")
    return Schedule(
        operations, option.copy(), Placement(board.start[:-1].copy(), board.end[:-1].copy(), board.missed.copy())
    )
