"""An exception that nothing expected is logged and shown, and the window goes on."""

import platform
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from types import TracebackType

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.user_folders import log_file
from workbench.gui.notices import Notice
from workbench.gui.shell.help import versions

_LARGEST_LOG = 1024**2
_REPEAT_SECONDS = 1.0


class ErrorReporter(QObject):
    noticed = Signal(object)
    _last = ("", 0.0)

    @contextmanager
    def caught(self) -> Iterator[None]:
        before, sys.excepthook = sys.excepthook, self._report
        try:
            yield
        finally:
            sys.excepthook = before

    def _report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        # A fault in painting comes again when its own notice is painted.
        lines, now = "".join(traceback.format_exception(kind, error, trace)), time.monotonic()
        (before, then), self._last = self._last, (lines, now)
        if lines == before and now - then < _REPEAT_SECONDS:
            return
        if isinstance(error, WorkbenchError):
            self.noticed.emit(Notice(str(error), error=True))
            return
        when = datetime.now().isoformat(" ", "seconds")
        details = f"{when}  {versions()}, {platform.platform()}\n{lines}\n"
        _log(details)
        text = (
            f"Something unexpected went wrong ({kind.__name__}). Everything shown as saved is "
            f"safe, and you can go on. The details are in {log_file()}"
        )
        copy = partial(QGuiApplication.clipboard().setText, details)
        self.noticed.emit(Notice(text, ("Copy details", copy), error=True))


def _log(details: str) -> None:
    path = log_file()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(details)
