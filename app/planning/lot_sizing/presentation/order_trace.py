"""A customer order, followed down to the runs, components and purchases that serve it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from app.planning.core.panels import Panel, Subject, Titled
from app.planning.core.printouts import on_day
from app.planning.core.result import Result
from app.planning.core.traces import Trace, TraceStep
from app.planning.core.views import Table, Tone, compact
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.pegging import Draw, Pegging
from app.planning.lot_sizing.presentation.links import FOLLOW, Links
from app.planning.lot_sizing.presentation.worklists import report_of, words
from app.planning.lot_sizing.schema import Item, LotSizingPlan, LotSizingSolution, Material
from app.planning.lot_sizing.schema.actions import OrderStatus, TimedRun
from app.planning.lot_sizing.schema.report import DECIMALS
from app.planning.lot_sizing.wording import figure

MOST_STEPS = 2_000
ASSUMPTIONS = (
    "The plan reserves nothing for an order: it decides totals for each period. These links are worked out afterwards, "
    "and a new plan may give others. They are no record of which batch went where.",
    "Stock that expires soonest is used first, and otherwise the oldest. In each period, runs take what they need in "
    "the order of their starts. Customer orders take next, by priority and due date, and other demand last.",
    "An order that takes a share of a run is given the same share of everything that the run uses.",
)
_TONES: dict[str, Tone] = {"on_time": "good", "late": "warning", "short": "bad"}


def order_panels(plan: LotSizingPlan, result: Result) -> list[Panel]:
    """One panel if the plan has customer orders, with those that are late or short first."""
    orders = sorted(result.report.get("orders", ()), key=lambda order: order["status"] not in ("late", "short"))
    subjects = [
        Subject(
            each["id"], " · ".join(filter(None, (each["id"], words(each["status"]), each["customer"], each["item"])))
        )
        for each in orders
    ]
    return [Panel(FOLLOW, lambda order: _Follower(plan, result).shapes(order), subjects, "Order")] if orders else []


class _Follower:
    def __init__(self, plan: LotSizingPlan, result: Result) -> None:
        solution, self.report = LotSizingSolution.model_validate(result.solution), report_of(result)
        self.outcome = Outcome(plan, solution.runs, solution.deliveries)
        self.pegging, self.labels = Pegging(self.outcome, self.report.runs), self.outcome.labels
        self.known: dict[str, Item | Material] = {each.id: each for each in plan.items}
        self.known |= {each.id: each for each in plan.materials}
        self.links = Links(plan)
        self.proposals = {(each.material, each.needed_on): each for each in self.report.purchases}
        self.bought = defaultdict[tuple[str, str], float](float)
        """The units of each purchase proposal that the steps so far take."""

    def shapes(self, name: str | None) -> list[Titled]:
        order = next(each for each in self.report.orders if each.id == name)
        steps, assumptions = list(islice(self._of_order(order), MOST_STEPS + 1)), list(ASSUMPTIONS)
        if len(steps) > MOST_STEPS:
            assumptions.insert(0, f"Only the first {MOST_STEPS:,} lots are followed, so purchases may be missing too.")
        title = f"{order.id}{f' for {order.customer}' if order.customer else ''}: {order.item_name or order.item}"
        trace = Trace(title, _summary(order), _TONES.get(order.status), steps[:MOST_STEPS], assumptions)
        return [trace, *([self._purchases()] if self.bought else [])]

    def _of_order(self, order: OrderStatus) -> Iterator[TraceStep]:
        due = self.outcome.arrays.timeline.place(order.due) or 0
        for draw in self.pegging.draws(order.item, order.id):
            step = self._step(order.item, draw, 1.0, 0)
            if draw.period > due:
                step = replace(step, note=f"Delivered late: {self._period(draw.period)}.", tone="warning")
            yield step
            yield from self._below(draw, 1.0)
        if order.status == "short":
            name = order.item_name or order.item
            yield TraceStep(0, name, "Not served", order.short, order.quantity, order.unit, tone="bad")

    def _below(self, top: Draw, top_share: float) -> Iterator[TraceStep]:
        """Depth first, with a list in place of recursion, since a bill may have any number of levels."""
        waiting = self._parts(top, top_share, 1)
        while waiting:
            name, draw, share, level, parent = waiting.pop()
            yield self._step(name, draw, share, level, parent)
            waiting += self._parts(draw, share, level + 1)

    def _parts(self, draw: Draw, share: float, level: int) -> list[tuple[str, Draw, float, int, TimedRun]]:
        """What the run behind a draw takes, the last first, with the share of it that goes to the order."""
        if draw.lot is None or (run := draw.lot.run) is None:
            return []
        own, parent = share * draw.units / draw.lot.units, self.report.runs[run]
        found = [(name, each) for name in self.pegging.recipe(run) for each in self.pegging.draws(name, run)]
        return [(name, each, own, level, parent) for name, each in reversed(found)]

    def _step(self, name: str, draw: Draw, share: float, level: int, parent: TimedRun | None = None) -> TraceStep:
        given, lot = self.known[name] if level else self.outcome.items[name].given, draw.lot
        step = TraceStep(level, given.name or name, "Missing", round(share * draw.units, DECIMALS), unit=given.unit)
        step = replace(step, link=self.links.to("material" if isinstance(given, Material) else "item", name))
        if lot is None:
            return replace(
                step, when=self.labels[draw.period], note="The run needs it, and it is not there.", tone="bad"
            )
        step = replace(step, whole=round(lot.units, DECIMALS))
        if lot.run is not None:
            return self._made(step, self.report.runs[lot.run], parent)
        if lot.source == "opening":
            until = f"Usable until {self._period(lot.last_usable)}." if lot.last_usable < self.outcome.count else None
            return replace(step, source="In stock", note=until)
        step = replace(step, when=self.labels[lot.arrival], where=getattr(given, "supplier", None))
        if lot.source == "receipt":
            return replace(step, source="Already on its way")
        self.bought[name, self.labels[lot.arrival]] += share * draw.units
        if (order_on := self.proposals[name, self.labels[lot.arrival]].order_on) is None:
            return replace(step, source="To buy", note="It is inside the supplier's lead time.", tone="bad")
        return replace(step, source="To buy", note=f"Order by {order_on}.")

    def _period(self, t: int) -> str:
        return self.labels[t] if self.outcome.arrays.timeline.days else f"period {self.labels[t]}"

    def _made(self, step: TraceStep, run: TimedRun, parent: TimedRun | None) -> TraceStep:
        when = run.period
        if run.starts_at and run.ends_at:
            when = f"{on_day(run.starts_at, None)} to {on_day(run.ends_at, run.starts_at[:10])}"
        step = replace(step, source="Production order", reference=run.reference, where=run.line, when=when)
        if parent and parent.starts_at and run.ends_at and run.ends_at[:19] > parent.starts_at[:19]:
            note = "It ends after the run above starts. A machine schedule settles the order within a period."
            return replace(step, note=note, tone="warning")
        return step

    def _purchases(self) -> Table:
        rows = [
            (
                *(each.order_on or "too late", each.name or each.material, each.supplier, each.needed_on),
                *(each.quantity, round(self.bought[place], DECIMALS), each.unit),
            )
            for place, each in self.proposals.items()
            if place in self.bought
        ]
        columns = "Order on", "Material", "Supplier", "Needed on", "Proposed", "For this order", "Unit"
        return compact("Purchases that it still needs", columns, rows, headings=2)


def _summary(order: OrderStatus) -> str:
    outcomes = {
        "on_time": "It is served on time.",
        "late": f"It is late, and served in full by {order.served_by}.",
        "short": "Some of it is never served." if order.served_by else "None of it is served.",
        "after_horizon": "That is after the horizon, so nothing is planned for it yet.",
    }
    ordered = f"{figure(order.quantity)} {order.unit or 'units'}"
    return f"{ordered}, due {order.due}. {outcomes[order.status]} {order.message or ''}".strip()
