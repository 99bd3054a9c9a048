"""Seeded shift plans in the setting of Pacqueau (2011), section 5.1.1, whose own scenarios are not public."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.planning.shifts.demand import draw
from app.planning.shifts.schema import Forecast

Plan = dict[str, Any]

QUARTER_HOURS = np.arange(96)
NIGHT_LEVEL, SPREAD, CORRELATION = 4, 0.45, 0.93
PEAKS_FROM, PEAKS_TO = [(36, 7, 25), (66, 8, 20)], [(48, 11, 35), (76, 8, 30)]
"""The centre, width and height of the morning and the evening peak lie between these."""

WEEKDAY_LEVELS = (1.15, 1.05, 1.0, 1.0, 0.95, 0.65, 0.5)


def day(scenarios: int, seed: int) -> Plan:
    """96 quarter-hours with two peaks. A larger plan of the same seed begins with the smaller one's scenarios."""
    return pacqueau_rules() | {"scenarios": _scenarios((1.0,), scenarios, seed)}


def week(scenarios: int, seed: int) -> Plan:
    """Seven such days with a quieter weekend, as a cycle: shifts cross midnight, and Sunday runs into Monday."""
    return pacqueau_rules() | {"scenarios": _scenarios(WEEKDAY_LEVELS, scenarios, seed), "cyclic": True}


def pacqueau_rules() -> Plan:
    """Eight-hour shifts with an unpaid half hour in their middle 90 minutes. A regular hour costs 1."""
    lunch = {"minutes": 30, "earliest_offset": 195, "latest_offset": 255}
    overtime = [{"minutes": 60 * hours, "hourly_cost": 1.5} for hours in (1, 2)]
    return {
        "kind": "shifts",
        "period_minutes": 15,
        "shift_types": [{"id": "regular", "minutes": 480, "hourly_cost": 1, "breaks": [lunch], "overtime": overtime}],
        "part_time_types": [{"id": f"{hours} hours", "minutes": 60 * hours, "hourly_cost": 1.25} for hours in (3, 4)],
        "uncovered_hourly_cost": 2,
    }


def _scenarios(levels: tuple[float, ...], count: int, seed: int) -> list[dict[str, Any]]:
    generator = np.random.RandomState([seed, len(levels)])
    expected = np.concatenate([level * _profile(generator) for level in levels])
    forecast = Forecast(demand=expected.tolist(), spread=SPREAD, correlation=CORRELATION, count=count, seed=seed)
    return [{"demand": demand} for demand in draw(forecast).astype(int).tolist()]


def _profile(generator: np.random.RandomState) -> NDArray[np.float64]:
    centres, widths, heights = generator.uniform(PEAKS_FROM, PEAKS_TO).T
    distances = (QUARTER_HOURS[:, None] - centres) / widths
    return np.asarray(NIGHT_LEVEL + np.exp(-0.5 * distances**2) @ heights)
