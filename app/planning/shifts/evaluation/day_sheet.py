"""The recourse of a plan's only scenario, person by person."""

from collections import Counter, defaultdict
from typing import Any

from app.planning.shifts.evaluation.replay import Replay, head_counts
from app.planning.shifts.report import DaySheet, PersonDay, Stretch, TakenBreak
from app.planning.shifts.schema import Action

MOST_PEOPLE = 100_000


def day_sheet(replay: Replay) -> DaySheet | None:
    """Each person's shift, breaks and overtime; None if there are more than `MOST_PEOPLE`."""
    regular = {shift.id for shift in replay.plan.shift_types}
    staffed = Counter({key: count for key, count in head_counts(replay.shifts).items() if key[0] in regular})
    taken = [(action, int(n)) for action, n in zip(replay.actions, replay.taken.toarray()[0], strict=True) if n]
    by_shift: dict[tuple[str, int], list[tuple[Action, int]]] = defaultdict(list)
    for action, count in sorted(taken, key=lambda pair: pair[0].offset):
        by_shift[action.type, action.start_minute].append((action, count))
        if action.action == "part_time":
            staffed[action.type, action.start_minute] += count
    if staffed.total() > MOST_PEOPLE:
        return None
    sheet = DaySheet(scenario=replay.scenarios.names[0], people=[], part_timers=[])
    for (name, start), count in sorted(staffed.items(), key=lambda pair: pair[0][::-1]):
        if replay.horizon.objection(replay.types[name], start) is None:
            listed = sheet.people if name in regular else sheet.part_timers
            listed += _people(
                replay, name, start, range(len(listed) + 1, len(listed) + count + 1), by_shift[name, start]
            )
    return sheet


def _people(replay: Replay, name: str, start: int, numbers: range, taken: list[tuple[Action, int]]) -> list[PersonDay]:
    """Whoever rests first takes each break first, which keeps a person's breaks evenly apart."""

    def stretch(minute: int, minutes: int) -> dict[str, Any]:
        time = replay.horizon.time
        return {"start_minute": minute, "minutes": minutes, "start": time(minute), "end": time(minute + minutes)}

    shift = replay.types[name]
    length = replay.horizon.length(shift, start)
    whole = stretch(start, length)
    people = [PersonDay(person=number, type=name, **whole, breaks=[], overtime=None) for number in numbers]
    served: Counter[int] = Counter()
    staying = len(people)
    for action, number in taken:
        if action.action == "break":
            rest, first = shift.breaks[action.option], served[action.option]
            pause = TakenBreak(**stretch(start + action.offset, rest.minutes), paid=rest.paid)
            for person in people[first : first + number]:
                person.breaks.append(pause)
            served[action.option] += number
        elif action.action == "overtime":  # from the end of the list: those who rested last stay on
            for person in people[max(0, staying - number) : staying]:
                person.overtime = Stretch(**stretch(start + length, shift.overtime[action.option].minutes))
            staying = max(0, staying - number)
    return people
