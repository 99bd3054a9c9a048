"""Runs the annealing of lists, in slices. Which moves gain most differs from shop to shop, so styles compete.

Each round anneals once in each style that is left. The worst is then dropped, down to two, and the runs get longer.
"""

import itertools
import time
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from app.planning.shop.methods.construction import job_lists
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import Schedule, Shop
from app.planning.shop.methods.local_search.blocks import blank_board, blocks_of, list_of, mirrored, schedule_on
from app.planning.shop.methods.local_search.list_annealing import Style, anneal_list, start_run
from app.planning.shop.methods.local_search.placement import KEEP_MACHINES, place
from app.planning.shop.methods.local_search.timing import Score, timed


class Manner(NamedTuple):
    """A style, in terms that do not depend on the shop's size or unit."""

    whole_jobs: bool  # whether a block is a whole job, which suits due dates and tight waits
    justify: float
    choose: float
    temperature: float  # in mean durations, at the start of a run
    tie: float = 1.0
    noise: float = 1.0  # in mean durations
    thrift: float = 1.0


class ListParameters(NamedTuple):
    manners: tuple[Manner, ...] = (
        Manner(False, 0.1, 1.0, 0.2, thrift=2.0),
        Manner(False, 0.8, 0.8, 0.1, noise=4.0),
        Manner(True, 0.0, 1.0, 0.2),
        Manner(False, 0.1, 0.15, 0.3, tie=0.5),
    )
    slice_work: int = 30_000  # operations that a slice places; more delays the answer to a stop
    first_work: int = 300_000  # the same for a run of the first round
    growth: float = 4  # of the runs from one round to the next
    settled: int = 300  # a run of this much work times the operations squared can afford to start hotter
    reheating: float = 4  # by up to this factor
    longest_work: int = 100_000_000  # beyond this, more runs gain more than longer ones
    cooling: float = 0.1  # the last temperature of a run, as a share of its first
    slip_penalty: float = 20  # for each tick by which a fixed start or a wait is missed


PARAMETERS = ListParameters()


class ListSearch:
    def __init__(self, incumbent: SharedIncumbent, random: np.random.Generator) -> None:
        self.incumbent, self.shop, self.random = incumbent, incumbent.shop, random

    def rounds(self) -> Iterator[None]:
        """A run on whole jobs goes on from its own best list. The others all start from the best schedule."""
        manners, by_jobs = list(PARAMETERS.manners), (yield from self._best_job_list())
        for number in itertools.count():
            work = min(PARAMETERS.first_work * PARAMETERS.growth ** min(number, 20), PARAMETERS.longest_work)
            best, scores = self.incumbent.schedule, {}
            for manner in manners:
                heat = (
                    self.random.uniform(1, PARAMETERS.reheating) if work > PARAMETERS.settled * self.shop.size**2 else 1
                )
                warmed = manner._replace(temperature=heat * manner.temperature)
                found = yield from self.anneal(by_jobs if manner.whole_jobs else best, warmed, work, 1 / len(manners))
                by_jobs, scores[manner] = found if manner.whole_jobs else by_jobs, timed(self.shop, found)[0]
            manners = sorted(manners, key=scores.__getitem__)[: max(2, len(manners) - 1)]

    def _best_job_list(self) -> Generator[None, None, Schedule]:
        shop, blocks, found = self.shop, blocks_of(self.shop, whole_jobs=True), []
        board = blank_board(shop, blocks)
        for schedule in job_lists(shop):
            order, option = list_of(blocks, schedule), schedule.option.copy()
            place(shop.tables, blocks, board, order, option, 1.0)
            found.append((self.incumbent.offer(placed := schedule_on(board, blocks, order, option)), placed))
            yield
        return min(found, key=lambda each: each[0])[1]

    def from_choice(self, start: Schedule) -> Iterator[None]:
        """A short run that keeps most of the machines of `start`."""
        yield from self.anneal(start, PARAMETERS.manners[0]._replace(choose=0.0), PARAMETERS.first_work, 0.1)

    def anneal(self, start: Schedule, manner: Manner, work: float, share: float) -> Generator[None, None, Schedule]:
        """Cool over the placing of `work` operations, or over this share of the time left."""
        shop, tables, blocks = self.shop, self.shop.tables, blocks_of(self.shop, manner.whole_jobs)
        run, board = start_run(list_of(blocks, start), start.option), blank_board(shop, blocks)
        (backward, mirror), (style, unit) = mirrored(tables, blocks), style_of(shop, manner)
        moves, best, score = max(2, PARAMETERS.slice_work // shop.size), start, Score(np.inf, np.inf)
        began, seconds = time.monotonic(), max(share * self.incumbent.search.remaining, 0.1)
        for done in range(0, total := max(20, int(work) // shop.size), moves):
            if (progress := max(done / total, (time.monotonic() - began) / seconds)) >= 1 and done:
                break
            temperature, seed = unit * manner.temperature * PARAMETERS.cooling**progress, self.random.integers(2**31)
            anneal_list(tables, blocks, backward, mirror, board, run, style, moves, temperature, int(seed))
            if tuple(run.scores[:2]) < score:
                place(tables, blocks, board, run.best_order, run.best_option, KEEP_MACHINES)
                score = self.incumbent.offer(best := schedule_on(board, blocks, run.best_order, run.best_option))
            yield
        return best


def style_of(shop: Shop, manner: Manner) -> tuple[Style, float]:
    """Also what the objective loses if the schedule slips by a mean duration."""
    tables, duration = shop.tables, float(shop.tables.duration.mean()) or 1.0
    weight = (float(tables.weight.mean()) or 1.0) * len(shop.chains) ** 0.5 if tables.summed else 1.0
    style = Style(
        justify=manner.justify,
        noise=manner.noise * duration,
        choose=manner.choose,
        thrift=manner.thrift,
        rechoose=0.5,
        transfer=0.4 * (1 - manner.choose),
        whole_job=0.3,
        onwards=0.5,
        tie=manner.tie * weight,
        penalty=PARAMETERS.slip_penalty * weight,
    )
    return style, weight * duration


def compile_list_search(shop: Shop, schedule: Schedule) -> None:
    tables, blocks = shop.tables, blocks_of(shop)
    run, board = start_run(list_of(blocks, schedule), schedule.option), blank_board(shop, blocks)
    place(tables, blocks, board, run.order, run.option, KEEP_MACHINES)
    anneal_list(
        tables, blocks, *mirrored(tables, blocks), board, run, style_of(shop, PARAMETERS.manners[0])[0], 1, 1.0, 0
    )
