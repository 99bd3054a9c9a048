"""The tables of `docs/benchmarks/web-service.md`."""

from benchmarks.tables import PAGE, write_table


def publish(name: str, table: str, in_full: bool) -> None:
    """Print the table. Only a run at the full size also writes it into the docs."""
    print(table)
    if in_full:
        write_table(name, table, page=PAGE.with_name("web-service.md"))
