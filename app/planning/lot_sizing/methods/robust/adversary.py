"""The dearest course of demand for one item whose supply is planned.

Each of the checker's rules is a positive part of a sum such as A - D + Z, which `evaluation/item_scenarios.py` defines.
"""

from collections.abc import Callable

from app.planning.lot_sizing.evaluation.item_scenarios import ItemScenarios, Worst
from app.planning.solvers.mip_model import Linear, total, weighted
from app.planning.uncertainty.adversary_model import AdversaryModel


class ItemAdversary(ItemScenarios):
    def improve(self, known: Worst, solver: str, seconds: float, should_stop: Callable[[], bool]) -> Worst:
        model = AdversaryModel(self._demand)
        found, bound = model.maximize(self._cost_in(model), solver, seconds, should_stop)
        if found is not None and (cost := self.cost(found)) > known.cost:
            known = known._replace(cumulative_demand=found, cost=cost)
        return known._replace(bound=max(known.cost, min(known.bound, bound)))

    def _cost_in(self, model: AdversaryModel) -> Linear:
        on_hand: list[Linear] = []
        offset, terms = total([]), list[tuple[float, Linear]]()
        for t, spans in enumerate(self._spans):
            model.note_limit(offset, spans.offset.most)
            net = self._supply[t] - model.demand[t] + offset
            on_hand.append(model.positive_part(net, *spans.net))
            unserved = on_hand[t] - net
            lost = total([])
            if last_chance := range(self._oldest[t], self._oldest[t + 1]):
                *older, newest = last_chance
                lost = unserved if newest == t else self._unserved_up_to(model, newest, t, offset)
                terms.append((self._lost_sale[newest], lost))
                for origin in older:
                    if dearer := self._lost_sale[origin] - self._lost_sale[origin + 1]:
                        terms.append((dearer, self._unserved_up_to(model, origin, t, offset)))
            waste = self._waste(model, t, on_hand)
            above, closing = on_hand[t] - waste - self._targets[t], spans.closing
            if rate := self._holding[t] + self._shortfall[t]:
                target = self._targets[t]
                terms.append((rate, model.positive_part(-above, target - closing.most, target - closing.least)))
            terms += [(self._holding[t], above), (self._backlog[t], unserved - lost), (self._item.waste_cost, waste)]
            offset = offset + lost - waste
        model.note_limit(offset, self._most_offset)
        return weighted(terms)

    def _unserved_up_to(self, model: AdversaryModel, origin: int, period: int, offset: Linear) -> Linear:
        """Of what is unserved in `period`, the units that belong to `origin` or earlier."""
        supply, spans = self._supply[period], self._spans[period]
        least = self._demand.lowest[origin] - supply - spans.offset.most
        most = min(self._demand.highest[origin] - supply - spans.offset.least, -spans.net.least)
        return model.positive_part(model.demand[origin] - supply - offset, least, most)

    def _waste(self, model: AdversaryModel, period: int, on_hand: list[Linear]) -> Linear:
        """What is on hand beyond the stock that lasts longer, which is the last to be touched."""
        spans, young = self._spans[period], self._young(period)
        if spans.most_waste <= 0:
            return total([])
        used: Linear = 0.0
        if self._overtaken(period):
            for t, (earlier, before) in enumerate(
                zip(on_hand[: self._last_arrival(period)], self._spans, strict=False)
            ):
                lasting = self._lasting(period) - self._reserved[t]
                least, most = -max(before.net.most, 0.0), lasting - max(before.net.least, 0.0)
                used = used + model.positive_part(lasting - used - earlier, least, most)
        return model.positive_part(on_hand[period] - young + used, max(spans.net.least, 0.0) - young, spans.most_waste)
