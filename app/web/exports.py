"""Every form in which a result is handed out, for the API and the command line alike."""

from dataclasses import dataclass

from app.files.result_files import result_csv, result_workbook
from app.files.result_view import view_of
from app.planning.core.documents import Plan
from app.planning.core.result import Result
from app.web.report import result_report


@dataclass(frozen=True)
class Export:
    format: str
    """`xlsx`, `html` or `csv`. The other fields are for CSV."""
    table: str | None = None
    separator: str = "comma"
    decimal: str = "point"

    def of(self, plan: Plan, result: Result) -> bytes:
        view = view_of(plan, result, charts=self.format == "html", empty_tables=self.format == "csv")
        if self.format == "csv":
            return result_csv(view, self.table, self.separator, self.decimal)
        return result_report(view) if self.format == "html" else result_workbook(view)
