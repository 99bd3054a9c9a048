"""The titles of a production plan's tabs, and links to them."""

from app.planning.core.panels import PanelLink
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.schema import LotSizingPlan

TODAY, BOARD, STOCK, LOAD = "Today", "Gantt chart", "Stock", "Load"
FOLLOW = "Follow an order"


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

    def period_of(self, date: str) -> int:
        """What is overdue counts in the first period."""
        return max(self._timeline.place(date) or 0, 0)

    def to(self, sort: str, id: str) -> PanelLink:
        return PanelLink(self.names[sort][id], STOCK if sort in ("item", "material") else LOAD, f"{sort}/{id}")

    @staticmethod
    def to_order(id: str) -> PanelLink:
        return PanelLink(f"Order {id}", FOLLOW, id)
