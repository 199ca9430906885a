"""The welcome screen, and opening, creating and restoring projects."""

import warnings
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, QRect, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QTreeView

from tests.gui.user import count_pixels, flush, wait_until
from workbench.gui.preferences import Preferences
from workbench.gui.theme import DARK, colours


def name_file(user, path):
    user.focus().setText(str(path))
    user.press("Return")
    user.wait()


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    with warnings.catch_warnings(action="ignore"):  # Older Qt has no other constructor.
        enter = QDragEnterEvent(QPoint(300, 300), *how)
    QApplication.sendEvent(window, enter)
    assert enter.isAccepted()
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *how))
    flush()


def test_two_clicks_lead_from_first_launch_to_an_explanation(launch):
    user = launch()
    user.click(user.window.welcome.samples["english-pos"])
    user.wait()
    guide = user.window.view.guide
    assert "Ctrl+T" in guide.line.text()
    user.click(user.window.view.tools.buttons["Train"], QPoint(20, 10))
    user.wait()
    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer)
    assert inspector.answer.explanation.terms
    assert None not in user.page.canvas.sentence.suggested

    user.click(guide.next)
    user.press("Space", "Ctrl+W")
    user.click(user.window.welcome.samples["english-pos"])
    user.wait()
    assert user.page.canvas.sentence.gold[0] is not None
    assert "3 of" in user.window.view.guide.count.text()


def test_a_new_project_says_what_to_do_next(launch, tmp_path):
    user = launch()
    user.press("Return")
    name_file(user, tmp_path / "Mine")
    assert (tmp_path / "Mine.workbench").is_file()
    assert user.window.windowTitle().startswith("Mine")
    assert user.page.editor.empty.button.isVisible()


def test_a_new_project_never_replaces_a_file(launch, project):
    project.close()
    before = project.path.read_bytes()
    user = launch()
    user.press("Ctrl+N")
    name_file(user, project.path)
    assert "already exists" in user.notice
    assert project.path.read_bytes() == before


def test_a_file_that_is_no_project_is_refused_and_the_open_one_stays(user, project, tmp_path):
    other = tmp_path / "notes.workbench"
    other.write_text("not a project")
    user.press("Ctrl+O")
    name_file(user, other)
    assert "not a Tagging Workbench project" in user.notice
    assert user.workspace.project is project
    assert other.read_text() == "not a project"


def test_a_second_window_is_told_who_has_the_project(user, launch, project):
    second = launch()
    drop(second.window, project.path)
    second.wait()
    assert "is open in a window" in second.notice
    assert second.workspace is None


def test_a_dropped_file_is_imported_into_a_new_project(launch, tmp_path):
    text = tmp_path / "story.txt"
    text.write_text("It rained. We stayed in.")
    user = launch()
    drop(user.window, text)
    user.press("Return")
    wait_until(lambda: user.workspace and user.dialog)
    user.wait()
    user.click_button("Import")
    user.wait()
    assert user.workspace.project.path == tmp_path / "story.workbench"
    assert user.page.canvas.sentence.tokens == ("It", "rained", ".")


def test_restore_takes_the_project_back(user):
    user.type("det\n")
    user.command("Restore backup")
    backups = user.focus()
    assert backups.visualItemRect(backups.currentItem()).height() > backups.fontMetrics().height()
    user.press("Return")
    user.wait()
    assert "Restored" in user.notice
    assert user.page.canvas.sentence.gold[0] is None


@pytest.mark.parametrize("start", [0, 4096])
def test_a_damaged_project_offers_its_backups(launch, project, start):
    project.close()
    with project.path.open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * 20_000)
    user = launch()
    drop(user.window, project.path)
    user.wait()
    assert "damaged" in user.notice
    user.click_button("Restore a backup…")
    user.press("Return")
    user.wait()
    assert user.workspace.progress == (12, 16)


def test_size_zoom_theme_layer_filter_and_position_are_remembered(user, launch):
    user.command("Theme: dark")
    user.command("Show: unfinished")
    user.press("Ctrl+=", "Ctrl+L", "Ctrl+Down", "Right", "Right")
    user.window.resize(760, 640)
    flush()
    size = user.window.size()
    user.window.close()

    again = launch(resize=False)
    assert again.window.height() == size.height()
    again.press("Return")
    again.wait()
    canvas = again.page.canvas
    assert colours() is DARK
    assert again.window.grab().toImage().pixelColor(4, 300).name() == DARK.window
    assert (again.page.editor.zoom, again.workspace.layer.name) == (1.15, "names")
    assert (len(canvas.rows), canvas.sentence.id, canvas.token) == (4, 14, 2)


def test_on_a_small_screen_the_first_window_is_maximised(launch):
    window = launch(resize=False).window
    assert window.isMaximized() == (window.screen().availableSize().height() < 908)


def test_damaged_settings_are_passed_over(launch, project, home):
    (home / "settings.ini").write_text("[General]\nzoom=nan\ntheme=7\ngeometry=x\ninspector=,\n")
    user = launch(project)
    assert user.page.editor.zoom == 1.0
    assert user.page.canvas.sentence.id == 13


def test_a_card_lights_up_with_the_mouse_on_its_words(launch):
    user = launch()
    card = user.window.welcome.samples["english-pos"]
    edge = QRect(0, 20, 2, card.height() - 40)
    assert count_pixels(card, colours().accent, edge) == 0
    words = card.findChild(QLabel)
    QTest.mouseMove(user.window.windowHandle(), words.mapTo(user.window, words.rect().center()))
    flush()
    assert count_pixels(card, colours().accent, edge) >= edge.height()


def test_files_are_first_looked_for_beside_the_project(user, project):
    Preferences().add_recent(project.path)
    user.press("Ctrl+I", "Return")
    assert Path(user.dialog.directory().path()) == project.path.parent.resolve()
    files = user.dialog.findChild(QTreeView)
    wait_until(lambda: files.model().rowCount(files.rootIndex()))
    wait_until(lambda: all(files.columnWidth(n) >= files.sizeHintForColumn(n) for n in range(4)))


def test_the_smallest_window_scrolls_what_it_has_no_room_for(trained):
    window = trained.window
    window.resize(1, 1)
    flush()
    assert window.width() <= 1280 / 1.5 and 400 <= window.height() <= 720 / 1.5 - 48
    inspector = trained.page.editor.inspector
    wait_until(inspector.tabs.isVisible)
    flush()  # It is laid out a moment after it is shown.
    assert inspector.choices.bars.geometry().bottom() < inspector.tabs.geometry().top()
    assert trained.turn_to("Models").tabs.width() > 560


def test_opening_a_corpus_file_offers_a_project_whose_tags_have_their_usual_colours(user, tmp_path):
    usual = {tag.name: tag.slot for tag in user.workspace.tags}
    corpus = tmp_path / "birds.slash"
    corpus.write_text("Sing/VERB ,/PUNCT birds/NOUN")
    user.press("Ctrl+O")
    name_file(user, corpus)
    user.click_button("Make a project…")
    user.press("Return")
    wait_until(lambda: user.workspace.project.path.stem == "birds" and user.dialog)
    user.wait()
    user.click_button("Import")
    user.wait()
    slots = {tag.name: tag.slot for tag in user.workspace.tags}
    assert slots == {name: usual[name] for name in ("VERB", "PUNCT", "NOUN")}
