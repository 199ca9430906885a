"""A lock that is handed over in order of asking."""

import threading
from collections import deque


class FairLock:
    """A re-entrant, fair lock. With a plain one a busy worker can keep the window waiting."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[int] = deque()
        self._holder: int | None = None
        self._depth = 0

    def acquire(self) -> None:
        me = threading.get_ident()
        if self._holder != me:  # Only the holder sets it, so asking needs no lock.
            with self._changed:
                self._queue.append(me)
                while self._queue[0] != me:
                    self._changed.wait()
            self._holder = me
        self._depth += 1

    def release(self) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._holder = None
            with self._changed:
                self._queue.popleft()
                if self._queue:
                    self._changed.notify_all()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *details: object) -> None:
        self.release()
