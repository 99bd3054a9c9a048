"""Times as people read them on the local clock."""

from collections import Counter

from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import ShiftsPlan


def short_time(plan: ShiftsPlan, time: str) -> str:
    """A time of a report without its UTC offset, and without its date if that is the plan's only one."""
    horizon = Horizon.of(plan)
    if time[10:11] != "T":
        return time
    dates = {time[:10], horizon.time(0)[:10], horizon.time(horizon.minutes - plan.period_minutes)[:10]}
    return time[11:16] if len(dates) == 1 else f"{time[:10]} {time[11:16]}"


def period_names(plan: ShiftsPlan) -> list[str]:
    """The local clock at each period, with the day where there are several. A repeated hour keeps its UTC offset."""
    horizon = Horizon.of(plan)
    times = [horizon.time(minute) for minute in range(0, horizon.minutes, plan.period_minutes)]
    short = [short_time(plan, time) for time in times]
    uses = Counter(short)
    return [name if uses[name] == 1 else name + time[16:] for name, time in zip(short, times, strict=True)]
