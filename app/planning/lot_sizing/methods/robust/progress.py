"""Stress tests beside a search, so that the best plan of a running job has its worst case."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.robust.stress_test import StressTest
from app.planning.lot_sizing.schema import LotSizingSolution

LONGEST_TEST = 1.0
"""Seconds. The next test goes on with the items that this one did not prove."""

PAUSE_PER_SECOND = 7
"""Seconds of pause for each second of testing, which leaves the search nearly all of its processor time."""

SHORTEST_PAUSE = 0.25


def offer_tested(search: LotSearch, tested: LotSizingSolution) -> None:
    """It takes the place of the same solution with less evidence, and keeps the findings about that."""
    before = search.best
    search.offer(tested, wins_ties=True)
    if before and (now := search.best) and now.solution is tested and tested.runs is before.solution.runs:
        now.findings.update(before.findings)


@contextmanager
def testing_progress(watched: LotSearch, search: LotSearch, test: StressTest) -> Iterator[None]:
    """From time to time, test the best solution of `watched` and offer it to `search`, if that has a second core."""
    over = threading.Event()

    def test_briefly(solution: LotSizingSolution) -> bool:
        """Whether its worst case is proved."""
        deadline = time.monotonic() + LONGEST_TEST

        def remaining() -> float:
            beaten = search.best is not None and watched is search and search.best.solution is not solution
            return 0.0 if beaten or over.is_set() else deadline - time.monotonic()

        offer_tested(search, tested := test.run(solution, remaining))
        worst = search.kind.check(search.plan, tested).worst_case
        return worst is not None and worst.proved

    def follow() -> None:
        pause, proved_runs = SHORTEST_PAUSE, None
        while not over.wait(pause):
            began = time.monotonic()
            if (best := watched.best) and best.solution.runs is not proved_runs and test_briefly(best.solution):
                proved_runs = best.solution.runs
            pause = max(SHORTEST_PAUSE, PAUSE_PER_SECOND * (time.monotonic() - began))

    with ThreadPoolExecutor(1) as pool:
        follower = pool.submit(follow if search.threads > 1 else over.wait)
        try:
            yield
        finally:
            over.set()
        follower.result()
