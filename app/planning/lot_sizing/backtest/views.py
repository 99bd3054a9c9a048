"""A backtest as tables and charts."""

import itertools
from collections.abc import Callable, Sequence

from app.planning.core.views import Chart, Indicator, Series, Table, Tone, Value
from app.planning.lot_sizing.backtest.schema import Backtest, Policy, PolicyName
from app.planning.lot_sizing.presentation.summary import percent_served

TITLES: dict[PolicyName, str] = {"auto": "Auto", "steady": "Auto, steady", "mrp": "MRP"}
_TONES: dict[PolicyName, Tone] = {"auto": "main", "steady": "good", "mrp": "muted"}


def description(found: Backtest) -> str:
    """What was done, with every setting that was left to its default."""
    settings, periods = found.settings, found.policies[0].periods
    forecast = f"the average of up to {_periods(settings.lookback)} before it"
    price = "the plan's change_cost" if settings.change_cost is None else f"{settings.change_cost:,.10g}"
    return (
        f"Lived {_periods(len(periods))}, from {periods[0].label} to {periods[-1].label}. "
        f"Each plan used {forecast if settings.forecast == 'average' else 'the forecast in the plan'}. "
        f"A change is a run added or dropped in a plan's first {_periods(settings.notice)}"
        + (f"; the steady policy pays {price} for one." if _policy(found, "steady") else ".")
    )


def _periods(count: int) -> str:
    return f"{count} period{'s' * (count != 1)}"


def _policy(found: Backtest, name: PolicyName) -> Policy | None:
    return next((policy for policy in found.policies if policy.name == name), None)


def saving(found: Backtest, policy: Policy) -> float | None:
    """As a share of the cost under MRP."""
    mrp = _policy(found, "mrp")
    return None if mrp is None or policy is mrp or mrp.cost <= 0 else 1 - policy.cost / mrp.cost


def _side_by_side(title: str, found: Backtest, rows: Sequence[tuple[str, Callable[[Policy], Value]]]) -> Table:
    cells = [(name, *map(figure, found.policies)) for name, figure in rows]
    columns = ("Figure", *(TITLES[policy.name] for policy in found.policies))
    return Table(title, columns, [row for row in cells if any(cell is not None for cell in row[1:])])


def outcome(found: Backtest) -> Table:
    is_late = any(policy.on_time_rate != policy.service_rate for policy in found.policies)
    rows: list[tuple[str, Callable[[Policy], Value]]] = [
        ("Realised cost", lambda policy: policy.cost),
        (
            "Saving over MRP, %",
            lambda policy: None if (share := saving(found, policy)) is None else round(100 * share, 2),
        ),
        ("Service rate, %", lambda policy: percent_served(policy.service_rate)),
        ("On-time rate, %", lambda policy: percent_served(policy.on_time_rate) if is_late else None),
        ("Value of waste", lambda policy: policy.waste),
        ("Runs", lambda policy: policy.runs),
        ("Changes", lambda policy: policy.changes),
    ]
    return _side_by_side("Backtest", found, rows)


def costs(found: Backtest) -> Table:
    def paid(name: str) -> Callable[[Policy], float]:
        return lambda policy: round(sum(period.costs.get(name, 0.0) for period in policy.periods), 6)

    names = {name: None for policy in found.policies for period in policy.periods for name in period.costs}
    rows = [(name.replace("_", " ").capitalize(), paid(name)) for name in names]
    rows += [("Stock used up", lambda policy: policy.stock_used), ("Realised cost", lambda policy: policy.cost)]
    return _side_by_side("Costs", found, rows)


def by_period(found: Backtest) -> Table:
    rows = [
        (each.label, TITLES[policy.name], each.cost, each.demand, each.lost, each.waste, each.runs, each.changes)
        for policy in found.policies
        for each in policy.periods
    ]
    return Table(
        "Periods", ("Period", "Policy", "Cost", "Demand", "Lost", "Value of waste", "Runs", "Changes"), rows, 2
    )


def indicators(found: Backtest) -> list[Indicator]:
    return [
        Indicator(f"{TITLES[policy.name]}: saving over MRP", share, share=True, tone="warning" if share < 0 else None)
        for policy in found.policies
        if (share := saving(found, policy)) is not None
    ]


def charts(found: Backtest) -> list[Chart]:
    """Running sums. Costs are too alike to tell apart, so where there is an MRP run they are shown against it."""
    labels = [period.label for period in found.policies[0].periods]

    def so_far(policy: Policy, name: str) -> list[float]:
        return list(itertools.accumulate(getattr(period, name) for period in policy.periods))

    def chart(title: str, unit: str, values: Callable[[Policy], list[float]]) -> Chart:
        series = [Series(TITLES[each.name], values(each), tone=_TONES[each.name]) for each in found.policies]
        return Chart(title, labels, series, y_title=unit)

    if mrp := _policy(found, "mrp"):
        theirs = so_far(mrp, "cost")
        cost = chart(
            "Saving over MRP so far",
            "Money",
            lambda policy: [round(a - b, 6) for a, b in zip(theirs, so_far(policy, "cost"), strict=True)],
        )
    else:
        cost = chart("Realised cost so far", "Money", lambda policy: so_far(policy, "cost"))
    return [
        cost,
        chart("Demand lost so far", "Units", lambda policy: so_far(policy, "lost")),
        chart("Waste so far", "Money", lambda policy: so_far(policy, "waste")),
        chart("Changes so far", "Runs added or dropped", lambda policy: so_far(policy, "changes")),
    ]
