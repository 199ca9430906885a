"""Which sentences were edited lately, so that what was computed from them can catch up."""

import threading
from collections import deque
from collections.abc import Sequence
from itertools import islice

_REMEMBERED = 10_000


class RecentEdits:
    """The ids of the last sentences that an edit, an undo or a redo wrote to."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._ids: deque[int] = deque(maxlen=_REMEMBERED)
        self._count = 0

    def add(self, ids: Sequence[int]) -> None:
        with self._lock:
            self._ids.extend(ids)
            self._count += len(ids)

    def since(self, mark: int) -> tuple[int, set[int] | None]:
        """A mark for the next call, and the ids since this one: None if they are too many."""
        with self._lock:
            new = self._count - mark
            ids = set(islice(reversed(self._ids), new)) if new <= _REMEMBERED else None
            return self._count, ids
