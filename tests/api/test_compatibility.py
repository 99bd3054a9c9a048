"""Clients written against the committed OpenAPI snapshot keep working."""

import json

import pytest

from tests.api.compatibility import SNAPSHOT, Comparison, current_document


def snapshot() -> dict:
    return json.loads(SNAPSHOT.read_text())


def test_nothing_in_the_snapshot_is_broken():
    breaks = list(Comparison(snapshot(), current_document()).breaks())
    assert breaks == [], "If this is meant, refresh the snapshot with `make openapi`."


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("paths|/v1/kinds", None, "is gone"),
        ("paths|/v1/jobs|post|responses|202", None, "is gone"),
        ("paths|/v1/jobs|get|parameters", [], "cursor is gone"),
        ("components|schemas|Job|properties|gap", None, "gap is gone"),
        ("components|schemas|Job|properties|attempt|type", "string", "another type"),
        ("components|schemas|Job|properties|id", {"anyOf": [{"type": "string"}, {"type": "null"}]}, "may now be null"),
        ("components|schemas|Job|properties|state|enum", ["queued"], "lost a choice"),
        ("components|schemas|Job|required", [], "no longer promised"),
        ("components|schemas|Item|properties|shelf_life", None, "shelf_life is gone"),
        ("components|schemas|Item|required", ["id", "demand"], "demand is now required"),
        ("components|schemas|Options|properties|time_limit|maximum", 10, "stricter maximum"),
        ("components|schemas|Options|properties|gap|default", 0.5, "another default"),
        (
            "components|schemas|ShopJob|properties|weight",
            {"default": 2, "oneOf": [{"type": "number"}, {"type": "string"}]},
            "another default",
        ),
        (
            "components|schemas|ShopJob|properties|weight",
            {"default": 1, "oneOf": [{"type": "number"}, {"type": "string"}]},
            None,
        ),
        ("paths|/v1/new", {"get": {}}, None),
        ("components|schemas|Job|properties|new", {"type": "string"}, None),
        ("components|schemas|Item|properties|new", {"type": "string"}, None),
        ("components|schemas|Line|required", ["id"], None),
        ("components|schemas|Options|properties|time_limit|maximum", 1e9, None),
    ],
)
def test_a_breaking_change_is_found_and_an_addition_is_not(place, value, words):
    changed = holder = snapshot()
    *steps, last = place.split("|")
    for step in steps:
        holder = holder[step]
    if value is None:
        del holder[last]
    else:
        holder[last] = value
    breaks = list(Comparison(snapshot(), changed).breaks())
    assert breaks == [] if words is None else any(words in each for each in breaks)
