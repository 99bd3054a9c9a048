"""Every form in which a result is handed out, for the API and the command line alike."""

from dataclasses import dataclass

from app.files.icalendar import DIARY_FORMATS, result_diaries
from app.files.result_files import is_costs, result_csv, result_workbook
from app.files.result_view import view_of
from app.files.screen import screen_of
from app.planning.core.documents import Plan
from app.planning.core.panels import Concerns
from app.planning.core.result import Result
from app.web.report import result_report


@dataclass(frozen=True)
class Export:
    format: str
    """`xlsx`, `html`, `csv`, `ics`, or `zip` for an iCalendar file each. The next three fields are for CSV."""
    table: str | None = None
    separator: str = "comma"
    decimal: str = "point"
    employee: str | None = None
    """The one person whose calendar is wanted."""

    @property
    def needs_report(self) -> bool:
        return self.format not in DIARY_FORMATS and not (self.format == "csv" and is_costs(self.table))

    def of(self, plan: Plan, result: Result, *, shortened: bool = False) -> bytes:
        """Only the HTML report is ever `shortened`, since orders are released from the others."""
        if self.format in DIARY_FORMATS:
            return result_diaries(plan, result, self.format, self.employee)
        if self.format == "csv":
            return result_csv(plan, result, self.table, self.separator, self.decimal)
        if self.format == "html":
            concerns = [shape for shape in screen_of(plan, result).shapes if isinstance(shape, Concerns)]
            return result_report(view_of(plan, result, shortened=shortened), concerns)
        return result_workbook(view_of(plan, result, charts=False))
