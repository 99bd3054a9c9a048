"""A first roster: each person in turn takes their best schedule at prices that favour the places still open."""

import numpy as np

from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.timetable import Floats
from app.planning.roster.evaluation.check import read_roster
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.parameters import PRICING
from app.planning.roster.methods.column_generation.records import Small
from app.planning.roster.methods.mip.conflicts import any_schedule, report_conflicts


def construct(job: RosterJob) -> bool:
    """Whether it found one. The valid schedules of a start are kept, and the others repaired with few changes."""
    search, whole, demand = job.search, job.whole, job.demand
    rng, days = np.random.default_rng(search.options.seed), np.arange(whole.days)
    roster, missing = job.roster.copy(), np.arange(whole.people)
    if search.start is not None:
        roster[:] = read_roster(job.instance, search.start)[0]
        missing = np.flatnonzero(np.isinf(whole.costs(roster)))
    short, impossible = demand.short(np.delete(roster, missing, axis=0)), list[Person]()
    for done, person in enumerate(rng.permutation(missing).tolist()):
        left_to_others = demand.wanted * (len(missing) - done - 1) / whole.people
        prices = demand.clip(0.3 * job.scale * (short - left_to_others)) + 0.01 * job.scale * rng.random(short.shape)
        if search.start is not None:
            prices[days, roster[person]] += job.scale
        if (schedule := _schedule(job, person, prices, impossible)) is not None:
            roster[person] = schedule
            short[days, schedule] -= 1
        elif search.remaining <= 0 or job.instance.people[person] not in impossible:
            break
    else:
        if not impossible:
            job.propose(roster, whole.costs(roster))
            return True
    report_conflicts(search, (), impossible)
    return False


def _schedule(job: RosterJob, person: int, prices: Floats, impossible: list[Person]) -> Small | None:
    """A person who is proved to have none is added to `impossible`."""
    for attempt in range(PRICING.attempts):
        schedule, bound = job.whole.cheapest(person, prices, min(job.whole.width << attempt // 6, PRICING.widest_beam))
        job.whole.go_on()
        if schedule is not None or job.search.remaining <= 0:
            return schedule
        if bound == np.inf:
            impossible.append(job.instance.people[person])
            return None
    verdict = any_schedule(job.search, job.instance.people[person])
    if verdict.impossible:
        impossible.append(job.instance.people[person])
    return None if verdict.schedule is None else verdict.schedule.astype(np.int32)
