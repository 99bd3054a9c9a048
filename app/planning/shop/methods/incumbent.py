"""The incumbent: the best schedule and bound so far, in ticks, shared by a job's threads and passed to its `Search`."""

import math
import threading
import time

from app.planning.core.method import Method
from app.planning.core.search import Search
from app.planning.shop.clock import Span, plain
from app.planning.shop.methods import COMPACT, QUICK_BOUND
from app.planning.shop.methods.bounds import quick_bound
from app.planning.shop.methods.instance import Schedule, Shop
from app.planning.shop.methods.local_search.placement import with_placement
from app.planning.shop.methods.local_search.timing import Score, timed
from app.planning.shop.report import MissedStart, ShopReport
from app.planning.shop.schema import ScheduledOperation, ShopPlan, ShopSolution

ShopSearch = Search[ShopPlan, ShopSolution]

PATIENCE = 8
"""After a solution is checked and sent, the next waits this many times as long as that took."""


class SharedIncumbent:
    def __init__(self, search: ShopSearch, shop: Shop, first: Schedule) -> None:
        self.search, self.shop = search, shop
        self.schedule = with_placement(shop, first)
        self.score = timed(shop, self.schedule)[0]
        self.bound = 0.0
        self._published: Schedule | None = None
        self._quiet_until = 0.0
        self._lock = threading.Lock()

    @property
    def value(self) -> float:
        """The value to beat; infinite without a valid schedule."""
        return math.inf if self.score.slip else self.score.value

    @property
    def _closed(self) -> bool:
        return math.isfinite(value := self.value) and value - self.bound <= self.search.options.gap * value

    def offer(self, schedule: Schedule) -> Score:
        score = timed(self.shop, schedule := with_placement(self.shop, schedule))[0]
        with self._lock:
            if score < self.score:
                self.schedule, self.score = schedule.copy(), score
        return score

    def offer_bound(self, bound: float, source: Method) -> None:
        if self.search.can_bound(source) and (bound > self.bound or self.search.bound is None):
            self.bound = max(self.bound, bound)
            self.search.offer_bound(self.shop.in_plan_units(bound), source)

    def prove_infeasible(self, shortfalls: list[MissedStart]) -> None:
        self.search.prove_infeasible(ShopReport(shortfalls=shortfalls), COMPACT)

    def done(self) -> bool:
        """Whether to stop. Methods ask often, so this is also when a better schedule is passed on."""
        if self._closed or time.monotonic() >= self._quiet_until:
            self.publish()
        return self.search.should_stop()

    def publish(self) -> None:
        with self._lock:
            if self.schedule is self._published or self.score.slip:
                return
            schedule = self._published = self.schedule
            self._quiet_until = math.inf
        began = time.monotonic()
        self.search.offer(solution_of(self.shop, schedule))
        self._quiet_until = time.monotonic() + PATIENCE * (time.monotonic() - began)


class SurrogateIncumbent(SharedIncumbent):
    """The incumbent of a related shop, such as one with padded times, in a search for a schedule below `limit`.

    Its schedules go to the true incumbent. So do its bounds, up to the limit, if they are `trusted`.
    """

    def __init__(self, incumbent: SharedIncumbent, shop: Shop, trusted: bool, limit: float = math.inf) -> None:
        super().__init__(incumbent.search, shop, incumbent.schedule)
        self._incumbent, self._trusted, self._limit = incumbent, trusted, limit
        if shop is incumbent.shop:
            self.bound = incumbent.bound
        else:
            self.offer_bound(quick_bound(shop), QUICK_BOUND)

    @property
    def value(self) -> float:
        return min(super().value, self._limit)

    def offer(self, schedule: Schedule) -> Score:
        self._incumbent.offer(schedule)
        return super().offer(schedule)

    def offer_bound(self, bound: float, source: Method) -> None:
        if not self.search.can_bound(source):
            return
        self.bound = max(self.bound, bound)
        if self._trusted:
            self._incumbent.offer_bound(min(bound, self._limit), source)

    def done(self) -> bool:
        return self._incumbent.done() or self.bound >= self.value


def solution_of(shop: Shop, schedule: Schedule) -> ShopSolution:
    """The timetable in which nothing is late, job by job unless operations of no length need the schedule's order."""
    plan, tables = shop.plan, shop.tables
    times = timed(shop.on_time, schedule)[1]
    spans = list(zip(times.start[:-1, 0].tolist(), times.end[:-1, 0].tolist(), strict=True))
    pieces = _pieces(shop, schedule, spans) if plan.preemptive else {}
    operations = [
        ScheduledOperation(
            job=plan.jobs[shop.job[v]].id,
            operation=v - shop.chains[shop.job[v]].start + 1,
            machine=plan.machines[tables.machine[schedule.option[v]]].id,
            start=plain(spans[v][0] * shop.tick),
            end=plain(spans[v][1] * shop.tick),
            pieces=[[plain(time * shop.tick) for time in piece] for piece in pieces[v]] if pieces else None,
        )
        for v in (range(shop.size) if shop.nominal.all() else schedule.order.tolist())
    ]
    return ShopSolution(operations=operations)


def _pieces(shop: Shop, schedule: Schedule, spans: list[Span]) -> dict[int, list[Span]]:
    """An operation has all the time between its start and end that is not within those of one that interrupts it."""
    machine_of, pieces = shop.tables.machine[schedule.option].tolist(), dict[int, list[Span]]()
    unfinished: list[list[int]] = [[] for _ in shop.calendars]
    edges = sorted(
        (at, opens, v) for v, span in enumerate(spans) if span[1] > span[0] for opens, at in enumerate(span[::-1])
    )
    since = [0] * len(unfinished)
    for at, opens, v in edges:
        machine = machine_of[v]
        if stack := unfinished[machine]:
            pieces.setdefault(stack[-1], []).extend(shop.calendars[machine].available(since[machine], at))
        since[machine] = at
        if opens:
            stack.append(v)
        else:
            stack.pop()
    return {v: pieces.get(v, [span]) for v, span in enumerate(spans)}
