"""Starts the window."""

import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from workbench import __version__
from workbench.corpus import system
from workbench.gui.desktop_menu import identify_to_desktop
from workbench.gui.shell.error_reporter import ErrorReporter
from workbench.gui.shell.help import PRODUCT
from workbench.gui.shell.main_window import MainWindow
from workbench.gui.shell.pages import PAGES

SWITCH_SECONDS = 0.001 if system.WINDOWS else 0.0002
"""The window's thread gives up the GIL at every query and many calls into Qt. At Python's usual
5 ms, winning it back from a busy worker would make each key press take a fifth of a second.
Windows waits in whole milliseconds, so there less than one would make threads spin."""


def run(project: Path | None) -> int:
    """Show the window, with a project if one is named, until it is closed."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    app.setApplicationName(PRODUCT)
    app.setApplicationVersion(__version__)
    identify_to_desktop()
    sys.setswitchinterval(SWITCH_SECONDS)
    errors = ErrorReporter()
    with errors.caught():
        window = MainWindow()
        errors.noticed.connect(window.notices.say)
        window.show()
        app.processEvents()
        if project is not None:
            window.opener.open(project)
        window.warm_up.start([page.module for page in PAGES])
        # Every edit is saved already, so Ctrl+C in the terminal may end the process at once.
        before = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            return app.exec()
        finally:
            signal.signal(signal.SIGINT, before)
            window.close()
