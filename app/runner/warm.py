"""The warm process: it imports and compiles a kind's solvers once, when asked to, and forks one solve at a time.

Its argument names the directory that it makes for each solve.
Its standard input is a socket to the supervisor. A byte on that is the position of a kind in the registry, and is
answered once the kind is loaded. A socket passed over it is answered with the pid of a new fork, and the next byte with
the fork's exit code. When the socket closes, however the supervisor ended, the process kills the fork with its solvers,
removes their files and exits.
"""

import contextlib
import gc
import importlib
import os
import select
import shutil
import socket
import sys
import threading
from collections.abc import Iterator, Sequence

from app.planning.kinds import KINDS
from app.runner.child import run_search
from app.runner.processes import RARE_COLLECTIONS, kill_family
from app.runner.warm_process import NUMBER

SOMETIMES_NEEDED = ("scipy.cluster.hierarchy",)
"""SciPy imports these when they are first used, which only larger plans do. A process for one solve leaves it at that.
One for many imports them beforehand, or each of its forks would."""


def main() -> None:
    serve(sys.argv[1], SOMETIMES_NEEDED)


def serve(directory: str, libraries: Sequence[str] = ()) -> None:
    control = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with contextlib.suppress(ConnectionError):
        while True:
            order, descriptors, *_ = socket.recv_fds(control, 1, 1)
            if descriptors:
                _fork_solve(control, socket.socket(fileno=descriptors[0]), directory)
            elif order:
                _load(control, list(KINDS)[order[0]], libraries)
            else:
                return


def _load(control: socket.socket, kind: str, libraries: Sequence[str]) -> None:
    usual = gc.get_threshold()
    gc.set_threshold(RARE_COLLECTIONS)
    with _exiting_when_closed(control):
        KINDS[kind].load_solver().warm_up()
        for library in libraries:
            importlib.import_module(library)
    gc.freeze()  # or each fork's first collection would copy every page of the heap
    gc.set_threshold(*usual)
    control.sendall(NUMBER.pack(0))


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


def _fork_solve(control: socket.socket, channel: socket.socket, directory: str) -> None:
    channel.set_inheritable(False)
    os.mkdir(directory, 0o700)
    try:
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
    finally:
        shutil.rmtree(directory, ignore_errors=True)
    control.sendall(NUMBER.pack(os.waitstatus_to_exitcode(status)))


if __name__ == "__main__":
    main()
    os._exit(0)  # unloading the solvers in good order would only take time
