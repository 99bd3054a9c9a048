"""The runs of a production plan in a range of periods, as both of its hand-overs read them."""

from collections import defaultdict, deque
from collections.abc import Iterator

from app.planning.core.faults import quoted
from app.planning.handovers.request import Request, refusal
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.evaluation.report.grids import item_grid
from app.planning.lot_sizing.evaluation.report.production_orders import timed_runs
from app.planning.lot_sizing.schema import TOLERANCE, LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.actions import TimedRun


class Production:
    def __init__(self, plan: LotSizingPlan, solution: LotSizingSolution, request: Request) -> None:
        self.plan, self.outcome = plan, Outcome(plan, solution.runs, solution.deliveries)
        self.timeline, self.clock = self.outcome.arrays.timeline, Clock(self.outcome)
        first, last = (
            self._period(request.first, "first", 0),
            self._period(request.last, "last", self.timeline.count - 1),
        )
        if last < first:
            raise refusal("out_of_range", f"{quoted(request.last)} is before {quoted(request.first)}.", "last")
        self.periods = range(first, last + 1)
        self.line_number = {line.id: m for m, line in enumerate(plan.lines)}
        self._all = sorted(timed_runs(self.outcome, self.clock), key=lambda run: (self.period_of(run), run.start))
        taken: dict[str | None, int] = defaultdict(int)
        for run in self._all:  # the runs' own ids need not differ
            taken[run.reference] += 1
            run.reference = f"{run.reference}/{taken[run.reference]}" if taken[run.reference] > 1 else run.reference
        self.runs = [run for run in self._all if self.period_of(run) in self.periods]
        """Soonest first, each with a reference of its own."""
        if not self.runs:
            labels = self.timeline.labels
            raise refusal("nothing_to_carry", f"The solution has no run from {labels[first]} to {labels[last]}.")

    def _period(self, label: str | None, option: str, default: int) -> int:
        t = default if label is None else self.timeline.place(label)
        if t is None or not 0 <= t < self.timeline.count:
            labels = self.timeline.labels
            message = f"{quoted(label)} is in none of the plan's periods, which run from {labels[0]} to {labels[-1]}."
            raise refusal("unknown_period", message, option)
        return t

    def period_of(self, run: TimedRun) -> int:
        return self.timeline.index[run.period]

    def uses(self, run: TimedRun) -> dict[str, float]:
        m, product = self.outcome.products[run.line, run.item]
        return {name: count for name, count in self.outcome.lines[m].uses(product).items() if count}

    def suppliers(self) -> dict[str | None, list[str]]:
        """For each run, those in the range whose output it uses. A component's oldest stock is taken first."""
        found: dict[str | None, list[str]] = defaultdict(list)
        carried = {run.reference for run in self.runs}
        for user, source in self._draws():
            if source is not None and source in carried and source not in found[user]:
                found[user].append(source)
        return found

    def _draws(self) -> Iterator[tuple[str | None, str | None]]:
        items = self.outcome.items
        made: dict[tuple[str, int], list[TimedRun]] = defaultdict(list)
        needed: dict[tuple[str, int], list[tuple[str | None, float]]] = defaultdict(list)
        for run in self._all:
            made[run.item, items[run.item].usable_from[self.period_of(run)]].append(run)
            for name, each in items[run.item].components.items():
                needed[name, self.period_of(run)].append((run.reference, each * run.quantity))
        components = {name for name, _ in needed}
        for grid in (item_grid(self.outcome, item) for item in items.values() if item.id in components):
            stock = deque[tuple[str | None, float]]([(None, grid.opening_stock[0])])
            for t in range(self.periods.stop):
                stock += [(None, grid.receipts[t]), *((run.reference, run.quantity) for run in made[grid.id, t])]
                for user, wanted in [*needed[grid.id, t], (None, grid.served[t] + grid.waste[t])]:
                    yield from ((user, source) for source in _take(stock, wanted))


def _take(stock: deque[tuple[str | None, float]], wanted: float) -> Iterator[str | None]:
    """The sources of the lots that it draws on."""
    while stock and wanted > TOLERANCE:
        source, left = stock.popleft()
        if left > wanted:
            stock.appendleft((source, left - wanted))
        if left > TOLERANCE:
            yield source
        wanted -= left
