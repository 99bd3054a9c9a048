"""Places, and why they are unfilled, in a few words."""

from collections import Counter

from app.planning.roster.report import ShiftCover, UnfilledPlace

_CAUSES = {
    "absent": "absent",
    "fixed": "fixed otherwise",
    "other_shift": "on another shift",
    "costs_more": "too costly",
    "available": "available",
}


def place_name(place: ShiftCover | UnfilledPlace) -> str:
    return place.shift if place.skill is None else f"{place.shift} ({place.skill})"


def causes(place: UnfilledPlace) -> str:
    counts = Counter(_CAUSES.get(each.code, f"held by {each.code.replace('_', ' ')}") for each in place.people or ())
    return ", ".join(f"{n} {cause}" for cause, n in counts.most_common()) or (
        "" if place.people is None else "no others"
    )
