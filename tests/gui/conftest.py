import gc
import shutil
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontInfo
from PySide6.QtWidgets import QApplication

from tests.gui.small_project import make_project
from tests.gui.user import PATIENCE_SECONDS, User, flush
from workbench.gui.app import SWITCH_SECONDS
from workbench.gui.shell.main_window import MainWindow
from workbench.store.opening import open_project


def pytest_itemcollected(item):
    # The offscreen platform says this of every window.
    item.add_marker(pytest.mark.qt_log_ignore("^This plugin does not support", extend=True))


@pytest.fixture(scope="session", autouse=True)
def steady_font(qapp):
    """With no display, Windows has no default font. Qt takes the first, which may be of icons."""
    font = qapp.font()
    font.setFamily(QFontInfo(font).family())
    qapp.setFont(font)


@pytest.fixture(autouse=True)
def no_leaks(qapp):
    """Every Qt test fails on a widget or a thread that outlives it."""
    threads, interval = set(threading.enumerate()), sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_SECONDS)
    yield
    sys.setswitchinterval(interval)
    flush()
    if QApplication.topLevelWidgets():
        gc.collect()
        flush()
    widgets = QApplication.topLevelWidgets()
    names = [f"{type(widget).__name__} {widget.accessibleName()}" for widget in widgets]
    for widget in widgets:
        widget.deleteLater()
    flush()
    assert not names, "widgets were left behind"
    assert gc.isenabled(), "a job is still running"
    # Python goes on listing a finished QThread as a dummy.
    new = set(threading.enumerate()) - threads
    left = [t.name for t in new if not t.name.startswith("Dummy")]
    assert not left, "threads were left behind"


@pytest.fixture(autouse=True)
def nothing_times_out(monkeypatch):
    """What is shown for a few seconds stays, so a slow machine sees what a fast one does."""
    for name in (
        "shell.notice_bar._SHOWN_MILLISECONDS",
        "shell.job_strip._LINGER_MILLISECONDS",
        "canvas.view._MARK_MILLISECONDS",
    ):
        monkeypatch.setattr(f"workbench.gui.{name}", PATIENCE_SECONDS * 1000)
    for name in ("training._BUSY_SECONDS", "shell.error_reporter._REPEAT_SECONDS"):
        monkeypatch.setattr(f"workbench.gui.{name}", PATIENCE_SECONDS)


@pytest.fixture(scope="session")
def small_file(tmp_path_factory):
    with make_project(tmp_path_factory.mktemp("small") / "small.workbench") as made:
        return made.path


@pytest.fixture
def project(tmp_path, small_file):
    """See `small_project`. Override this fixture to put another project in the window."""
    with open_project(Path(shutil.copy(small_file, tmp_path)), "a window") as opened:
        yield opened


@pytest.fixture
def launch(no_leaks):
    """Opens a main window, on an open project or on the welcome screen, and gives its `User`."""
    windows = []

    def launch(project=None, *, resize=True):
        window = MainWindow()
        windows.append(window)
        if resize:
            window.setWindowState(Qt.WindowState.WindowNoState)
            window.resize(1280, 720)
        if project is not None:
            window.show_project(project)
        window.show()
        user = User(window)
        user.focus()
        user.wait()
        return user

    yield launch
    for window in windows:
        window.close()
        window.deleteLater()


@pytest.fixture
def user(launch, project):
    return launch(project)


@pytest.fixture
def window(user):
    return user.window


@pytest.fixture
def workspace(user):
    return user.workspace


@pytest.fixture
def trained(user):
    """The same `user`, once a model has been trained on `pos` and has retagged the text."""
    user.train()
    return user
