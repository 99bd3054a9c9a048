"""Moves among the regular shifts, each judged over all scenarios.

A move adds people to a shift, takes them off it, or takes them to a like shift. Marginal gains put the moves in order.
A trial is raced: it is dropped as soon as a sample of the scenarios shows clearly that it loses.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.l_shaped.cuts import worth_of_shifts
from app.planning.shifts.methods.recourse.scenarios import Expired
from app.planning.shifts.methods.service.day_descent import COST, MISSING, PENALTY, SERVICE
from app.planning.shifts.methods.service.staffing import Staffing


class RaceParameters(NamedTuple):
    first_sample: int = 24  # scenarios; each later sample is three times the size of the one before
    errors: float = 1.5  # standard errors by which a sample must lose; fewer are quicker, and miss more small gains
    ranking_sample: int = 200  # scenarios whose marginal gains put the moves in order


PARAMETERS = RaceParameters()

Penalty = Callable[[float], float]
"""What a service level adds to the cost."""


class Move(NamedTuple):
    """A shift of -1 stands for none."""

    source: int
    target: int
    people: int


class Effort(NamedTuple):
    patience: int
    """Moves that are tried in a row without a gain."""
    replans: bool
    """Whether a trial plans the recourse again. That finds more, and takes many times as long."""


def improve_shifts(
    staffing: Staffing, alike: list[list[int]], worth: float, penalty: Penalty, effort: Effort, expired: Expired
) -> bool:
    """Make every move that gains, from the largest steps down. Returns whether any did."""
    gained = False
    for step in staffing.steps[::-2][::-1]:
        slope, idle = (penalty(staffing.service - 1e-6) - penalty(staffing.service)) / 1e-6, 0
        for move in _ranked(staffing, _moves(staffing.counts, alike, step), min(slope, 10 * worth), step):
            if idle >= effort.patience or expired():
                break
            while (counts := _after(staffing, move)) is not None and not expired():
                idle += 1
                if not _try(staffing, move, counts, worth, penalty, effort.replans, expired):
                    break
                idle, gained = 0, True
    return gained


def _moves(counts: Floats, alike: list[list[int]], step: int) -> list[Move]:
    """Also everyone on a shift at once, which `max_distinct_shifts` needs, and which can give up a dear period."""
    moves, used = [Move(-1, j, step) for j in range(len(counts))], np.flatnonzero(counts).tolist()
    for n, j in enumerate(used):
        targets = sorted({-1, *alike[j], *used[max(0, n - 3) : n + 4]} - {j})
        sizes = {min(step, int(counts[j])), int(counts[j])}
        moves += [Move(j, k, size) for k in targets for size in sorted(sizes)]
    return moves


def _ranked(staffing: Staffing, moves: list[Move], worth: float, step: int) -> list[Move]:
    """By a quadratic estimate of the loss. The recourse will take up about half of its curvature."""
    instance, sample = staffing.instance, staffing.order[: PARAMETERS.ranking_sample]
    if not moves:
        return []
    chances = np.maximum(instance.probability[sample] * staffing.emphasis[sample], 1e-300)
    chances, (up, down) = chances / chances.sum(), (staffing.gains(sample, worth, n) / n for n in (step, -step))
    net = instance.cost[: instance.regular] - worth_of_shifts(instance, (up + down) / 2)[: instance.regular] @ chances
    table, rows = np.array(moves), np.repeat(np.arange(len(moves)), 2)
    shifts, people = table[:, :2].ravel(), (table[:, 2:] * [-1.0, 1.0]).ravel()
    real = shifts >= 0
    changes = sparse.csr_array((people[real], (rows[real], shifts[real])), shape=(len(moves), instance.regular))
    curvature = np.maximum(chances @ (down - up), 0.0) / step
    estimates = changes @ net + (changes @ instance.cover[:, : instance.regular].T).power(2) @ curvature / 4
    return [moves[m] for m in np.argsort(estimates, kind="stable")]


def _edits(move: Move) -> list[tuple[int, int]]:
    return [(j, people) for j, people in ((move.source, -move.people), (move.target, move.people)) if j >= 0]


def _after(staffing: Staffing, move: Move) -> Floats | None:
    """The counts after the move, or None if it is not allowed."""
    counts, instance = staffing.counts.copy(), staffing.instance
    for j, people in _edits(move):
        counts[j] += people
    useful = move.target < 0 or counts[move.target] <= instance.upper[move.target]
    return counts if useful and instance.allows(counts) else None


def _try(
    staffing: Staffing, move: Move, counts: Floats, worth: float, penalty: Penalty, replans: bool, expired: Expired
) -> bool:
    instance, prices, edits, service = staffing.instance, staffing.prices(worth), _edits(move), staffing.service
    stretches = instance.stretches[[j for j, _ in edits]]
    first = int(stretches[:, 0].min())
    window = first, int((stretches[:, 0] + stretches[:, 1]).max()) - first + 1 if replans else 0
    steps = [step for step in staffing.steps if step <= move.people][:3]
    wages = sum(people * instance.cost[j] for j, people in edits)
    done, size, count = 0, PARAMETERS.first_sample, len(staffing.order)
    while done < count:
        if done and staffing.missing == 0 and _loses(staffing, done, wages, penalty):
            return False
        batch = staffing.order[done : size if 2 * size <= count else count]
        if not staffing.run(staffing.now, staffing.trial, batch, prices, edits, steps, window, expired):
            return False
        done, size = done + len(batch), 3 * size
    totals = staffing.trial.totals
    loss = staffing.cost(counts, totals) - staffing.cost()
    loss += penalty(float(instance.probability @ totals[:, SERVICE])) - penalty(service)
    fewer_missing = staffing.missing - totals[:, MISSING].sum()
    if fewer_missing < 0 or loss - prices[:, PENALTY].max() * fewer_missing > -1e-7:
        return False
    staffing.counts = counts
    staffing.adopt(staffing.order)
    return True


def _loses(staffing: Staffing, done: int, wages: float, penalty: Penalty) -> bool:
    """Whether the first `done` scenarios of the trial show that it is worse."""
    sample, service = staffing.order[:done], staffing.service
    scale = len(staffing.order) * staffing.instance.probability[sample]
    change = staffing.trial.totals[sample] - staffing.now.totals[sample]
    if change[:, MISSING].any():
        return True
    gained = scale * change[:, SERVICE]
    mean = float(gained.mean())
    slope = (penalty(service + mean) - penalty(service)) / mean if mean else 0.0
    losses = scale * staffing.emphasis[sample] * change[:, COST] + slope * gained
    return bool(wages + losses.mean() > PARAMETERS.errors * losses.std() / np.sqrt(done))
