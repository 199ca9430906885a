import gc
import threading

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.small_project import make_project
from tests.gui.user import User, flush
from workbench.gui.shell.main_window import MainWindow


def pytest_itemcollected(item):
    # The offscreen platform says this of every window.
    item.add_marker(pytest.mark.qt_log_ignore("^This plugin does not support", extend=True))


@pytest.fixture(autouse=True)
def no_leaks(qapp):
    """Every Qt test fails on a widget or a thread that outlives it."""
    threads = set(threading.enumerate())
    yield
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
    # Python lists a finished QThread as a dummy, and the engine keeps a pool.
    new = set(threading.enumerate()) - threads
    left = [t.name for t in new if not t.name.startswith(("Dummy", "ThreadPool", "tagging"))]
    assert not left, "threads were left behind"


@pytest.fixture
def project(tmp_path):
    """See `small_project`. Override this fixture to put another project in the window."""
    with make_project(tmp_path / "small.workbench") as made:
        yield made


@pytest.fixture
def launch(no_leaks):
    """Opens a main window, on an open project or on the welcome screen, and gives its `User`."""
    windows = []

    def launch(project=None):
        window = MainWindow()
        windows.append(window)
        window.resize(1280, 720)
        window.show()
        if project is not None:
            window.show_project(project)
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
