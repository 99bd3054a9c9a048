"""One policy's way through a history: its latest plan, and what each period cost it."""

from collections.abc import Iterable, Mapping, Sequence

from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.arrays.stocks import owed
from app.planning.lot_sizing.backtest.schema import Period, Policy, PolicyName
from app.planning.lot_sizing.evaluation.changes import published_solution
from app.planning.lot_sizing.evaluation.report.grids import rates
from app.planning.lot_sizing.evaluation.report.waste import waste_value
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution, Run
from app.planning.lot_sizing.schema.actuals import Actuals, Flow
from app.planning.lot_sizing.schema.report import DECIMALS


class Course:
    def __init__(self, name: PolicyName, plan: LotSizingPlan, notice: int) -> None:
        self.name, self.plan, self._notice = name, plan, notice
        self.remainder = published_solution(plan)
        """What is left of the last solution, in the periods of `plan`. At first it is what the plan has published."""
        self.periods: list[Period] = []
        self._prices = arrays_of(plan)
        self._backlog = dict.fromkeys(self._prices.items, 0.0)
        self._stock_value = self._value_of(plan)

    def live(self, label: str, plan: LotSizingPlan, solution: LotSizingSolution, demand: Mapping[str, float]) -> None:
        """Carry out the solution's first period while customers ask for `demand`, and roll the plan."""
        labels, waiting, value = arrays_of(plan).timeline.labels, self._backlog, self._stock_value
        actuals = Actuals(demand=[Flow(item=item, quantity=units) for item, units in demand.items()])
        rolled = roll(plan, solution, labels[1], actuals, extend=True)
        notice = labels[: self._notice][: plan.published_periods]
        stocks, changes = rolled.stocks, 0
        if self.remainder is not None:
            changes = len(_places(self.remainder.runs, notice) ^ _places(solution.runs, notice))
        self.plan, self.remainder = rolled.plan, rolled.solution
        self._backlog = {name: stock.backlog[0] for name, stock in stocks.items()}
        self._stock_value = self._value_of(rolled.plan)
        figures = {
            "stock_used": value - self._stock_value,
            "demand": sum(stock.demand[0] - waiting[name] for name, stock in stocks.items()),
            "lost": sum(stock.lost[0] for stock in stocks.values()),
            "on_time": sum(max(stock.served[0] - waiting[name], 0.0) for name, stock in stocks.items()),
            "waste": waste_value(self._prices, stocks, rolled.materials),
        }
        self.periods.append(
            Period(
                label=label,
                costs={name: cost for name, cost in rolled.costs.items() if cost and name != "changes"},
                runs=len(_places(solution.runs, labels[:1])),
                changes=changes,
                **{name: round(figure, DECIMALS) + 0.0 for name, figure in figures.items()},
            )
        )

    def _value_of(self, plan: LotSizingPlan) -> float:
        """Items are paid for when they are made, so those in quarantine count. Materials are paid for on arrival."""
        arrays, prices = arrays_of(plan), self._prices.making_cost
        items = (
            prices[name] * (sum(units for _, units in item.opening) + sum(item.receipts) - self._backlog[name])
            for name, item in arrays.items.items()
        )
        materials = (
            each.given.unit_cost * (sum(units for _, units in each.opening) - owed(each.given.initial_stock))
            for each in arrays.materials.values()
        )
        return sum(items) + sum(materials)

    def totals(self, count: int) -> Policy:
        """Over that many first periods."""
        periods = self.periods[:count]

        def total(name: str) -> float:
            return round(float(sum(getattr(period, name) for period in periods)), DECIMALS) + 0.0

        demand, lost = total("demand"), total("lost")
        shares = rates(demand, lost, demand - lost - total("on_time"), 0.0, 0.0)
        return Policy(
            name=self.name,
            cost=total("cost"),
            paid=round(total("cost") - total("stock_used"), DECIMALS),
            stock_used=total("stock_used"),
            service_rate=shares["service_rate"],
            on_time_rate=shares["on_time_rate"],
            waste=total("waste"),
            runs=int(total("runs")),
            changes=int(total("changes")),
            periods=periods,
        )


def _places(runs: Iterable[Run], periods: Sequence[str]) -> set[tuple[str, str, str]]:
    return {(run.line, run.period, run.item) for run in runs if run.period in periods}
