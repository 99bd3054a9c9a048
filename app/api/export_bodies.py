"""Uploaded exports and mappings. This runs in helper processes."""

import json

from pydantic import Field

from app.api.errors import ApiError
from app.api.uploads import MAPPING, Upload
from app.files.exports.export import Export
from app.files.exports.mapping import Mapping
from app.files.exports.preview import Purpose
from app.files.importing import open_export, parse_mapping, preview_export
from app.files.json_reader import read_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import faults_under, parse
from app.planning.kinds import parse_plan

MOST_MAPPING_BYTES = 4 * 2**20
_PLAN, _NO_NUL = "plan", r"^[^\x00]*$"


class ExportQuery(Reading):
    mapping: str | None = Field(
        None, max_length=100, pattern=_NO_NUL, description="The name of a saved mapping, or of a ready one."
    )
    sheet: str | None = Field(None, max_length=300, description="The one sheet of a workbook to read.")


class PreviewQuery(ExportQuery):
    plan_id: str | None = Field(None, pattern=_NO_NUL, description="The plan that the export is for.")
    purpose: Purpose | None = Field(
        None, description="What the export would be sent as. Absent: `demand` with a plan, and otherwise `plan`."
    )


def _mapping(body: Upload, asked: ExportQuery) -> Mapping | None:
    sent = body.part(MAPPING)
    if sent and asked.mapping is not None:
        raise ApiError.of(422, "duplicate", "Name a mapping in the query or send one in the form, not both.")
    if text := sent or (body.saved_mapping or "").encode():
        return parse_mapping(text)
    return None if asked.mapping is None else Mapping(ready=asked.mapping)


def export_in(body: Upload, asked: ExportQuery) -> Export:
    return open_export(body.files, asked, _mapping(body, asked), asked.sheet)


def read_preview(body: Upload, plan_text: str | None, asked: PreviewQuery) -> str:
    """The `Preview`, as JSON."""
    plan = None if plan_text is None else json.loads(plan_text)
    if plan is None and (sent := body.part(_PLAN)):
        with faults_under(_PLAN):
            (document := read_json(sent)).parse(parse_plan)
        plan = document.parse()
    if plan is None and asked.purpose in ("demand", "actuals"):
        raise ApiError.of(
            422, "missing_field", f"A preview of {asked.purpose} needs plan_id, or a part plan in the form."
        )
    export = open_export(body.files_but(_PLAN), asked, _mapping(body, asked))
    preview = preview_export(export, plan, asked.purpose or ("plan" if plan is None else "demand"), asked.sheet)
    return preview.model_copy(update={} if plan_text is None else {"plan": None}).model_dump_json()


def read_mapping(body: Upload) -> tuple[str | None, str]:
    """Its description, and its JSON."""
    mapping = body.document().parse(lambda data: parse(Mapping, data))
    if len(text := json.dumps(mapping.written())) > MOST_MAPPING_BYTES:
        raise ApiError.of(422, "too_large", f"A saved mapping may take {MOST_MAPPING_BYTES // 2**20} MiB.")
    return mapping.description, text
