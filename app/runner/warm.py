"""The warm process: it imports and compiles the solvers once, then forks one solve at a time.

Its standard input is a socket to the supervisor. It answers each socket passed over that with the pid of a new fork,
and the next byte with the fork's exit code. When the socket closes, however the supervisor ended, it kills the fork
with its solvers, removes their files and exits.
"""

import contextlib
import gc
import os
import select
import socket
import sys
import tempfile
import threading
from collections.abc import Iterator

from app.planning.kinds import KINDS
from app.runner.child import run_search
from app.runner.processes import kill_family
from app.runner.warm_process import NUMBER


def main() -> None:
    control = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with _exiting_when_closed(control):
        for kind in KINDS.values():
            kind.load_solver().warm_up()
    gc.freeze()  # or each fork's first collection would copy every page of the heap
    with contextlib.suppress(ConnectionError):
        control.sendall(NUMBER.pack(0))
        while descriptors := socket.recv_fds(control, 1, 1)[1]:
            _fork_solve(control, socket.socket(fileno=descriptors[0]))


@contextlib.contextmanager
def _exiting_when_closed(control: socket.socket) -> Iterator[None]:
    """Compiling can outlast the supervisor. The watching thread is gone afterwards, since a fork needs none."""
    done, signal_done = socket.socketpair()

    def watch() -> None:
        if control in select.select([control, done], [], [])[0]:
            os._exit(0)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        signal_done.close()
        watcher.join()
        done.close()


def _fork_solve(control: socket.socket, channel: socket.socket) -> None:
    channel.set_inheritable(False)
    with tempfile.TemporaryDirectory(prefix="planwell-", dir=_temp_root(), ignore_cleanup_errors=True) as directory:
        if (pid := os.fork()) == 0:
            code = 1
            try:
                control.close()
                code = run_search(channel, directory)
            finally:
                sys.stderr.flush()
                os._exit(code)
        channel.close()
        try:
            control.sendall(NUMBER.pack(pid))
            control.recv(1)
        finally:
            kill_family(pid)
            status = os.waitpid(pid, 0)[1]
    control.sendall(NUMBER.pack(os.waitstatus_to_exitcode(status)))


def _temp_root() -> str:
    """CBC's command line is split at white space, so its files cannot be under a path that has any."""
    preferred = tempfile.gettempdir()
    usable = (root for root in (preferred, "/tmp", "/var/tmp") if root.split() == [root] and os.access(root, os.W_OK))
    return next(usable, preferred)


if __name__ == "__main__":
    main()
