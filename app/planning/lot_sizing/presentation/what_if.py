"""The edits that a planner can try on a production plan: a demand, and a run's quantity, place and pin."""

from typing import NamedTuple

from app.planning.core.edits import position, raw_label, refusal, unknown_edit
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit, Settled
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.presentation.cheapest_place import cheapest_place
from app.planning.lot_sizing.presentation.demand_edits import set_demand
from app.planning.lot_sizing.schema import Horizon
from app.planning.lot_sizing.wording import named, place

Place = tuple[str, str, str]
"""A line, a period and an item."""


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> Settled | None:
    """An edit names a run by its place and, since several fixed runs may share that, by its number there from 1."""
    schedule = _Schedule(plan, solution, edit)
    runs, fixed = schedule.runs, schedule.fixed
    match edit.what, list(edit.at):
        case "demand", [item, period]:
            owner = plan["items"][position(edit, item, [each["id"] for each in plan["items"]])]
            set_demand(plan, owner, position(edit, period, runs.timeline.labels), value)
        case "made", [line, item, period] if value and not runs.at((line, period, item)):
            return change(plan, solution, Edit("add", (item, line, period)), value)
        case "made", [line, item, period]:
            return change(plan, solution, Edit("run", (line, period, item)), value)
        case "run", [line, period, item] if not runs.at((line, period, item)):
            if value:
                runs.listed.append({"line": line, "period": period, "item": item, "quantity": value})
            fixed.resize(fixed.at((line, period, item))[:1], value)
        case "run" | "resize" | "remove", [line, period, item, *number] if len(number) < 2:
            schedule.resize(schedule.run((line, period, item), *number), 0 if edit.what == "remove" else value)
        case "pin", [line, period, item, *number] if runs.at((line, period, item)) and len(number) < 2:
            plan["fixed_runs"] = (_pinned if value else _released)(runs, fixed, (line, period, item))
        case "move", [line, period, item, number, to_line, to_period]:
            run = schedule.run((line, period, item), number)
            return edit, schedule.put(run, (to_line, to_period, item), None if value is True else int(value))
        case "add", [item, line, period, *before] if value and len(before) < 2 and all(map(str.isdecimal, before)):
            run = {"line": line, "period": period, "item": item, "quantity": value}
            index = schedule.put(run, (line, period, item), int(before[0]) if before else None)
            return Edit("add", (item, line, period, str(index))), value
        case _:
            raise unknown_edit(edit)
    return None


class _Schedule:
    """The runs of a raw solution, and the plan's fixed runs that go with them."""

    def __init__(self, plan: Raw, solution: Raw, edit: Edit) -> None:
        self.plan, self.solution, self.edit, timeline = plan, solution, edit, _timeline(plan)
        self.runs, self.fixed = _Runs(solution["runs"], timeline), _Runs(plan.get("fixed_runs", []), timeline)

    def run(self, at: Place, number: str = "1") -> Raw:
        there = self.runs.at(at)
        return there[position(self.edit, number, [str(n + 1) for n in range(len(there))])]

    def pin_of(self, run: Raw) -> list[Raw]:
        """Its fixed run, if it has one."""
        return sorted(self.fixed.at(self.runs.place(run)), key=lambda each: _unlike(each, run))[:1]

    def resize(self, run: Raw, quantity: float) -> None:
        self.fixed.resize(self.pin_of(run), quantity)
        self.runs.resize([run], quantity)

    def put(self, run: Raw, to: Place, index: int | None) -> int:
        """Puts a run, new or not, after `index` others of its line and period, or where it costs least. Says where.

        A pin goes with its run. A free run of the same item that is there already becomes part of it.
        """
        (line, period, item), listed = to, self.runs.listed
        self._require_maker(to)
        pins = self.pin_of(run) if any(each is run for each in listed) else []
        others = [each for each in self.runs.in_cell(line, period) if each is not run]
        twins = [each for each in others if each["item"] == item]
        if twins and self.fixed.at(to):
            if not pins:
                raise refusal(f"There is a pinned run of {place(item, line, period)}. Resize it, or unpin it first.")
            twins = []
        if index is not None:
            index -= sum(each in twins for each in others[:index])
        listed[:] = [each for each in listed if each is not run and not any(each is twin for twin in twins)]
        others, moves = self.runs.in_cell(line, period), self.runs.place(run) != to
        for each in (run, *pins):
            each["quantity"] += sum(twin["quantity"] for twin in twins)
            each.update({"line": line, "period": period} if moves else {})
            each.update({"id": twins[0]["id"]} if twins and twins[0].get("id") and not each.get("id") else {})
        index = cheapest_place(self.plan, self.solution, run) if index is None else min(index, len(others))
        following = others[index] if index < len(others) else None
        listed.insert(next((k for k, each in enumerate(listed) if each is following), len(listed)), run)
        if pins:
            self.plan["fixed_runs"] = _pinned(self.runs, self.fixed, to)
        return index

    def _require_maker(self, to: Place) -> None:
        line, period, item = to
        position(self.edit, period, self.runs.timeline.labels)
        maker = self.plan["lines"][position(self.edit, line, [each["id"] for each in self.plan["lines"]])]
        if all(product["item"] != item for product in maker.get("products", ())):
            raise refusal(f"Line {named(line)} does not make {named(item)}.")


def _timeline(plan: Raw) -> Timeline:
    periods, horizon = plan.get("periods"), plan.get("horizon")
    labels = [raw_label(label) for label in periods] if isinstance(periods, list) else periods and int(periods)
    return Timeline(labels, plan.get("end"), horizon and Horizon.model_validate(horizon))


class _Runs(NamedTuple):
    listed: list[Raw]
    timeline: Timeline

    def place(self, run: Raw) -> Place:
        """A fixed run may be dated within a period, or before the horizon."""
        label = raw_label(run["period"])
        t = self.timeline.place(label)
        return (
            run["line"],
            label if t is None or t == self.timeline.count else self.timeline.labels[max(t, 0)],
            run["item"],
        )

    def at(self, place: Place) -> list[Raw]:
        return [run for run in self.listed if run["item"] == place[2] and self.place(run) == place]

    def in_cell(self, line: str, period: str) -> list[Raw]:
        return [run for run in self.listed if run["line"] == line and self.place(run)[1] == period]

    def resize(self, runs: list[Raw], quantity: float) -> None:
        """A run of nothing is dropped."""
        for run in runs:
            run["quantity"] = quantity
            if not quantity:
                self.listed[:] = [other for other in self.listed if other is not run]


def _unlike(fixed: Raw, run: Raw) -> tuple[bool, float]:
    return fixed.get("id") != run.get("id"), abs(fixed["quantity"] - run["quantity"])


def _pinned(runs: _Runs, fixed: _Runs, place: Place) -> list[Raw]:
    """Fixed runs also fix their order, so they take the solution's."""
    order = {runs.place(run): n for n, run in enumerate(runs.listed)}
    pinned = [*fixed.listed, *([] if fixed.at(place) else [dict(runs.at(place)[0])])]
    return sorted(pinned, key=lambda run: order.get(fixed.place(run), len(runs.listed)))


def _released(runs: _Runs, fixed: _Runs, place: Place) -> list[Raw]:
    """Only fixed runs can share a place, so the runs there become one."""
    first, *others = runs.at(place)
    first["quantity"] += sum(run["quantity"] for run in others)
    runs.resize(others, 0)
    return [run for run in fixed.listed if fixed.place(run) != place]
