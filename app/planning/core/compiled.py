"""Numba kernels: compiled once, cached on disk, and run without the interpreter lock.

Numba compiles global values and callees into a kernel, but renews its cache only when the kernel's own file changes.
Each module's kernels are therefore cached under a digest of everything that they can depend on.
"""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

F = TypeVar("F", bound=Callable[..., Any])

any_int = cast(Callable[[int], int], np.int64)
"""Wraps a literal that a kernel passes on. Numba would otherwise compile the callee again for that one value."""


def fingerprint(module: ModuleType) -> str:
    """A digest of a module's source, of the constants that it holds, and of the same for every module of its package
    from which it takes a compiled function, or which it imports whole."""
    digest = hashlib.sha256(repr(_OPTIONS).encode())
    package, reached = module.__name__.partition(".")[0], [module]
    for each in reached:
        digest.update(Path(inspect.getfile(each)).read_bytes())
        for name, value in sorted(vars(each).items()):
            if numba.extending.is_jitted(value):
                digest.update(repr(sorted(value.targetoptions.items())).encode())
                value = sys.modules[value.py_func.__module__]
            if isinstance(value, ModuleType):
                if value.__name__.partition(".")[0] == package and value not in reached:
                    reached.append(value)
            elif not name.startswith("__"):
                digest.update(repr((name, _frozen(value))).encode())
    return digest.hexdigest()[:16]


def _frozen(value: object) -> object:
    """What Numba would compile in of a global value, in a form whose `repr` is the same in every process."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return getattr(value, "_fields", ()), [_frozen(part) for part in value]
    if isinstance(value, type):
        return value.__qualname__, getattr(value, "_fields", ()), dict(getattr(value, "__members__", {}))
    return value if isinstance(value, int | float | str | np.generic | np.dtype) else None


def _cache_home() -> Path:
    planning = Path(__file__).parent.parent
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    if os.access(planning, os.W_OK):
        return planning / "__pycache__"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "planwell"


# Kernels allocate nothing, so reference counting is off: it would cost more than the work of the small ones.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first importing the whole compiler, and SciPy's LAPACK with it, as Numba would.

    Cached code needs only Numba's runtime. If it has to compile after all, Numba imports the rest by itself.
    """

    def load_overload(self, signature: object, context: object) -> object:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: F) -> F:
    """Compile a function that Python calls. A constant that it reads must be imported or defined above it."""
    numba.config.CACHE_DIR = str(_cache_home() / f"kernels-{fingerprint(sys.modules[function.__module__])}")
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = _QuickCache(function)  # as `cache=True` does with Numba's own class
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function that only kernels call. Calling it from Python would crash."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """Like `inner`, for a function so small and hot that a call would cost more than its body."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
