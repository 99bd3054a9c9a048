"""Fits the server's process for thousands of open connections."""

import contextlib
import gc
import resource

OPEN_FILES = 65_536


def allow_many_open_files() -> None:
    """Each connection is one, and many systems allow 1,024 unless a process asks for more."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < OPEN_FILES:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES if hard < 0 else min(OPEN_FILES, hard), hard))


def prepare_for_many_callers() -> None:
    """Call this once everything is imported."""
    allow_many_open_files()
    # A full garbage collection stops every request while it visits every object, those of waiting callers included.
    # Leave out what the imports made, and collect seldom enough that a request's own objects are gone by then.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000, 10, 20)
