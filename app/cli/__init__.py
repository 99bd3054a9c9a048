"""The `planwell` command. It exits with 0 on success, 1 when there is no valid solution, and 2 for bad input.

This file imports no library, so that Ctrl-C is handled from the first moment.
"""

import gc
import os
import signal
from typing import Any

INTERRUPTED = 130


def main() -> None:
    # KeyboardInterrupt, raised inside an import, would end in a traceback. Commands take the signal over once they have
    # something to keep or to clear up.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its threads spin as they start, and would not survive a fork
    gc.set_threshold(50_000)  # nearly all that imports and documents allocate stays in use, and has no cycles
    from app.cli.commands import cli

    try:
        cli(prog_name="planwell")
    finally:
        gc.freeze()  # spares the interpreter a last pass over every object


def __getattr__(name: str) -> Any:
    """Gives `cli`, the Typer application, without importing it for `main`."""
    if name != "cli":
        raise AttributeError(name)
    from app.cli.commands import cli

    return cli
