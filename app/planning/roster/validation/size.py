"""How far a plan expands, and the refusal of one that would expand too far."""

from collections.abc import Iterator

from app.planning.core.faults import Fault
from app.planning.core.raw import Raw, by_id, entries, listed, too_large, whole
from app.planning.roster.schema import MOST_DAYS, MOST_PAST_DAYS, RosterPlan

MOST_PERSON_DAYS = 400_000
MOST_CHOICES = 8_000_000
MOST_RULE_DAYS = 8_000_000
MOST_SPANS = 300_000
MOST_ENTRY_DAYS = 1_000_000
MOST_MEASURE_CELLS = 20_000_000


def size_faults(plan: Raw) -> Iterator[Fault]:
    days, people = whole(plan.get("days"), 1, MOST_DAYS) or 1, [entry for _, entry in entries(plan, "employees")]
    places = (entry for field in ("cover", "fixed_assignments") for _, entry in entries(plan, field))
    shifts = 1 + len(listed(plan, "shifts"))
    duties = shifts + len({(str(place.get("shift")), str(place["skill"])) for place in places if place.get("skill")})
    contracts = {name: _rule_sizes(contract, days) for name, contract in by_id(plan, "contracts").items()}
    sizes = [_rule_sizes(person, days) for person in people]
    sizes += [contracts.get(str(person.get("contract")), (0, 0)) for person in people]
    lists = [(plan, "cover"), *((person, field) for person in people for field in ("wishes", "absences"))]
    repeated = sum(not _is_one_day(entry) for owner, field in lists for _, entry in entries(owner, field))
    owners = (*people, *(contract for _, contract in entries(plan, "contracts")))
    groups = {(str(r.get("rule")), str(r.get("shifts"))) for owner in owners for _, r in entries(owner, "rules")}
    known = days + MOST_PAST_DAYS * any(listed(person, "previous_shifts") for person in people)
    return too_large(
        (len(people) * days, MOST_PERSON_DAYS, "Employees times days", "employees"),
        (len(people) * days * duties, MOST_CHOICES, "Employees times days times shifts and skills", "employees"),
        (sum(rules for rules, _ in sizes) * days, MOST_RULE_DAYS, "The employees' rules times days", "employees"),
        (sum(spans for _, spans in sizes), MOST_SPANS, "The weeks and windows of the employees' rules", "employees"),
        (repeated * days, MOST_ENTRY_DAYS, "Cover, wishes and absences for several days, times days,", "days"),
        (len(groups) * known * shifts, MOST_MEASURE_CELLS, "Different rules times days times shifts", "shifts"),
    )


def _rule_sizes(owner: Raw, days: int) -> tuple[int, int]:
    """Its rules, and the spans in which they hold."""
    spans = {"week": days // 7 + 2, "window": days}
    rules = [rule for _, rule in entries(owner, "rules")]
    return len(rules), sum(spans.get(str(rule.get("per")), 1) for rule in rules)


def _is_one_day(entry: Raw) -> bool:
    return bool(
        entry.get("date") or (entry.get("first_day") and not entry.get("last_day") and not entry.get("weekdays"))
    )


def size(plan: RosterPlan) -> int:
    return plan.days * (len(plan.employees) + len(plan.shifts))
