"""Compiling the default model's kernels ahead of need, in two processes that share the cache.

numba compiles one function at a time in a process, and mostly holds the GIL. Other processes leave
the window free, and can be ended at any moment. They only fill the cache: whatever they don't leave
there is compiled on its first call. This module is quick to import, since it needs no numba.
"""

import hashlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from workbench.corpus.errors import Cancelled
from workbench.corpus.progress import Progress

PARTS = ("training", "tagging")
"""The functions of `first_calls`, which take about equally long."""

_HERE = Path(__file__).parent
_processes: list[subprocess.Popen[bytes]] = []
_unwanted = threading.Event()


def kernel_folder() -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR")
    return Path(root or platformdirs.user_cache_dir("tagging-workbench", False), "kernels", _hash())


@cache
def _hash() -> str:
    # numba notices changes only to a kernel's own file, but kernels call those of other files.
    sources = b"".join(path.read_bytes() for path in sorted(_HERE.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:16]


def stamp(part: str) -> Path:
    """The file which says that this part is in the cache, for this copy of the program."""
    numba = find_spec("numba")
    files = [__file__, *([numba.origin] if numba and numba.origin else [])]
    installed = repr([sys.version, *((file, Path(file).stat().st_mtime) for file in files)])
    return kernel_folder() / f"{part}-{hashlib.sha256(installed.encode()).hexdigest()[:16]}"


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Start a process for each part that isn't in the cache, unless the cache is unwritable.

    Leaving the block ends them. The kernels that they have finished stay in the cache.
    """
    try:
        with suppress(OSError):
            for part in PARTS:
                if not stamp(part).exists():
                    kernel_folder().mkdir(parents=True, exist_ok=True)
                    (probe := kernel_folder() / f"probe-{os.getpid()}").touch()
                    probe.unlink()
                    _processes.append(_started(part))
        yield
    finally:
        while _processes:
            process = _processes.pop()
            process.kill()
            process.wait()


def wait_for_compiling(progress: Progress) -> None:
    """Until the processes of `compiling_ahead` have ended, if there are any."""
    for process in list(_processes):
        while process.poll() is None:
            progress.check()
            time.sleep(0.02)


def _started(part: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.first_calls", part],
        stdin=subprocess.DEVNULL,  # Under pythonw there are no streams to inherit.
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


@contextmanager
def no_compiling() -> Iterator[None]:
    """During the block, any thread that compiles a kernel gets `Cancelled` at its next step."""
    _unwanted.set()
    try:
        yield
    finally:
        _unwanted.clear()


def check_wanted() -> None:
    if _unwanted.is_set():
        raise Cancelled
