"""A plain CP-SAT model of a plan that was read with `--from nrp`, to measure `auto` against."""

from typing import Any

from ortools.sat.python import cp_model

from app.planning.core.calendars import date_of, ordinal

Raw = dict[str, Any]
Works = list[dict[str, cp_model.IntVar]]
"""Of one person, by day and shift."""


def solve_with_cp_sat(plan: Raw, seconds: float, threads: int) -> Raw | None:
    """Its best solution. Building the model is outside the limit."""
    model, first = cp_model.CpModel(), ordinal(plan["start"])
    people = {person["id"]: _person(model, plan, person) for person in plan["employees"]}
    costs: list[Any] = []
    for person in plan["employees"]:
        for wish in person["wishes"]:
            works = people[person["id"]][ordinal(wish["date"]) - first][wish["shift"]]
            costs.append(wish["weight"] * (1 - works if wish["work"] else works))
    for need in plan["cover"]:
        under, over = model.new_int_var(0, need["people"], ""), model.new_int_var(0, len(people), "")
        assigned = sum(days[ordinal(need["date"]) - first][need["shift"]] for days in people.values())
        model.add(assigned + under - over == need["people"])
        costs.append(need["under_cost"] * under + need["over_cost"] * over)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    assignments = [
        {"employee": who, "date": date_of(first + day), "shift": shift}
        for who, days in people.items()
        for day, shifts in enumerate(days)
        for shift, works in shifts.items()
        if solver.value(works)
    ]
    return {"assignments": assignments}


def _person(model: cp_model.CpModel, plan: Raw, person: Raw) -> Works:
    days = range(plan["days"])
    works = [{shift["id"]: model.new_bool_var("") for shift in plan["shifts"]} for _ in days]
    off = [model.new_bool_var("") for _ in days]
    for day in days:
        model.add_exactly_one([off[day], *works[day].values()])
        for shift in plan["shifts"] if day else ():
            model.add_at_most_one([works[day - 1][shift["id"]], *(works[day][s] for s in shift["not_followed_by"])])
    for absence in person["absences"]:
        model.add(off[ordinal(absence["first_day"]) - ordinal(plan["start"])] == 1)
    for rule in person["rules"]:
        if rule["rule"] == "paid_hours":
            minutes = sum(shift["minutes"] * each[shift["id"]] for each in works for shift in plan["shifts"])
            model.add_linear_constraint(minutes, round(60 * rule["min"]), round(60 * rule["max"]))
        elif rule["rule"] == "shifts":
            model.add(sum(each[rule["shifts"][0]] for each in works) <= rule["max"])
        elif rule["rule"] == "weekends":
            worked = {week: model.new_bool_var("") for week in range(len(days) // 7 + 1)}
            for day in (day for day in days if day % 7 >= 5):
                model.add_implication(~off[day], worked[day // 7])
            model.add(sum(worked.values()) <= rule["max"])
        else:
            _limit_runs(model, list(off) if rule["rule"] == "consecutive_days_off" else [~each for each in off], rule)
    return works


def _limit_runs(model: cp_model.CpModel, within: list[Any], rule: Raw) -> None:
    for length in range(1, rule["min"]):
        for day in range(1, len(within) - length):
            model.add_bool_or([within[day - 1], *(~each for each in within[day : day + length]), within[day + length]])
    for day in range(len(within) - rule.get("max", len(within))):
        model.add_bool_or([~each for each in within[day : day + rule["max"] + 1]])
