"""Tables as pandas data frames."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from planwell_client.base import Model
from planwell_client.models import Cell, Table

if TYPE_CHECKING:
    import pandas


def to_pandas(table: Table | Iterable[Model | Mapping[str, Any]]) -> "pandas.DataFrame":
    """A table of a result, or any list of models such as `result.solution.runs`, with a column for each field."""
    try:
        import pandas
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_pandas needs pandas: pip install pandas", name="pandas") from error
    if isinstance(table, Table):
        rows = [[cell.value if isinstance(cell, Cell) else cell for cell in row] for row in table.rows]
        return pandas.DataFrame(rows, columns=table.columns)
    records = [row.model_dump(by_alias=True, warnings=False) if isinstance(row, Model) else dict(row) for row in table]
    return pandas.DataFrame(records)
