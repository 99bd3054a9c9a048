"""Plans to go with the public sales histories, which have no costs or capacities, and a history to go with `dairy`."""

from pathlib import Path
from statistics import fmean

import numpy as np

from app.files.histories.reading import read_history_table
from app.files.sheets.grid import Reading
from app.planning.core.calendars import date_of
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.backtest.history import History
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.uncertainty.demand_set import Floats
from benchmarks.dairy_plans import Raw

ITEMS, LINES, HORIZON = 20, 2, 8
CAPACITY, RUNNING_SHARE = 100.0, 0.7
"""Of a line's time, the mean demand before the backtest takes this share, before setups."""

DAILY_NOISE, WEEKLY_NOISE = 0.25, 0.08
"""Standard deviations of the logarithm of the dairy's demand: of each item on each day, and of all items in a week."""

PAST_WEEKS = 26


def sales(file: Path) -> History:
    """Items that have no gap, spread evenly over the file."""
    labels, demand = read_history_table((file.name, file.read_bytes()), Reading(), [])
    whole = [(item, units) for item, units in demand.items() if None not in units]
    return History(labels, dict(whole[n] for n in np.linspace(0, len(whole) - 1, ITEMS).astype(int)))


def plan_for(known: History) -> Raw:
    """Each item takes as much time as any other, and its economic lot lasts from 1.5 to 4 periods."""
    random, items = np.random.default_rng(0), []
    lines: list[Raw] = [{"id": f"L{m + 1}", "capacity": CAPACITY, "products": []} for m in range(LINES)]
    for n, (name, units) in enumerate(known.demand.items()):
        mean = max(fmean(each or 0.0 for each in units), 0.1)
        price, cover = round(float(random.uniform(5, 15)), 2), float(random.uniform(1.5, 4))
        holding = round(0.01 * price, 4)
        item = {"id": name, "initial_stock": round(2 * mean), "safety_cover": 1, "holding_cost": holding}
        items.append(item | {"shortfall_cost": 5 * holding, "lost_sale_cost": price})
        product = {"item": name, "unit_cost": price / 2, "setup_cost": round(holding * mean * cover**2 / 2, 2)}
        unit_time = RUNNING_SHARE * LINES * CAPACITY / len(known.demand) / mean
        lines[n % LINES]["products"].append(product | {"unit_time": round(unit_time, 4), "setup_time": 4})
    plan = {"kind": "lot_sizing", "periods": HORIZON, "items": items, "lines": lines}
    return plan | {"whole_units": True, "keep_closing_stock": True}


class DairyDemand:
    """Draws what customers ask for around a dairy's forecast. It is never less than they have ordered."""

    def __init__(self, plan: Raw, seed: int) -> None:
        self._random, self._days = np.random.default_rng(seed), arrays_of(LOT_SIZING.parse_plan(plan)).timeline.days
        self._items = [item for item in plan["items"] if "lost_sale_cost" in item]
        self._forecast, self._firm = self._daily(plan), self._daily(plan | {"forecasts": []})
        self._past_forecast = np.tile(self._daily(plan | {"orders": []})[:, :7], PAST_WEEKS)

    def _daily(self, plan: Raw) -> Floats:
        """By item and day, over the whole horizon."""
        horizon = {"start": plan["horizon"]["start"], "days": self._days[-1] - self._days[0]}
        sales = {name: plan[name] for name in ("kind", "forecasts", "orders", "weekday_shares")}
        bare = sales | {"horizon": horizon, "items": [{"id": item["id"]} for item in self._items], "lines": []}
        return np.array([item.demand for item in arrays_of(LOT_SIZING.parse_plan(bare)).items.values()])

    def _around(self, forecast: Floats) -> Floats:
        weekly = self._random.normal(0, WEEKLY_NOISE, forecast.shape[1] // 7).repeat(7)
        noise = weekly + self._random.normal(0, DAILY_NOISE, forecast.shape) - (DAILY_NOISE**2 + WEEKLY_NOISE**2) / 2
        demand: Floats = np.round(forecast * np.exp(noise))
        return demand

    def _by_item(self, rows: Floats) -> dict[str, list[float]]:
        return {item["id"]: row for item, row in zip(self._items, rows.tolist(), strict=True)}

    def history(self) -> History:
        """From the plan's first day on."""
        days = np.maximum(self._around(self._forecast), self._firm)
        return History([date_of(day) for day in range(self._days[0], self._days[-1])], self._by_item(days))

    def future(self) -> dict[str, list[float]]:
        """Another such history, by the plan's periods."""
        days = np.array(list(self.history().demand.values()))
        return self._by_item(np.add.reduceat(days, np.array(self._days[:-1]) - self._days[0], axis=1))

    def past(self) -> tuple[Raw, list[str]]:
        """The weeks before the plan, with their forecasts, as `planwell uncertainty` takes them, and their dates."""
        demand, forecast = self._by_item(self._around(self._past_forecast)), self._by_item(self._past_forecast)
        items = [{"id": name, "demand": units, "forecast": forecast[name]} for name, units in demand.items()]
        return {"items": items}, [date_of(day) for day in range(self._days[0] - 7 * PAST_WEEKS, self._days[0])]
