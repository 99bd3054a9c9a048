"""Makes valid the schedules that pass a limit on a total, by planning a few of their weeks again."""

import numpy as np

from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.parameters import ROOT
from app.planning.roster.methods.column_generation.records import Small


def repair(job: RosterJob, roster: Small) -> bool:
    """In place. A person whose schedule cannot be mended takes that of the best roster. False if the search ends."""
    for person in np.flatnonzero(np.isinf(job.whole.costs(roster))).tolist():
        mended = (_best_mend(job, roster, person, 7 * weeks) for weeks in ROOT.repair_weeks)
        roster[person] = next((each for each in mended if each is not None), job.roster[person])
        if not job.whole.go_on():
            return False
    return True


def _best_mend(job: RosterJob, roster: Small, person: int, length: int) -> Small | None:
    """The cheapest valid schedule found that differs from the person's own in one stretch of this many days."""
    people, days = np.array([person]), roster.shape[1]
    alone, best, least = job.part(roster, people, 0, days, (0, 0)), None, np.inf
    for start in range(0, days, length):
        first, after = job.cut(start, min(start + length, days))
        part = job.part(roster, people, first, after)
        prices = np.where(part.demand.wanted > 0, part.demand.rates[0], -part.demand.rates[1])
        for _ in range(ROOT.repair_attempts):
            duties, bound = part.cheapest(0, prices, 2 * part.width)
            if duties is not None:
                row = roster[people]
                row[0, first:after] = duties
                if (cost := alone.costs(row)[0] + alone.demand.cost(row)) < least:
                    best, least = row[0], cost
            if not part.go_on() or bound == np.inf:
                break
    return best
