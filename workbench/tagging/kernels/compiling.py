"""How kernels are compiled, and where the machine code is kept between runs.

Kernels are serial, release the GIL and allocate nothing. Threads come from a pool outside them,
because numba's own threading layer aborts when training and tagging enter it at once.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without numba's runtime, passing or slicing an array counts no references.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _cache_folder() -> str:
    # numba notices changes only to a kernel's own file, but kernels call those of other files.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("tagging-workbench", False)
    return str(Path(root, "kernels", hashlib.sha256(sources).hexdigest()[:16]))


_FOLDER = _cache_folder()


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A damaged cache or a full disk only means compiling again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: _Function) -> _Function:
    """Compile a function on its first call from Python, or load it from the cache."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    chosen, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _FOLDER
    try:
        with suppress(RuntimeError, OSError):  # No folder is writable.
            dispatcher._cache = _OptionalCache(function)
    finally:
        numba.config.CACHE_DIR = chosen
    return cast(_Function, dispatcher)


def inner(function: _Function) -> _Function:
    """A function that only kernels call. Calling it from Python would crash."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """An `inner` function that is called too often to be worth a call."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(_Function, numba.njit(**options)(function))
