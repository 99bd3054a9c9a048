"""The titles of a production plan's tabs, and links to them."""

from app.planning.core.panels import PanelLink, Subject, span_of
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.presentation.plain_words import plain_words
from app.planning.lot_sizing.schema import LotSizingPlan

TODAY, BOARD, STOCK, LOAD = "Today", "Gantt chart", "Stock", "Load"
FOLLOW = "Follow an order"
CELLS_AT_ONCE = 3000
"""Items times periods. The Gantt chart of a larger plan shows some periods at a time, and at least two."""


class Links:
    """A subject's id begins with its sort, since an item and a material, or a line and a resource, may share an id."""

    def __init__(self, plan: LotSizingPlan) -> None:
        self.names = {
            "item": {each.id: each.name or each.id for each in plan.items},
            "material": {each.id: each.name or each.id for each in plan.materials},
            "line": {each.id: each.name or each.id for each in plan.lines},
            "resource": {each.id: each.name or each.id for each in plan.resources},
        }
        self.units = {("item", each.id): each.unit for each in plan.items}
        self.units |= {("material", each.id): each.unit for each in plan.materials}
        self.time_unit = plan.time_unit and f"{plan.time_unit}s"
        self._timeline = arrays_of(plan).timeline
        self.periods = self._timeline.index
        self.periods_at_once = max(CELLS_AT_ONCE // len(plan.items), 2)
        self.reworded = plain_words(plan)

    def windows(self) -> list[Subject]:
        """The parts in which the Gantt chart is shown."""
        labels, size = self._timeline.labels, self.periods_at_once
        parts = [labels[first : first + size] for first in range(0, len(labels), size)]
        return [Subject(part[0], span_of(part[0], part[-1])) for part in parts] if len(parts) > 1 else []

    def period_of(self, date: str) -> int:
        """What is overdue counts in the first period."""
        return max(self._timeline.place(date) or 0, 0)

    def to(self, sort: str, id: str) -> PanelLink:
        return PanelLink(self.names[sort][id], STOCK if sort in ("item", "material") else LOAD, f"{sort}/{id}")

    def to_board(self, label: str, period: str, find: str | None = None) -> PanelLink:
        t, size = self.periods[period], self.periods_at_once
        window = self._timeline.labels[t - t % size] if size < self._timeline.count else None
        return PanelLink(label, BOARD, window, find, period)

    def to_periods(self) -> list[PanelLink]:
        """Each in the Gantt chart. Where they differ in length, the longer ones say so."""
        labels, lengths = self._timeline.labels, self._timeline.lengths
        if len(set(lengths)) < 2:
            return [self.to_board(label, label) for label in labels]
        spans = (
            label if days == 1 else f"{label} {days}\N{NO-BREAK SPACE}days"
            for label, days in zip(labels, lengths, strict=True)
        )
        return list(map(self.to_board, spans, labels))

    @staticmethod
    def to_order(id: str) -> PanelLink:
        return PanelLink(f"Order {id}", FOLLOW, id)
