"""The commands of docs/first-steps.md give what the page says."""

import re
from pathlib import Path

from tests.cli.test_commands import empty_folder, planwell  # noqa: F401
from tests.manual import pages

PAGE = pages("first-steps.md")


def test_the_first_steps_lead_from_a_workbook_to_production_orders():
    table, name = re.search(r"printf '(.*)' > (\S+)", PAGE).groups()
    Path(name).write_text(table.replace(r"\n", "\n"))
    done = [planwell(line) for line in re.findall(r"(?m)^planwell (.*)$", PAGE)]
    assert [each.exit_code for each in done] == [0, 0, 0]
    assert "Optimal: objective 105" in done[1].stdout
    assert "at a cost of 105" in PAGE
    assert any({"Wed", "rye", "90"} <= set(row.split(",")) for row in Path("orders.csv").read_text().splitlines())
