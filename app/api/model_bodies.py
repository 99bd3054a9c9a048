"""The files that go with an ERP's export of a whole model. This runs in helper processes."""

from datetime import date

from app.api.errors import ApiError
from app.api.export_bodies import ExportQuery, export_in
from app.api.results import StoredResult
from app.api.uploads import Upload
from app.files.models.manufacturing_orders import SystemName, order_file
from app.files.models.reading import require_model
from app.files.models.supplement_workbook import supplement_workbook
from app.planning.core.faults import InvalidInput


def write_supplement(body: Upload, asked: ExportQuery) -> bytes:
    return supplement_workbook(require_model(export_in(body, asked)))


def write_orders(stored: StoredResult, format: str, system: SystemName | None, until: date | None) -> bytes:
    try:
        return order_file(stored.read_plan(), stored.read(), system, until).written(format)
    except InvalidInput as error:
        if error.faults[0].code == "no_solution":
            raise ApiError(409, error.faults) from None
        raise
