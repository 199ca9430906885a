"""Things that go wrong end with a message, and nothing is lost."""

import subprocess
import sys
import textwrap

import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.small_project import make_project, plain_sentences
from tests.gui.user import flush, wait_until
from workbench.gui.jobs import Task
from workbench.gui.shell.error_reporter import ErrorReporter
from workbench.store.opening import open_project


@pytest.fixture
def beginner(launch, tmp_path):
    text = {"Raw": plain_sentences("Dogs bark .\nCats sleep .")}
    return launch(make_project(tmp_path / "raw.workbench", text))


def test_training_with_no_gold_one_tag_and_one_sentence(beginner):
    user, canvas = beginner, beginner.page.canvas
    user.press("Ctrl+T")
    user.wait()
    assert "no gold" in user.notice
    user.type("noun\n")
    user.train()
    assert canvas.rows.sentence(1).suggested == ("NOUN",) * 3
    user.type("verb\npunct\n")
    user.train()
    assert canvas.rows.sentence(0).gold == ("NOUN", "VERB", "PUNCT")
    assert canvas.rows.sentence(1).suggested[2] == "PUNCT"


def test_keep_learning_waits_for_gold(beginner):
    beginner.click_button("Keep learning")
    beginner.wait()
    assert "as soon as" in beginner.notice
    beginner.type("noun\nverb\npunct\n")
    wait_until(lambda: "first model" in beginner.notice)
    assert beginner.workspace.training.keeps_learning


def test_an_unreadable_file_imports_nothing(user, workspace, tmp_path):
    path = tmp_path / "picture.txt"
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 4)
    workspace.navigation.import_files([path])
    user.wait()
    user.press("Return")
    user.wait()
    assert user.dialog is not None
    user.press("Escape")
    assert len(workspace.project.text.outline()) == 16
    assert workspace.undoing.next_step(back=True) == ""


def test_closing_the_window_during_training_keeps_every_tag(user, project, held_training):
    user.type("det\n")
    held_training.start(user)
    user.type("noun\n")
    user.window.close()
    with open_project(project.path) as again:
        assert again.text.sentence(13).tags["pos"][:2] == ("DET", "NOUN")
        assert again.models.on(again.tagsets.layer()) == []


def test_an_edit_that_can_not_be_saved_is_not_shown(user, project):
    project.database.sql("PRAGMA query_only = ON")
    user.type("det\n")
    canvas, status = user.page.canvas, user.window.status
    assert "Nothing was saved" in user.notice
    assert (canvas.token, canvas.sentence.gold[0]) == (0, None)
    assert status.saved.text() != "Saved"
    project.database.sql("PRAGMA query_only = OFF")
    user.type("det\n")
    assert (status.saved.text(), user.notice) == ("Saved", "")


def test_a_long_edit_that_can_not_be_saved_says_so(user, project):
    project.database.sql("PRAGMA query_only = ON")
    user.command("Delete the document")
    user.wait()
    assert "Nothing was saved" in user.notice
    assert user.window.status.saved.text() != "Saved"


@pytest.mark.skipif(sys.platform == "win32", reason="an open file can't be deleted")
def test_a_project_deleted_while_open_comes_back_with_its_latest_tags(user, project):
    user.type("det\n")
    project.path.unlink()
    user.type("noun\n")
    assert "moved, deleted or replaced" in user.notice
    user.window.opener.open(project.path)
    user.wait()
    user.click_button("Restore a backup…")
    backups = user.focus()
    first, second = (backups.visualItemRect(backups.item(row)) for row in (0, 1))
    assert first.bottom() < second.top()
    user.press("Return")
    user.wait()
    assert user.workspace.project.text.sentence(13).tags["pos"][:2] == ("DET", None)


def test_a_damaged_model_means_train_again(trained, launch, project):
    project.database.sql("UPDATE model_part SET data = x'0000'")
    trained.window.close()
    user = launch(open_project(project.path))
    assert "train again" in user.notice
    user.click(user.window.notices.button)
    user.wait()
    assert user.workspace.model is not None


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_logged_and_shown_and_the_window_goes_on(user, home):
    errors = ErrorReporter()
    errors.noticed.connect(user.window.notices.say)
    with errors.caught():
        user.workspace.start(Task(lambda _: 1 / 0))
        user.wait()
    assert "ZeroDivisionError" in user.notice
    user.click_button("Copy details")
    details = QGuiApplication.clipboard().text()
    assert "1 / 0" in details
    assert details in (home / "workbench.log").read_text()
    user.type("det\n")
    flush()
    assert user.page.canvas.sentence.gold[0] == "DET"


def test_the_window_is_up_before_the_slow_libraries_and_run_ends_with_it(project):
    project.close()
    script = """
        import sys
        from pathlib import Path
        from PySide6.QtCore import QTimer
        from workbench.gui import app, warm_up

        def start(self, modules):
            window = self.parent()

            def look():
                if window.view:
                    slow = {"numba", "pyqtgraph"} & set(sys.modules)
                    print(window.view.pages.page("Annotate").canvas.isVisible(), sorted(slow))
                    window.close()

            QTimer(window, interval=10, timeout=look).start()

        warm_up.WarmUp.start = start
        sys.exit(app.run(Path(sys.argv[1])))
    """
    command = [sys.executable, "-c", textwrap.dedent(script), str(project.path)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stdout.strip()) == (0, "True []"), done.stderr
