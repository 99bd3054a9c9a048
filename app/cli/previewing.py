"""The command that shows how an export is read."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from app.cli import files
from app.cli.display import BAD_INPUT, fail, fault_lines, number, say, show_table
from app.cli.output import check_output, write_output
from app.files.sheets.grid import Reading
from app.planning.core.views import Table

if TYPE_CHECKING:
    from app.files.exports.report import TableReading

_FOUND_BY = {
    "mapping": "the mapping",
    "header": "its header",
    "ids": "the plan's ids",
    "content": "its cells",
    "layout": "the layout",
}


def preview(
    file: files.PlanFile,
    demand: files.Demand = None,
    actuals: Annotated[list[Path] | None, Option(help="An export of what really happened. May be repeated.")] = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    save_mapping: Annotated[Path | None, Option(help="Write the mapping in use to this .json file.")] = None,
    output: Annotated[Path | None, Option(help="Write the whole preview to this .json file.")] = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind: files.KindName = None,
) -> None:
    """Show which sheet, rows and columns of an export are taken for what. Alone, FILE is the export."""
    from app.files.importing import preview_export

    if demand and actuals:
        fail("Give --demand or --actuals, not both.")
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind)
    paths = [demand] if demand else actuals or [file]
    if demand and files.needs_report(file, reading):
        paths, demand = [file, demand], None
    for written in (save_mapping, output):
        check_output(written, ["json"], file, *paths)
    plan = files.read_plan(file, "auto", None, reading, None) if demand or actuals else None
    with files.blaming(paths[0]):
        found = [each for path in paths for each in files.files_at(path)]
        if plan is None and not files.are_sheets(file, found):
            fail(f"{file} is no spreadsheet. Name the export with --demand or --actuals.")
        export = files.open_files(found, reading, files.Mapped(mapping))
    shown = preview_export(export, plan, "demand" if demand else "actuals" if actuals else "plan", sheet)
    for table in shown.tables:
        _show(table)
    for title, faults in (("Warnings:", shown.warnings), ("Errors:", shown.errors)):
        for line in [title, *fault_lines(faults), ""] if faults else ():
            say(line)
    for written, content in ((save_mapping, shown.mapping), (output, shown.model_dump(mode="json", exclude={"plan"}))):
        if written is not None:
            with files.blaming(written):
                write_output(written, json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")
    say("It cannot be used as it is read now." if shown.errors else "It can be used as it is read now.")
    if shown.errors and plan is None and not shown.tables:
        say(f"If it is to update a plan, name that first: planwell preview PLAN --demand {file}")
    if save_mapping is not None:
        say(f"Wrote {save_mapping}. Correct it if need be, and give it as --mapping.")
    raise typer.Exit(BAD_INPUT if shown.errors else 0)


def _show(table: "TableReading") -> None:
    periods = [column for column in table.columns if column.period]
    rows = [
        (
            each.column,
            each.header,
            each.role or "(left out)",
            _FOUND_BY.get(each.found_by or ""),
            ", ".join(each.values[:3]),
        )
        for each in table.columns
        if not each.period
    ]
    if periods:
        first, last = periods[0], periods[-1]
        what = f"{first.role}, in {len(periods):,} columns"
        rows.append((f"{first.column} to {last.column}", f"{first.header} to {last.header}", what, "its header", ""))
    header = f"header in row {table.header_row}" if table.header_row else "no header"
    title = f"{table.sheet}, read as {table.table}: {header}"
    show_table(Table(title, ("Column", "Header", "Read as", "Found by", "First values"), rows))
    left_out = ", ".join(f"{count:,} ({cause})" for cause, count in table.rows_left_out.items())
    say(f"Rows read: {table.rows_read:,} of {table.rows:,}." + (f" Left out: {left_out}." if left_out else ""))
    facts = [f"Total {role}: {number(total)}." for role, total in table.totals.items()]
    facts += [f"Different {role}s: {count:,}." for role, count in table.distinct.items()]
    facts += [f"Dates: {table.first_date} to {table.last_date}."] if table.first_date else []
    for line in (" ".join(facts), "") if facts else ("",):
        say(line)
