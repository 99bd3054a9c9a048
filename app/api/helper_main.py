"""The process that forks helpers, and the helpers themselves.

It imports once what their work needs, so that a helper can be killed and replaced in milliseconds. Its standard input
is a socket on which the server passes two sockets for each helper. The helper takes tasks from the first. When the
server closes the second, or dies, the helper is killed and its exit code is written there.
"""

import contextlib
import gc
import importlib
import os
import pickle
import resource
import selectors
import signal
import socket
import sys
import traceback

import psutil

from app.api.errors import ApiError
from app.api.helper_process import NUMBER, Task
from app.api.workload import ALLOWANCE, WrongLane
from app.planning.core.faults import InvalidInput
from app.planning.kinds import KINDS
from app.runner.processes import RARE_COLLECTIONS

WORK_MODULES = ("app.api.bodies", "app.api.results", "app.api.sheet_bodies", "app.api.trials")


def main(memory_mb: int) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # the server drains first, and its exit ends the helpers
        signal.signal(number, signal.SIG_IGN)
    gc.set_threshold(RARE_COLLECTIONS)  # documents hold no cycles either, so this stays
    for module in WORK_MODULES:
        importlib.import_module(module)
    list(KINDS.values())
    gc.freeze()  # or each helper's first collection would copy every page of the heap
    control, sockets = socket.socket(fileno=0), selectors.PollSelector()
    sockets.register(control, selectors.EVENT_READ)
    while sockets.get_map():
        for ready, _ in sockets.select():
            if ready.fileobj is not control:
                sockets.unregister(ready.fd)
                _end_helper(ready.data, socket.socket(fileno=ready.fd))
            elif passed := socket.recv_fds(control, 1, 2)[1]:
                sockets.register(passed[1], selectors.EVENT_READ, _fork_helper(passed[0], memory_mb))
            else:
                sockets.unregister(control)


def _fork_helper(descriptor: int, memory_mb: int) -> int:
    with socket.socket(fileno=descriptor) as channel:
        if pid := os.fork():
            return pid
        try:
            os.closerange(3, descriptor)  # the other helpers' sockets must close when their parent does
            os.closerange(descriptor + 1, 1024)
            for standard in (0, 2):  # a library's warnings would break the form of the log
                os.dup2(os.open(os.devnull, os.O_RDWR), standard)
            _confine(memory_mb)
            _serve(channel)
        finally:
            os._exit(1)  # also after a panic in Rust, which is how Pydantic fails to allocate


def _end_helper(pid: int, lifeline: socket.socket) -> None:
    os.kill(pid, signal.SIGKILL)
    exit_code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    with lifeline, contextlib.suppress(OSError):
        lifeline.sendall(NUMBER.pack(exit_code))


def _confine(memory_mb: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    if sys.platform == "linux":  # elsewhere the limit misses most allocations
        wanted = psutil.Process().memory_info().data + memory_mb * 2**20
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (wanted if soft < 0 else min(wanted, soft), hard))


def _serve(channel: socket.socket) -> None:
    channel.setblocking(True)
    tasks = channel.makefile("rb")
    channel.sendall(NUMBER.pack(0))
    while True:
        answer = _answer(pickle.load(tasks))
        channel.sendall(NUMBER.pack(len(answer)))
        channel.sendall(answer)
        del answer
        gc.collect()  # an exception's frames can hold a whole document


def _answer(task: Task) -> bytes:
    """The pickled pair of the work's value and its exception."""
    ALLOWANCE.set(task.allowance)
    signal.setitimer(signal.ITIMER_PROF, task.cpu_seconds)  # its signal ends the process, even in compiled code
    try:
        return pickle.dumps((task.work(*task.arguments), None))
    except MemoryError:
        raise
    except InvalidInput as error:
        return pickle.dumps((None, ApiError(422, error.faults)))
    except (ApiError, WrongLane) as error:
        return pickle.dumps((None, error))
    except Exception as error:
        error.add_note(f"In the helper process:\n{traceback.format_exc()}")
        try:
            pickle.loads(answer := pickle.dumps((None, error)))
        except Exception:
            return pickle.dumps((None, RuntimeError(error.__notes__[-1])))
        return answer
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
    os._exit(0)
