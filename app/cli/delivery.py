"""Hands a result to the user: first the file, then the summary. No part of it is ever shown nowhere."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from typer import Exit

from app.cli.display import fault_lines, note
from app.cli.output import format_of, keep, keep_instead, write_output
from app.cli.summary import show_result
from app.files.formats import write_json
from app.planning.core.faults import InvalidInput
from app.planning.core.result import Result
from app.planning.kinds import parse_plan


@dataclass(frozen=True)
class Delivery:
    """The flags that say where a result goes, and in what form."""

    output: Path | None
    evidence: bool
    full: bool
    csv_table: str | None
    csv_separator: str
    csv_decimal: str
    employee: str | None

    def deliver(self, plan: dict[str, Any], result: Result, title: str) -> None:
        if self.output is None:
            self._show_or_keep(result, title)
            return
        try:
            write_output(self.output, self._rendered(self.output, plan, result))
        except Exit:
            show_result(result, title, self.full)
            raise
        if show_result(result, title, self.full):
            note(f"This is a summary: --full prints every row. The result is in {self.output}.")

    def _show_or_keep(self, result: Result, title: str) -> None:
        whole = False
        try:
            whole = not show_result(result, title, self.full)
        finally:
            if not whole and (kept := keep(self._json(result), "json")):
                note(f"Not all of the result was printed, so it is kept in {kept}. See --output and --full.")

    def _json(self, result: Result) -> bytes:
        return write_json((result if self.evidence else result.without_evidence()).model_dump(mode="json"))

    def _rendered(self, output: Path, plan: dict[str, Any], result: Result) -> bytes:
        if format_of(output) == "json":
            return self._json(result)
        from app.web.exports import Export

        export = Export(format_of(output), self.csv_table, self.csv_separator, self.csv_decimal, self.employee)
        try:
            return export.of(parse_plan(plan)[1], result)
        except Exception as error:  # whatever it was, the search must not have been in vain
            reasons = fault_lines(error.faults) if isinstance(error, InvalidInput) else [f"  {error!r}"]
            keep_instead(output, self._json(result), "json", f"{output} cannot be written:", *reasons)
