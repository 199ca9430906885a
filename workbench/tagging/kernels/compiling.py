"""How kernels are compiled, and how the result is kept between runs.

Kernels are serial, release the GIL and allocate nothing. Threads come from a pool outside them,
because numba's own threading layer aborts when training and tagging enter it at once.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from workbench.tagging.kernels.ahead import kernel_folder
from workbench.tagging.kernels.compiler import InnerCodegen, KernelCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without numba's runtime, passing or slicing an array counts no references.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_FOLDER = str(kernel_folder())
_NAMING_FOLDER = threading.Lock()
"""Two threads may import kernels at once, and numba takes the folder from a global setting."""


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A damaged cache or a full disk only means compiling again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # The base class would first import all that numba can compile, which is slow.
            loaded = self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at once can give two signatures the same file.
        return loaded if loaded and loaded.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _InnerCache(_OptionalCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        linking = context.subtarget(_internal_codegen=InnerCodegen(context.codegen()))
        return super().load_overload(signature, linking)


def _compiled(function: _Function, cache: type[_OptionalCache] | None, **more: bool) -> _Function:
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **_OPTIONS, **more)(function)
    with _NAMING_FOLDER:
        chosen, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _FOLDER
        try:
            with suppress(RuntimeError, OSError):  # No folder is writable.
                if cache:
                    dispatcher._cache = cache(function)
        finally:
            numba.config.CACHE_DIR = chosen
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Compile a function on its first call from Python, or load it from the cache."""
    return _compiled(function, _OptionalCache)


def inner(function: _Function) -> _Function:
    """A function that only kernels call. Calling it from Python would crash."""
    return _compiled(function, _InnerCache, no_cpython_wrapper=True)


def inlined(function: _Function) -> _Function:
    """An `inner` function that is called too often to be worth a call."""
    return _compiled(function, None, no_cpython_wrapper=True, forceinline=True)
