"""The tables of `docs/service-benchmarks.md`."""

from collections.abc import Sequence

from benchmarks.tables import PAGE, write_table


def markdown(header: Sequence[object], *rows: Sequence[object]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows))


def publish(name: str, table: str, in_full: bool) -> None:
    """Print the table. Only a run at the full size also writes it into the docs."""
    print(table)
    if in_full:
        write_table(name, table, page=PAGE.with_name("service-benchmarks.md"))
