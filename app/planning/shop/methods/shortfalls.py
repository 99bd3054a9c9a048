"""Finds a schedule that keeps the fixed starts, or proves that there is none and says by how much they are missed."""

import math

import numpy as np

from app.planning.core.faults import quoted
from app.planning.shop.clock import Ints, plain, shown
from app.planning.shop.methods.bounds import reach_of
from app.planning.shop.methods.exact import LARGEST_MODEL, model_size, run_model
from app.planning.shop.methods.formulation import add_rules
from app.planning.shop.methods.formulation.goals import horizon_of, minimize_slip
from app.planning.shop.methods.formulation.model import Late, ShopModel
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import Shop
from app.planning.shop.methods.local_search.timing import timed
from app.planning.shop.report import MissedStart


def explain_if_a_job_cannot_arrive(incumbent: SharedIncumbent) -> None:
    shop = incumbent.shop
    if shortfalls := _shortfalls(shop, reach_of(shop, shop.options).head, "even if its job has the shop to itself"):
        incumbent.prove_infeasible(shortfalls)


def keep_fixed_starts(incumbent: SharedIncumbent, seconds: float, threads: int) -> None:
    shop = incumbent.shop
    if not (slip := incumbent.score.slip) or model_size(shop, 1, math.inf) > LARGEST_MODEL:
        return
    model = add_rules(ShopModel(shop, shop.options, [Late()], horizon_of(shop, math.inf), incumbent.done))
    found = run_model(incumbent, model, minimize_slip(model, slip), seconds, threads, lambda _: None)
    if found.bound > 0:
        starts = timed(shop, incumbent.schedule)[1].start[:-1, 0]
        incumbent.prove_infeasible(
            _shortfalls(shop, starts, "in the schedule found that misses the fixed starts least")
        )


def _shortfalls(shop: Shop, starts: Ints, cause: str) -> list[MissedStart]:
    tables, shortfalls = shop.tables, []
    for v in np.flatnonzero((tables.fixed >= 0) & (starts > tables.fixed)).tolist():
        job, position = shop.plan.jobs[shop.job[v]].id, v - shop.chains[shop.job[v]].start + 1
        fixed, start = int(tables.fixed[v]) * shop.tick, int(starts[v]) * shop.tick
        shortfalls.append(
            MissedStart(
                job=job,
                operation=position,
                machine=shop.plan.machines[tables.machine[tables.first_option[v]]].id,
                fixed_start=plain(fixed),
                earliest_start=plain(start),
                missing_time=plain(start - fixed),
                message=f"Operation {position} of job {quoted(job)} is fixed at {shown(fixed)}, "
                f"but starts at {shown(start)} {cause}.",
            )
        )
    return shortfalls
