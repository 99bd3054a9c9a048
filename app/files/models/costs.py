"""The costs that steer a plan and that an ERP seldom holds, as shares of what each product is worth."""

from typing import Any

from app.files.models.lines import Placed
from app.files.models.notes import Notes
from app.files.models.plant import Plant, Product
from app.files.models.supplement import Supplement
from app.planning.core.documents import LARGEST_NUMBER


def _rounded(money: float) -> float:
    return min(float(f"{money:.6g}"), LARGEST_NUMBER)


class Costs:
    """Give it each product after its components."""

    def __init__(self, plant: Plant, supplement: Supplement, notes: Notes) -> None:
        self.plant, self.supplement, self.notes = plant, supplement, notes
        self._worth: dict[str, float] = {}
        self._holding: dict[str, float] = {}
        self._unit: dict[str, float] = {}
        """What the plan pays for a unit, with its components."""
        self._run: dict[str, float] = {}
        """What it pays for the smallest run or purchase, and for those of the components."""
        self._smallest: dict[str, float] = {}
        for order in plant.sales:
            self._smallest[order.product] = min(order.quantity, self._smallest.get(order.product, order.quantity))

    def of(self, product: Product, placed: list[Placed]) -> dict[str, Any]:
        """The cost fields of its item or, where it is on no line, of its material."""
        self._add_up(product, placed)
        id_, worth, settings = product.id, self._worth[product.id], self.supplement
        holding = product.holding_cost
        if holding is None:
            holding = worth * (percent := settings["holding cost percent"]) / 100 / 365
            self.notes.default("holding cost", f"{percent:g}% of a unit's cost for a year", id_)
        self._holding[id_] = holding
        self._charge_work_in_progress(product, placed)
        fields: dict[str, Any] = {"holding_cost": {"per_day": _rounded(holding)}}
        if product.safety_stock:
            percent = settings["shortfall cost percent"]
            fields["shortfall_cost"] = {"per_day": _rounded(worth * percent / 100)}
            self.notes.default(
                "cost of falling below the safety stock", f"{percent:g}% of a unit's cost for a day", id_
            )
        return fields | (self._of_demand(product) if placed else {})

    def _charge_work_in_progress(self, product: Product, placed: list[Placed]) -> None:
        """A plan holds nothing during a lead time, so it would start runs only to save their components' holding."""
        daily = sum(units * self._holding[part] for part, units in product.recipe.items())
        if cost := daily * (product.lead_time or 0):
            for each in placed:
                each.routing.unit_cost += cost
            self.notes.assume("A run pays the holding cost of its components over its lead time.", product.id)

    def _of_demand(self, product: Product) -> dict[str, Any]:
        id_, late, lost = product.id, product.late_cost, product.lost_sale_cost
        worth = max(product.price or 0, self._worth[id_], self._unit[id_])
        if late is None:
            late = worth * (percent := self.supplement["late cost percent"]) / 100
            self.notes.default("late cost", f"{percent:g}% of a unit's price or cost for a day", id_)
        if lost is None:
            smallest = self._smallest.get(id_) or product.weekly_demand or 1
            lost = worth * (factor := self.supplement["lost sale factor"]) + self._run[id_] / smallest
            instead = f"{factor:g} times a unit's price or cost, and enough besides to pay a run for the smallest order"
            self.notes.default("lost sale cost", instead, id_)
        return {"backlog_cost": {"per_day": _rounded(late)}, "lost_sale_cost": _rounded(lost)}

    def _add_up(self, product: Product, placed: list[Placed]) -> None:
        id_, unit, setup = product.id, product.cost or 0.0, 0.0
        if product.is_made:
            first = placed[0]
            setup, one = (
                sum(minutes * (self.plant.centres[c].cost_per_hour or 0) / 60 for c, minutes in first.loads(n).items())
                for n in (0, 1)
            )
            unit = first.routing.unit_cost + one - setup
        if product.setup_cost is None and product.is_made and not product.is_kit:
            product.setup_cost = cost = self.supplement["setup cost"]
            self.notes.default("setup cost", f"{cost:g}" if cost else "0, so no lot is larger than it need be", id_)
        self._unit[id_] = unit + sum(units * self._unit[part] for part, units in product.recipe.items())
        least = max(product.min_lot or 0, product.lot_multiple or 0)
        self._run[id_] = setup + (product.setup_cost or 0) + least * self._unit[id_]
        self._run[id_] += sum(self._run[part] for part in product.recipe)
        parts = sum(units * self._worth[part] for part, units in product.recipe.items())
        # A product that is worth no more than its parts would be made without demand, to save their holding cost.
        is_plausible = product.cost is not None and product.cost > parts
        self._worth[id_] = (is_plausible and product.cost) or (1.1 * parts + unit if parts else unit or 1.0)
        if product.cost and not is_plausible:
            sentence = "A product whose cost is not above that of its components is valued at 1.1 times theirs."
            self.notes.assume(sentence, id_, product.place)
        elif not product.cost:
            instead = "its work and 1.1 times its components" if parts else "its work" if unit else "1"
            self.notes.default("cost", f"in stock and in shortage, a unit is valued at {instead}", id_)
