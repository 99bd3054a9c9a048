"""The figures that show what a service level costs, for any kind that holds with a probability."""

from collections.abc import Iterator

from app.planning.core.result import Result
from app.planning.core.views import Chart, Series, Tone
from app.planning.probability.presentation.tables import SIMPLER_PLANS
from app.planning.probability.report import ChanceReport

TONES: dict[str, Tone] = {"worst_case": "bad", "means": "muted"}


def level_charts(result: Result, value: str) -> Iterator[Chart]:
    report = ChanceReport.of(result)
    simpler = {k: plan for k, plan in report.comparison.items() if plan.status == "optimal" or plan.gain is not None}
    if points := report.service_levels:
        flat = {k: [plan.objective] * len(points) for k, plan in simpler.items()}
        series = [Series(SIMPLER_PLANS[k], line, "dashed", TONES[k]) for k, line in flat.items()]
        series.append(Series("Best plan found", [point.objective for point in points]))
        levels = [round(100 * point.service_level, 7) for point in points]
        yield Chart(f"{value} against service level", levels, series, "Service level, %", value)
    if simpler:
        values = {"This plan": result.objective} | {SIMPLER_PLANS[k]: plan.objective for k, plan in simpler.items()}
        yield Chart("Beside simpler plans", list(values), [Series(value, list(values.values()), "bar")], y_title=value)
