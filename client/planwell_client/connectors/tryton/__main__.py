"""The command `planwell-tryton`."""

import argparse
import contextlib
import sys
from collections.abc import Iterator, Sequence

from planwell_client.connectors import command
from planwell_client.connectors.tryton import Tryton
from planwell_client.connectors.tryton.rpc import VARIABLES, Session


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="planwell-tryton",
        description="Plan a Tryton warehouse's production with Planwell, and write draft production orders.",
        epilog=f"The environment gives {', '.join(VARIABLES)} and, where needed, PLANWELL_URL and PLANWELL_API_KEY.",
    )
    command.add_arguments(parser)
    parser.add_argument("--warehouse", metavar="CODE", help="its code or name, if Tryton has several")
    given = parser.parse_args(arguments)

    @contextlib.contextmanager
    def connect() -> Iterator[Tryton]:
        with Session.from_environment() as session:
            yield Tryton(session, given.warehouse)

    return command.run(connect, given)


if __name__ == "__main__":
    sys.exit(main())
