"""The bill of components and the recipes, as the model reads them."""

from collections.abc import Iterable

from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, LotModel

Uses = list[list[tuple[float, Candidate]]]
"""By period: each run that takes something, with the units that it takes for each unit made."""


def parents_first(instance: Instance) -> list[int]:
    bill = instance.bill
    return bill.bottom_up[::-1].tolist() if len(bill.parent) else list(range(len(instance.plan.items)))


def parents_of(instance: Instance, item: int) -> list[tuple[int, float]]:
    """With the units of `item` in a unit of each."""
    bill, rows = instance.bill, instance.bill.component == item
    return list(zip(bill.parent[rows].tolist(), bill.quantity[rows].tolist(), strict=True))


def components_of(instance: Instance, item: int) -> list[tuple[int, float]]:
    """With the units of each in a unit of `item`."""
    bill, rows = instance.bill, instance.bill.parent == item
    return list(zip(bill.component[rows].tolist(), bill.quantity[rows].tolist(), strict=True))


def uses_by(model: LotModel, users: Iterable[tuple[int, float]]) -> Uses:
    """A run takes its components and materials in its own period."""
    uses: Uses = [[] for _ in range(model.instance.periods)]
    for item, each in users:
        for run in model.runs_of[item]:
            uses[run.period].append((each, run))
    return uses


def can_change(model: LotModel, items: Iterable[int]) -> bool:
    """Whether any of these items could make another quantity than in the plan that the model is restricted to."""
    return model.form.around is None or any(not run.held for item in items for run in model.runs_of[item])
