"""One writer at a time. The lock is the operating system's, so it ends with the process."""

import getpass
import os
import platform
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from workbench.corpus.errors import WorkbenchError


class ProjectInUse(WorkbenchError):
    """Another window or command has the project open for writing."""


def take_ownership(path: Path, who: str) -> Callable[[], None]:
    """Lock the project for `who`, such as "a window". Returns the function that unlocks it."""
    real = path.resolve()
    lock_path, card = (real.with_name(f".{real.name}.{end}") for end in ("lock", "user"))
    # Open to all, so that in a shared folder one user's crash doesn't lock out another.
    lock = FileLock(lock_path, timeout=0, mode=0o666, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        holder = "another window or command"
        with suppress(OSError), card.open(encoding="utf-8", errors="replace") as stream:
            holder = "".join(filter(str.isprintable, stream.read(200))) or holder
        raise ProjectInUse(
            f"{path.name} is open in {holder}. Close it there first. "
            "Commands that only read a project work meanwhile."
        ) from None
    except OSError as error:
        raise WorkbenchError(
            f"Can't write in the folder {real.parent}: {error.strerror or error}."
        ) from error

    user = "someone"
    with suppress(OSError, KeyError):
        user = getpass.getuser()
    details = f"{user} on {platform.node()}, process {os.getpid()}, since {time.strftime('%H:%M')}"
    with suppress(OSError):
        card.unlink(missing_ok=True)
        with card.open("x", encoding="utf-8") as stream:
            stream.write(f"{who} ({details})")

    def release() -> None:
        # Removed while still held, so that no one can lock a file that is about to go. This needs
        # filelock 4, which drops a lock on a file that has gone, and removes no file itself.
        for leftover in (card, lock_path):
            with suppress(OSError):
                leftover.unlink()
        lock.release()

    return release
