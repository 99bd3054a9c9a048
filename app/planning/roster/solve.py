"""Chooses and sequences the methods for a roster plan."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.roster.evaluation.check import read_roster
from app.planning.roster.kind import ROSTER
from app.planning.roster.methods.column_generation.construction import construct
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.layers import TooManyStates
from app.planning.roster.methods.column_generation.neighbourhoods import Neighbourhoods
from app.planning.roster.methods.column_generation.side_rows import with_side_rows
from app.planning.roster.methods.mip.compact import choices, solve_compact
from app.planning.roster.methods.mip.conflicts import RosterSearch


class AutoParameters(NamedTuple):
    small_model: int = 2000  # binary variables of a compact model that `auto` solves to close the gap
    patience: int = 40  # parts without a gain before it does; more give it a better start, and delay its proof
    model_share: float = 0.5  # of the time left, for that model when there is only one thread


PARAMETERS = AutoParameters()


def solve(search: RosterSearch) -> None:
    search.offer_bound(0.0)
    search.dispatch(search)


def auto(search: RosterSearch) -> None:
    column_generation(search, may_use_model=search.options.work_limit is None)


def column_generation(search: RosterSearch, *, may_use_model: bool = False) -> None:
    try:
        job = RosterJob(search)
    except TooManyStates:
        if search.remaining > 0:
            message = "A person's rules on rest and on runs combine in too many ways for column generation."
            search.warn("too_many_states", message + " The mixed-integer model ran instead." * may_use_model)
            if may_use_model:
                solve_compact(search)
        return
    if not construct(job):
        return
    threads = search.threads if search.options.work_limit is None else 1
    with _searching_beside(job, threads - 1):
        _improve(job, may_use_model and choices(job.instance) <= PARAMETERS.small_model, threads)
    job.offer(now=True)


def _improve(job: RosterJob, with_model: bool, threads: int) -> None:
    search, rng = job.search, np.random.default_rng([job.search.options.seed, 0])
    neighbourhoods = Neighbourhoods(job, rng)
    neighbourhoods.begin_at_root()
    if with_model:
        neighbourhoods.run(lambda: neighbourhoods.failures >= PARAMETERS.patience)
        job.offer(now=True)
        solve_compact(search, threads=1, share=0.95 if threads > 1 else PARAMETERS.model_share)
        if search.best is not None and search.objective < job.cost:
            roster = read_roster(job.instance, search.best.solution)[0].astype(np.int32)
            job.propose(roster, job.whole.costs(roster))
    neighbourhoods.run()


@contextmanager
def _searching_beside(job: RosterJob, threads: int) -> Iterator[None]:
    """Other threads search neighbourhoods until the block ends."""
    searches = [Neighbourhoods(job, np.random.default_rng([job.search.options.seed, k + 1])) for k in range(threads)]
    with ThreadPoolExecutor(max(1, threads)) as pool:
        running = [pool.submit(each.run) for each in searches]
        try:
            yield
        finally:
            job.ending = True
        for each in running:
            each.result()


def warm_up() -> None:
    """Compile the kernels, by planning a part of a small roster and diving."""
    shifts, cover = [{"id": "day", "minutes": 480}], [{"shift": "day", "people": 1}]
    raw = {
        "kind": "roster",
        "start": "2027-01-04",
        "days": 2,
        "shifts": shifts,
        "cover": cover,
        "employees": [{"id": "1"}],
    }
    job = RosterJob(Search(ROSTER, ROSTER.parse_plan(raw), Options(threads=1, time_limit=3600)))
    construct(job)
    with_side_rows(job.whole.master(job.roster, job.prices, 0), job.net, job.roster, job.scale)
    neighbourhoods = Neighbourhoods(job, np.random.default_rng(0))
    neighbourhoods.run(lambda: neighbourhoods.failures > 0)
