"""The master in whole numbers. Its value is a bound, never a cost: its shifts still have to be tried."""

from collections.abc import Callable

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.formulation import settings, whole_master, whole_values
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned


def solve_whole(job: ShiftsJob, master: Master, gap: float, left: Callable[[], float]) -> Floats | None:
    search = job.search
    try:
        model, shifts = whole_master(master, lambda: left() <= 0)
    except Abandoned:
        return None
    outcome = mip.solve(
        model,
        settings(search, left(), gap, search.threads),
        start=None if job.best is None else dict(zip(shifts, job.best[0].tolist(), strict=True)),
        should_stop=search.should_stop,
    )
    if not master.restricted:
        job.infeasible = job.infeasible or outcome.status == "infeasible"
        job.offer_bound(outcome.bound or 0.0)
    return None if outcome.values is None else whole_values(outcome.values, shifts)


def cut_at_whole_points(job: ShiftsJob, master: Master, enough: float, left: Callable[[], float]) -> None:
    """Solve, cut at the answer, and repeat, until the gap is `enough` or an answer comes twice."""
    search, seen = job.search, set()
    while not search.proved and (search.gap is None or search.gap > enough):
        turn = job.clock(1.0, max(left() / 4, min(left(), 1.0)))
        counts = solve_whole(job, master, max(enough, search.options.gap) / 2, turn)
        if counts is None or counts.tobytes() in seen:
            return
        seen.add(counts.tobytes())
        value = job.separate(master, counts, left)
        if value is None or value * job.instance.unit < search.objective:
            job.try_shifts(counts)
