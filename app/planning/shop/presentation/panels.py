"""The tabs of a shop's result: what needs its planner, and the Gantt chart to work on."""

import datetime as dt
import itertools
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace

from app.planning.core.panels import Concern, Concerns, HeatMap, HeatRow, Panel, PanelLink, Titled, listed
from app.planning.core.result import Result
from app.planning.core.views import Tone
from app.planning.shop.clock import MILLION, Calendar, exact, plain, shown
from app.planning.shop.presentation.axis import Axis
from app.planning.shop.presentation.board import board, name_of
from app.planning.shop.presentation.machine_lists import lists_panel
from app.planning.shop.report import ShopReport, TimedOperation
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

TODAY, BOARD = "Today", "Gantt chart"
MOST_COLUMNS = 24


def panels(plan: ShopPlan, result: Result) -> list[Panel]:
    """An operation of a preemptive plan has pieces that no edit moves, so its Gantt chart is among the charts."""
    if not (report := ShopReport.of(result)).operations:
        return []
    today = Panel(TODAY, lambda _: _today(plan, report))
    gantt = [] if plan.preemptive else [Panel(BOARD, lambda _: [board(plan, result, report)])]
    return [today, *gantt, lists_panel(plan, report)]


def remedies(plan: ShopPlan, result: Result) -> list[Panel]:
    at = times_of(plan).shown
    entries = [
        Concern(
            "Cannot start in time",
            PanelLink(f"{each.job}, operation {each.operation}, on {each.machine}", None),
            at(exact(each.fixed_start)),
            each.missing_time,
            _unit(plan),
            each.message,
            "bad",
        )
        for each in ShopReport.of(result).shortfalls
    ]
    return [Panel(TODAY, lambda _: [listed("What cannot be kept", entries, "")])] if entries else []


def _unit(plan: ShopPlan) -> str | None:
    return plan.time_unit and f"{plan.time_unit}s"


def _moment(plan: ShopPlan, time: float) -> str:
    """On the clock, to the minute."""
    times = times_of(plan)
    return f"{times.dates.local(exact(time)):%Y-%m-%d %H:%M}" if times.dates else shown(exact(time))


def _link(plan: ShopPlan, label: str, find: str) -> PanelLink:
    return PanelLink(label, "Schedule" if plan.preemptive else BOARD, find=find)


def _today(plan: ShopPlan, report: ShopReport) -> list[Titled]:
    threats = [
        Concern(
            "May run late",
            _link(plan, f"{each.job}, operation {each.operation}", each.job),
            f"On {each.machine}",
            each.deviation,
            _unit(plan),
            f"If it is on time, the worst case is better by {shown(exact(each.delay))}.",
        )
        for each in report.threats
    ]
    at_risk = [listed("What threatens the promise", threats, "The gravest first.")] if threats else []
    return [_late_jobs(plan, report), _heat_map(plan, report), *at_risk]


def _late_jobs(plan: ShopPlan, report: ShopReport) -> Concerns:
    routes: dict[str, list[TimedOperation]] = {job.id: [] for job in plan.jobs}
    for operation in sorted(report.operations, key=lambda each: each.operation):
        routes[operation.job].append(operation)
    times, entries = times_of(plan), []
    for job, dates in zip(plan.jobs, report.jobs, strict=True):
        if not (late := dates.tardiness or dates.worst_tardiness):
            continue
        route = routes[job.id]
        ready = [plain(times.earliest(job, job.operations[0])), *(each.end for each in route)]
        wait, waiting = max(((each.start - ready[k], each) for k, each in enumerate(route)), key=lambda pair: pair[0])
        why = f"It ends at {_moment(plan, dates.finish)}"
        why += "." if dates.tardiness else f", but at {_moment(plan, dates.promised_finish)} in the worst case."
        if wait > 0:
            longest = f"longest before operation {waiting.operation}, which" if len(route) > 1 else "until it"
            why += f" It waits {longest} starts on {waiting.machine} at {_moment(plan, waiting.start)}."
        elif dates.tardiness:
            why += " It never waits between operations, so only faster work or an earlier start would help."
        due = f"Due {times.shown(times.due(job) or 0)}"
        cost = (
            round(job.weight * max(late, dates.worst_tardiness), 6) if plan.minimize == "weighted_tardiness" else None
        )
        what = "Late" if dates.tardiness else "May be late"
        related = [_link(plan, waiting.machine, waiting.machine)] if wait > 0 else []
        tone: Tone = "bad" if dates.tardiness else "warning"
        label = job.id if name_of(job) == job.id else f"{name_of(job)} ({job.id})"
        entries.append(Concern(what, _link(plan, label, job.id), due, late, _unit(plan), why, tone, cost, related))
    entries.sort(key=lambda each: (each.cost or 0.0, each.amount or 0.0), reverse=True)
    first = "Dearest first." if plan.minimize == "weighted_tardiness" else "Latest first."
    return listed("What needs me today", entries, first if entries else "No job is late.")


def _columns(plan: ShopPlan, last: float) -> tuple[list[str], list[int]]:
    """Their headers and their edges: whole hours or days of the local clock, or round times."""
    axis = Axis(times_of(plan).dates)
    first, length = axis.at(0), (axis.at(last) - axis.at(0)) or 1.0
    least, power = length / MOST_COLUMNS, 10.0 ** math.floor(math.log10(length / MOST_COLUMNS))
    steps = [n * power for n in (1, 2, 5, 10, 20)]
    if axis.first_day is not None:
        steps = [hours / 24 for hours in (1, 2, 4, 8, 12, 24)] + [7 * math.ceil(least / 7)]
    step = next(each for each in steps if each >= least)
    places = [n * step for n in range(math.floor(first / step + 1e-6), math.ceil((first + length) / step - 1e-6) + 1)]
    edges = [min(axis.time_of(place), exact(last)) for place in places]
    if axis.first_day is None:
        return [shown(exact(place)) for place in places[:-1]], edges
    midnight, form = dt.datetime.combine(axis.first_day, dt.time()), "%Y-%m-%d" if step >= 1 else "%Y-%m-%d %H:%M"
    return [f"{midnight + dt.timedelta(minutes=round(1440 * place)):{form}}" for place in places[:-1]], edges


def _heat_map(plan: ShopPlan, report: ShopReport) -> HeatMap:
    times, (columns, edges) = times_of(plan), _columns(plan, report.makespan or 0.0)
    uses = {(job.id, k): each.uses for job in plan.jobs for k, each in enumerate(job.operations, start=1)}
    on_machines = {machine.id: [0.0] * len(columns) for machine in plan.machines}
    of_crews = {resource.id: [0.0] * len(columns) for resource in plan.resources}

    def overlaps(spans: list[list[float]]) -> Iterator[tuple[int, float]]:
        for start, end in spans:
            for k in range(
                max(bisect_right(edges, exact(start)) - 1, 0), min(bisect_left(edges, exact(end)), len(columns))
            ):
                yield k, plain(min(exact(end), edges[k + 1]) - max(exact(start), edges[k]))

    for each in report.operations:
        for k, time in overlaps([*each.setup, *each.work]):
            on_machines[each.machine][k] += time
        for name, count in uses[each.job, each.operation].items():
            for k, time in overlaps(each.work):
                of_crews[name][k] += count * time

    def row(of: PanelLink, used: list[float], calendar: Calendar, count: float = 1) -> HeatRow:
        worked = itertools.pairwise(map(calendar.working_time, edges))
        return HeatRow(of, [round(time, 6) for time in used], [count * (b - a) / MILLION for a, b in worked])

    rows = [row(_link(plan, name, name), used, times.machines[name]) for name, used in on_machines.items()]
    rows += [
        row(PanelLink(each.name or each.id, "Resource load"), of_crews[each.id], times.resources[each.id], each.count)
        for each in plan.resources
    ]
    rows.sort(key=lambda each: sum(each.used) / (sum(each.available) or 1.0), reverse=True)
    rows[0] = replace(rows[0], is_bottleneck=len(rows) > 1)
    return HeatMap("Load of machines and crews" if plan.resources else "Load of machines", columns, rows, _unit(plan))
