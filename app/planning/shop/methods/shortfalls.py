"""Finds a schedule that keeps the fixed starts and waits, or proves that there is none and says what is missed."""

import math
from collections.abc import Iterator

import numpy as np

from app.planning.core.faults import quoted
from app.planning.shop.clock import Ints, plain, shown
from app.planning.shop.methods.bounds import reach_of
from app.planning.shop.methods.exact import LARGEST_MODEL, model_size, run_model
from app.planning.shop.methods.formulation import add_rules
from app.planning.shop.methods.formulation.goals import horizon_of, minimize_slip
from app.planning.shop.methods.formulation.model import Late, ShopModel
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import NO_LIMIT, Shop
from app.planning.shop.methods.local_search.timing import timed
from app.planning.shop.report import MissedStart
from app.planning.shop.times import times_of


def explain_if_a_job_cannot_arrive(incumbent: SharedIncumbent) -> None:
    shop = incumbent.shop
    reach, fixed = reach_of(shop, shop.options), shop.tables.fixed
    starts, ends = np.maximum(reach.head, fixed), np.where(fixed < 0, NO_LIMIT, reach.end)
    for v in np.flatnonzero(shop.max_wait < NO_LIMIT).tolist():
        starts[v] = min(shop.work_calendar(o).finish(int(starts[v]), 0) for o in shop.options[v])
    if shortfalls := list(_shortfalls(shop, starts, ends, "even if its job has the shop to itself")):
        incumbent.prove_infeasible(shortfalls)


def keep_fixed_starts(incumbent: SharedIncumbent, seconds: float, threads: int) -> None:
    shop = incumbent.shop
    if not (slip := incumbent.score.slip) or model_size(shop, 1, math.inf) > LARGEST_MODEL:
        return
    model = add_rules(ShopModel(shop, shop.options, [Late()], horizon_of(shop, math.inf), incumbent.done))
    found = run_model(incumbent, model, minimize_slip(model, slip), seconds, threads, lambda _: None)
    if found.bound > 0:
        times, placement = timed(shop, incumbent.schedule)[1], incumbent.schedule.placement
        starts, ends, fixed = times.start[:-1, 0], times.end[:-1, 0], shop.tables.fixed
        if placement is not None:  # a fixed operation keeps its place there, even if it cannot be ready
            too_long = np.maximum(0, starts - np.roll(ends, 1) - shop.max_wait)
            starts = np.where(fixed < 0, starts, np.maximum(starts, fixed + placement.missed - too_long))
        rules = "fixed starts and waits" if (shop.max_wait < NO_LIMIT).any() else "fixed starts"
        cause = f"in the schedule found that misses the {rules} least"
        incumbent.prove_infeasible(list(_shortfalls(shop, starts, ends, cause)))


def _shortfalls(shop: Shop, starts: Ints, ends: Ints, cause: str) -> Iterator[MissedStart]:
    tables, show, latest = shop.tables, times_of(shop.plan).shown, np.roll(ends, 1) + shop.max_wait
    misses_pin = (tables.fixed >= 0) & (starts > tables.fixed)
    for v in np.flatnonzero(misses_pin | (starts > latest)).tolist():
        job, position = shop.plan.jobs[shop.job[v]].id, v - shop.chains[shop.job[v]].start + 1
        wanted, start = int(tables.fixed[v] if misses_pin[v] else latest[v]) * shop.tick, int(starts[v]) * shop.tick
        rule = f"is fixed at {show(wanted)}"
        if not misses_pin[v]:
            rule = f"must start by {show(wanted)} to keep its max_wait of {shown(int(shop.max_wait[v]) * shop.tick)}"
        yield MissedStart(
            job=job,
            operation=position,
            machine=shop.plan.machines[tables.machine[tables.first_option[v]]].id,
            fixed_start=plain(wanted),
            earliest_start=plain(start),
            missing_time=plain(start - wanted),
            message=f"Operation {position} of job {quoted(job)} {rule}, but starts at {show(start)} {cause}.",
        )
