"""Deviations and a budget that would have covered a stated share of past planning windows."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from app.planning.core.documents import Amount, Document, Id, Whole
from app.planning.core.faults import Fault, InvalidInput, fault, parse, path_of, quoted
from app.planning.core.result import Output
from app.planning.uncertainty.demand_set import Floats

USUAL_COVERAGE = 0.9
LONGEST_HISTORY = 5000
Length = Annotated[int, Field(ge=1, le=1000), Whole]
Series = Annotated[list[Amount | None], Field(max_length=LONGEST_HISTORY)]


class ItemHistory(Document):
    """What one item sold."""

    id: Id
    """Returned with its proposal."""
    demand: Series
    """Units in each past period, oldest first. Null where it is not known."""
    forecast: Series | None = None
    """What had been forecast for the same periods. Absent: for each window, the mean of the periods before it."""


class History(Document):
    """Past demand, and the horizon to be planned."""

    periods: Length
    """The length of the plans that the proposals are for."""
    items: list[ItemHistory] = Field(min_length=1)
    """Each gets a proposal of its own."""
    coverage: float = Field(default=USUAL_COVERAGE, gt=0, le=1)
    """The least share of past windows whose errors must lie within the deviations and the budget together."""
    lookback: Length | None = None
    """For items without a `forecast`: how many periods before a window are averaged. Absent: a window's length."""
    lengths: list[Length] | None = None
    """For a plan of days and then weeks: how many past periods each of its periods spans. Absent: one each."""

    @property
    def ends(self) -> list[int]:
        """Of the plan's periods, in past periods from its start."""
        return list(itertools.accumulate(self.lengths or [1] * self.periods))


class Proposal(Output):
    """Limits for one item, ready to be copied into a plan."""

    id: str
    """As given."""
    cumulative_deviation: list[float]
    """Units, for each period of the horizon."""
    budget: float
    """Units."""
    period_deviation: list[float]
    """Units, for each period of the horizon."""
    windows: int
    """The past stretches of that many periods that have no gap. They overlap."""
    covered: float
    """The share of those windows that the limits cover."""
    bias: float
    """Units by which a window's total demand was above its forecast, on average."""
    forecast_errors: list[float]
    """Units of demand less forecast, for the same past periods on every item, for a plan's likely range."""


class Proposals(Output):
    """Uncertainty estimated from history."""

    items: list[Proposal]
    """In the order given, without the items whose history holds no window."""
    max_items_at_risk: int
    """For a plan of these items. In the share `coverage` of past windows, they together used no more of their limits
    than this many items have."""
    warnings: list[Fault]
    """Items that are left out, or whose history is too short to trust."""


def propose(data: object) -> Proposals:
    """Validate a raw `History` and propose limits, or raise `InvalidInput`."""
    history = parse(History, data, _length_faults(data) if isinstance(data, dict) else ())
    proposals, shares, warnings, span = [], [], [], history.ends[-1]
    trusted = span + math.ceil(1 / max(1 - history.coverage, 0.05) - 1e-9)
    past = _past_errors(history)
    for k, item in enumerate(history.items):
        windows, path = _errors(item, history), path_of("items", k, "demand")
        if not len(errors := windows[~np.isnan(windows[:, -1])]):
            needed = span + (0 if item.forecast is not None else history.lookback or span)
            message = f"{quoted(item.id)} is left out: it needs {needed} periods in a row without a gap."
            warnings.append(Fault(code="no_window", message=message, path=path))
            continue
        if len(errors) < trusted:
            message = (
                f"{quoted(item.id)} has only {len(errors)} windows, so the future may well lie outside its limits."
            )
            warnings.append(Fault(code="short_history", message=message, path=path))
        if gaps := int(np.isnan(past[k]).sum()):
            message = f"{quoted(item.id)} lacks {gaps} of the {len(past[k])} past errors. Its others stand in for them."
            warnings.append(Fault(code="gaps_filled", message=message, path=path))
        proposals.append(_proposal(item.id, errors, history.coverage, _without_gaps(past[k])))
        shares.append(_shares_used(windows, proposals[-1]))
    if not proposals:
        raise InvalidInput(warnings)
    return Proposals(items=proposals, max_items_at_risk=_items_at_risk(shares, history.coverage), warnings=warnings)


def _length_faults(data: Mapping[str, Any]) -> Iterator[Fault]:
    if isinstance(lengths := data.get("lengths"), list) and len(lengths) != data.get("periods"):
        yield fault("wrong_length", f"Give one length for each of the plan's periods; got {len(lengths)}.", "lengths")
    for k, item in enumerate(data["items"] if isinstance(data.get("items"), list) else ()):
        demand, forecast = (item.get(field) if isinstance(item, dict) else None for field in ("demand", "forecast"))
        if isinstance(demand, list) and isinstance(forecast, list) and len(demand) != len(forecast):
            message = f"Give a forecast for each of the {len(demand)} periods of demand; got {len(forecast)}."
            yield fault("wrong_length", message, "items", k, "forecast")


def _errors(item: ItemHistory, history: History) -> Floats:
    """The running sum of demand less that of the forecast, by window and period. From a gap on it is NaN."""
    demand, periods = np.array(item.demand, dtype=np.float64), history.ends[-1]
    before = 0 if item.forecast is not None else history.lookback or periods
    if len(demand) < before + periods:
        return np.zeros((0, history.periods))
    windows = sliding_window_view(demand, before + periods)
    if item.forecast is None:
        forecast = windows[:, :before].mean(axis=1, keepdims=True)
    else:
        forecast = sliding_window_view(np.array(item.forecast, dtype=np.float64), periods)
    errors: Floats = np.cumsum(windows[:, before:] - forecast, axis=1)
    return errors[:, np.subtract(history.ends, 1)]


def _past_errors(history: History) -> Floats:
    """Demand less forecast, by item and past period, for the periods in which any is known. Histories end together.

    Without forecasts, the mean that stands in for one is as old as that of a plan's middle period.
    """
    errors = np.full((len(history.items), max(len(item.demand) for item in history.items)), np.nan)
    lookback, age = history.lookback or history.ends[-1], history.ends[-1] // 2
    for row, item in zip(errors, history.items, strict=True):
        demand = np.array(item.demand, dtype=np.float64)
        if item.forecast is not None:
            row[len(row) - len(demand) :] = demand - np.array(item.forecast, dtype=np.float64)
        elif len(demand) > lookback + age:
            windows = sliding_window_view(demand, lookback + age + 1)
            row[len(row) - len(windows) :] = windows[:, -1] - windows[:, :lookback].mean(axis=1)
    return errors[:, ~np.isnan(errors).all(axis=0)]


def _without_gaps(errors: Floats) -> list[float]:
    """An error of 0 in a gap would narrow the range, so the known errors fill the gaps in turn."""
    gaps, filled = np.isnan(errors), errors.copy()
    filled[gaps] = np.resize(errors[~gaps], gaps.sum())
    return [round(error, 3) + 0.0 for error in filled.tolist()]


def _proposal(item: str, errors: Floats, coverage: float, past: list[float]) -> Proposal:
    """Deviations follow each period's typical error. They and the budget widen together until enough windows fit.

    A period's own deviation is its largest error in those windows.
    """
    sizes, steps = np.abs(errors).round(9), np.abs(np.diff(errors, prepend=0.0)).round(9)
    typical = np.sqrt((sizes**2).mean(axis=0))
    widths, spent = (sizes / np.where(typical > 0, typical, 1.0)).max(axis=1), sizes.sum(axis=1)
    strain = np.maximum(widths / (widths.mean() or 1.0), spent / (spent.mean() or 1.0))
    kept = np.argsort(strain, kind="stable")[: max(1, math.ceil(coverage * len(sizes) - 1e-9))]
    budget = _rounded_up(spent[kept].max())
    deviation = np.minimum(_rounded_up(widths[kept].max() * typical), budget)
    own = _rounded_up(steps[kept].max(axis=0))
    covered = ((sizes <= deviation + 1e-6) & (steps <= own + 1e-6)).all(axis=1) & (spent <= budget + 1e-6)
    return Proposal(
        id=item,
        cumulative_deviation=deviation.tolist(),
        budget=float(budget),
        period_deviation=own.tolist(),
        windows=len(sizes),
        covered=round(float(covered.mean()), 6),
        bias=round(float(errors[:, -1].mean()), 3) + 0.0,
        forecast_errors=past,
    )


def _shares_used(errors: Floats, limits: Proposal) -> Floats:
    """By window, the least share of the item's limits that holds its errors, and at most 1. NaN for one with a gap."""
    sizes = np.abs(errors)
    used = np.hstack([sizes, np.abs(np.diff(errors, prepend=0.0)), sizes.sum(axis=1, keepdims=True)]).round(9)
    allowed = np.array([*limits.cumulative_deviation, *limits.period_deviation, limits.budget])
    shares: Floats = np.minimum((used / np.maximum(allowed, 1e-9)).max(axis=1), 1.0)
    return shares


def _items_at_risk(shares: list[Floats], coverage: float) -> int:
    """Two items that each use half of their limits count as one. Where an item lacks a window, its mean stands in."""
    totals = np.zeros(max(map(len, shares)))
    known = np.zeros(len(totals), dtype=np.bool_)
    for own in shares:
        aligned = np.concatenate([np.full(len(totals) - len(own), np.nan), own])
        totals += np.where(np.isnan(aligned), np.nanmean(own), aligned)
        known |= ~np.isnan(aligned)
    return max(1, math.ceil(np.quantile(totals[known], coverage, method="inverted_cdf") - 1e-9))


def _rounded_up(units: Floats) -> Floats:
    rounded: Floats = np.ceil(np.round(units * 1000, 4)) / 1000
    return rounded
