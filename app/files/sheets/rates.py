"""Speeds and times as headers state them, such as `Units per hour` or `min/unit`, in the plan's own unit of time."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from app.files.sheets.names import fold
from app.planning.core.calendars import SECONDS

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "seconde", "secondes", "sekunde", "sekunden"), 1),
    **dict.fromkeys(("min", "mins", "mn", "minute", "minutes", "minuten"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "heure", "heures", "std", "stunde", "stunden"), 3600),
}
_PER = {"/", "per", "par", "pro", "je", "an"}
_RATE = {"rate", "rates", "speed", "speeds", "throughput", "cadence", "cadences", "debit", "debits", "vitesse"}
_TIME = {"time", "times", "temps", "duree"}
_NOT_UNITS = {"cost", "costs", "cout", "couts", "price", "prix", "€", "$", "£", "eur", "usd"}


class Measure(NamedTuple):
    is_rate: bool | None
    """None if only a unit of time is named."""
    seconds: int | None
    """Of the unit of time. None is the plan's own."""

    def doubt(self, plan: dict[str, Any]) -> str | None:
        if self.seconds is None:
            return "The rates are taken as units for each unit of the plan's time." if self.is_rate else None
        if str(plan.get("time_unit")) in SECONDS:
            return None
        unit = next(name for name, seconds in SECONDS.items() if seconds == self.seconds)
        return f"The plan has no time unit, so its capacities and other times are taken to be in {unit}s too."


def measure_in(texts: Iterable[str]) -> Measure | None:
    """What the texts say together; the first counts most. A rate for a day, a shift or 100 units says nothing."""
    is_rate, seconds = None, None
    for text in texts:
        words = [fold(word) or word for word in re.findall(r"[^\W_]+|[/€$£]", re.sub(r"\b[lL]'", "per ", text[:200]))]
        after = next((words[n + 1] for n, word in enumerate(words[:-1]) if word in _PER), None)
        unit = next((word for word in words if word in _SECONDS), None)
        if _NOT_UNITS.intersection(words) or (after and after.isdecimal()):
            return None
        if after and unit:
            is_rate = (after in _SECONDS) if is_rate is None else is_rate
        elif after in ("day", "jour", "shift", "week", "semaine", "poste", "equipe"):
            return None
        elif is_rate is None and (_RATE | _TIME).intersection(words):
            is_rate = bool(_RATE.intersection(words))
        seconds = seconds or _SECONDS.get(after if after in _SECONDS else unit or "")
    return None if is_rate is None and seconds is None else Measure(is_rate, seconds)


def time_of(figure: float, measure: Measure, plan: dict[str, Any]) -> float:
    own = {str(name): seconds for name, seconds in SECONDS.items()}.get(str(plan.get("time_unit")))
    given, own = (measure.seconds, own) if measure.seconds and own else (1, 1)
    if measure.is_rate and figure:
        return given / own / figure
    return figure if given == own else figure * given / own
