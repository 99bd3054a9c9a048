"""Numba kernels: compiled once, cached on disk, and run without the interpreter lock."""

import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

any_int = cast(Callable[[int], int], np.int64)
"""Wraps a literal that a kernel passes on. Numba would otherwise compile the callee again for that one value."""


@functools.cache
def _cache_directory(kind: str) -> Path:
    """One directory for each state of a kind's kernels, since Numba misses a change to a callee's file."""
    planning = Path(__file__).parent.parent
    sources = (file.read_bytes() for file in sorted((planning / kind).rglob("*.py")))
    kernels = b"".join(source for source in sources if b"core.compiled import" in source)
    digest = hashlib.sha256(Path(__file__).read_bytes() + kernels)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        home = Path(chosen)
    elif os.access(planning, os.W_OK):
        home = planning / "__pycache__"
    else:
        home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "planwell"
    return home / f"{kind}-{digest.hexdigest()[:16]}"


# Kernels allocate nothing, so reference counting is off: it would cost more than the work of the small ones.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    numba.config.CACHE_DIR = str(_cache_directory(function.__module__.removeprefix("app.planning.").split(".")[0]))
    return cast(F, numba.njit(cache=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """Compile a function that only kernels call. Calling it from Python would crash."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """Like `inner`, for a function so small and hot that a call would cost more than its body."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
