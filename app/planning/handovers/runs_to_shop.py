"""From a production plan to a shop: a job for each run, released and due with its period."""

import datetime as dt
import itertools
from collections.abc import Iterator

from app.planning.core.calendars import SECONDS, date_of
from app.planning.core.faults import Fault
from app.planning.handovers.production import Production
from app.planning.handovers.request import Handed, Raw, Request, named_after, not_carried, some, stated, tidy
from app.planning.handovers.shop_updates import updated_shop
from app.planning.lot_sizing.arrays import LineArrays
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution, Resource
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.shop.dates import Dates


def hand_over(plan: LotSizingPlan, solution: LotSizingSolution, request: Request) -> Handed:
    shop = _Shop(Production(plan, solution, request))
    document, warnings = updated_shop(request.into, shop.document())
    return Handed(document, [*shop.warnings(), *warnings])


class _Shop:
    def __init__(self, production: Production) -> None:
        self.production, self.plan, self.outcome = production, production.plan, production.outcome
        days, periods, unit = production.timeline.days, production.periods, production.plan.time_unit
        self.dates = Dates(date_of(days[periods[0]]), unit, self.plan.timezone) if days and unit else None
        in_use = {run.line for run in production.runs}
        self.lines = {m: line for m, line in enumerate(self.outcome.lines) if line.id in in_use}
        if self.dates:
            self.edges = [self.dates.time_of(date_of(day)) / 1e6 for day in days[periods[0] : periods.stop + 1]]
        else:  # a period lasts as long as the line that has most time in it
            lengths = (max(self._time(m, t) for m in self.lines) for t in periods)
            self.edges = [0.0, *itertools.accumulate(lengths)]
        used = {name for run in production.runs for name in production.uses(run)}
        self.resources = [each for each in self.plan.resources if each.id in used]
        self.counts = {each.id: max(self._counts(each)) for each in self.resources if each.calendar is not None}

    def _time(self, m: int, t: int) -> float:
        """Its capacity, with the overtime that the solution takes."""
        return max(self.outcome.lines[m].capacity[t], self.outcome.used(m, t))

    def _counts(self, resource: Resource) -> list[float]:
        counts = self.production.timeline.series(1.0 if resource.count is None else resource.count)
        return [counts[t] for t in self.production.periods]

    def document(self) -> Raw:
        plan, suppliers = self.plan, self.production.suppliers()
        in_use = {line.given.calendar for line in self.lines.values()} | {each.calendar for each in self.resources}
        return stated(
            kind="shop",
            name=named_after(plan, "Machine schedule"),
            minimize="weighted_tardiness",
            start=self.dates and self.dates.text(0)[:10],
            time_unit=plan.time_unit,
            timezone=plan.timezone,
            calendars=[each.model_dump(exclude_defaults=True) for each in plan.calendars if each.id in in_use],
            resources=[self._resource(each) for each in self.resources if each.id in self.counts],
            machines=[self._machine(m, line) for m, line in self.lines.items()],
            jobs=[self._job(run, suppliers[run.reference]) for run in self.production.runs],
        )

    def _resource(self, resource: Resource) -> Raw:
        per_unit = self.outcome.arrays.resources[resource.id].time_cost[self.production.periods[0]]
        source = {"hourly_cost": tidy(per_unit * 3600 / SECONDS[self.plan.time_unit or "hour"])}
        count = tidy(self.counts[resource.id])
        return stated(
            id=resource.id,
            name=resource.name,
            count=count,
            calendar=resource.calendar,
            held_in_pauses=False,
            metadata={"source": source},
        )

    def _machine(self, m: int, line: LineArrays) -> Raw:
        """An item is its own family."""
        items, periods, loads = self.outcome.items, self.production.periods, self.outcome.loads
        carried = next(loads[m, t].carried for t in periods if (m, t) in loads)
        made = list(dict.fromkeys(run.item for run in self.production.runs if run.line == line.id))
        setups = {
            a: {b: tidy(time) for b in made if (time := line.changeover_time(items[a].given, items[b].given))}
            for a in dict.fromkeys([*made, *([carried.id] if carried else [])])
        }
        setups = {family: row for family, row in setups.items() if row}
        idle = [
            [tidy(start + self._time(m, t)), tidy(end)]
            for t, (start, end) in zip(periods, itertools.pairwise(self.edges), strict=True)
            if line.given.calendar is None and start + self._time(m, t) < end - SLACK
        ]
        last_family = carried.id if carried and carried.id in setups else None
        return stated(
            id=line.id, calendar=line.given.calendar, unavailable=idle, setups=setups, last_family=last_family
        )

    def _job(self, run: TimedRun, after: list[str]) -> Raw:
        release, due = self._window(run)
        uses = {
            name: tidy(min(n, self.counts[name]))
            for name, n in self.production.uses(run).items()
            if name in self.counts
        }
        # The name is stored, and a thousands mark in it would be a decimal mark to some readers.
        amount = f"{tidy(round(run.quantity, 3))} {run.unit or ''}".rstrip()
        option = {"machine": run.line, "duration": tidy(run.end - run.start)}
        source = {"line": run.line, "period": run.period, "item": run.item, "quantity": tidy(run.quantity)}
        return stated(
            id=run.reference,
            family=run.item,
            release=release,
            due=due,
            after=after,
            operations=[stated(name=f"{run.item}, {amount}"[:500], options=[option], uses=uses)],
            metadata={"source": source},
        )

    def _window(self, run: TimedRun) -> tuple[float | str, float | str]:
        """A period lasts from the line's first window in it to the end of its last, which may pass midnight."""
        t, calendar = self.production.period_of(run), self.plan.lines[self.production.line_number[run.line]].calendar
        if self.dates is None:
            k = t - self.production.periods[0]
            return tidy(self.edges[k]), tidy(self.edges[k + 1])
        if calendar is None or not (spans := self.outcome.arrays.windows[calendar][t]):
            return date_of(self.production.timeline.days[t]), date_of(self.production.timeline.days[t + 1])
        return _written(spans[0].start, self.dates), _written(spans[-1].end, self.dates)

    def warnings(self) -> Iterator[Fault]:
        periods, items, runs = self.production.periods, self.outcome.items, self.production.runs
        on_calendars = {m: line for m, line in self.lines.items() if line.given.calendar}
        parts = {name for run in runs for name in items[run.item].components}
        for names, message in (
            (
                [
                    line.id
                    for m, line in on_calendars.items()
                    for t in periods
                    if self._time(m, t) > line.capacity[t] + SLACK
                ],
                "The overtime of {} is not in the calendars, so runs may be tardy. Add it to their exceptions.",
            ),
            (
                [line.id for m, line in self.lines.items() if m not in on_calendars],
                "Without a calendar, the time of {} is placed at the start of each period.",
            ),
            (
                [
                    line.id
                    for line in self.lines.values()
                    if (line.given.changeovers or line.given.changeover_rules)
                    and not all(line.carry_over[t] for t in periods[1:])
                ],
                "A machine never starts clean, so {} will also change over between periods.",
            ),
            (
                [line.id for line in self.lines.values() if line.given.slot_length or line.given.family_setups],
                "Slots and family setups do not follow a new order of the runs on {}. Each run keeps its planned time.",
            ),
            (
                [run.line for run in runs if run.changeover and self.counts.keys() & self.production.uses(run)],
                "Changeovers on {} hold no crew in a shop.",
            ),
            (
                [each.id for each in self.resources if each.id not in self.counts],
                "Without a count and a calendar, {} cannot be limited by the clock. Add it to the shop's resources.",
            ),
            (
                [each.id for each in self.resources if each.id in self.counts and len(set(self._counts(each))) > 1],
                "The count of {} differs between periods. The largest is taken.",
            ),
            (
                [name for run in runs for name, n in self.production.uses(run).items() if n > self.counts.get(name, n)],
                "Some runs use more of {} than its count. They take all of it.",
            ),
            (
                [
                    name
                    for name in sorted(parts)
                    if items[name].given.shelf_life is not None or items[name].given.lead_time
                ],
                "The shelf life and lead time of {} hold only while runs stay in their periods.",
            ),
        ):
            if names:
                yield not_carried(message.format(some(names)))


def _written(moment: dt.datetime, dates: Dates) -> str:
    """On the local clock. Only a time that the clock shows for the second time needs its offset."""
    local = moment.astimezone(dates.zone)
    return (local if local.fold else local.replace(tzinfo=None)).isoformat(timespec="minutes")
