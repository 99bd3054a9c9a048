"""The edits that a planner can try on a production plan: a demand, a run's quantity, and pinning a run."""

from app.planning.core.edits import position, raw_label, raw_labels, set_period, unknown_edit
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    labels = raw_labels(plan)
    match edit.what, list(edit.at):
        case "demand", [item, period]:
            owner = plan["items"][position(edit, item, [each["id"] for each in plan["items"]])]
            set_period(owner, "demand", position(edit, period, labels), len(labels), value)
        case "run", [line, period, item]:
            if _set_run(solution["runs"], (line, period, item), value) is None and value:
                solution["runs"].append({"line": line, "period": period, "item": item, "quantity": value})
            _set_run(plan.get("fixed_runs", []), (line, period, item), value)
        case "pin", [line, period, item] if any(_place(run) == (line, period, item) for run in solution["runs"]):
            _pin(plan, solution["runs"], (line, period, item), bool(value))
        case _:
            raise unknown_edit(edit)


def _place(run: Raw) -> tuple[str, str, str]:
    return run["line"], raw_label(run["period"]), run["item"]


def _set_run(runs: list[Raw], place: tuple[str, str, str], quantity: float) -> Raw | None:
    """The run that was there, if any. A run of nothing is dropped."""
    run = next((run for run in runs if _place(run) == place), None)
    if run is not None and quantity:
        run["quantity"] = quantity
    elif run is not None:
        runs.remove(run)
    return run


def _pin(plan: Raw, runs: list[Raw], place: tuple[str, str, str], pinned: bool) -> None:
    """Fixed runs also fix their order, so they take the solution's."""
    fixed = [run for run in plan.get("fixed_runs", []) if _place(run) != place]
    fixed += [dict(run) for run in runs if pinned and _place(run) == place][:1]
    order = {_place(run): n for n, run in enumerate(runs)}
    plan["fixed_runs"] = sorted(fixed, key=lambda run: order.get(_place(run), len(runs)))
