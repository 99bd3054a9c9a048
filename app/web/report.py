"""A result as one HTML file that needs nothing else."""

from collections.abc import Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup

from app.files.result_view import ResultView
from app.planning.core.panels import Concerns
from app.planning.core.views import Cell, Value, plain
from app.web.assets import BUILT, plotly_script

MOST_CONCERNS = 10


def _shown(value: Value, share: bool = False) -> str:
    if value is None or isinstance(value, bool | str):
        return "yes" if value is True else value or ""
    if share:
        return f"{value:.2%}"
    digits = 3 if abs(value) < 1 else 2
    return f"{round(value, digits) + 0:,.{digits}f}".rstrip("0").removesuffix(".")


def _own(path: Path) -> Markup:
    return Markup(path.read_text(encoding="utf-8").replace("</script", "<\\/script"))


def result_report(view: ResultView, concerns: Sequence[Concerns] = ()) -> bytes:
    """It begins with the first entries of each list of `concerns`."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
    )
    templates.filters |= {"shown": _shown, "plain": plain}
    templates.tests["cell"] = lambda cell: isinstance(cell, Cell)
    page = templates.get_template("report.html").render(
        view=view,
        concerns=concerns,
        most_concerns=MOST_CONCERNS,
        charts=view.model_dump(mode="json", include={"charts"})["charts"],
        style=_own(BUILT / "report.css"),
        drawing=_own(BUILT / "report.js"),
        plotly=_own(plotly_script()) if view.charts else None,
    )
    return page.encode()
