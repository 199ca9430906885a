"""The cursor, scrolling and zoom, on more text than a screen holds."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.gui.small_project import make_project
from workbench.corpus.sentences import Sentence


@pytest.fixture
def project(tmp_path):
    long = Sentence(tuple(f"w{number}" for number in range(200)))
    short = [Sentence(("Line", str(number), ".")) for number in range(2, 1001)]
    with make_project(tmp_path / "long.workbench", {"Long": [long], "Short": short}) as made:
        yield made


def at(canvas):
    return canvas.row, canvas.token


def in_view(canvas):
    return canvas.top_of(canvas.row) is not None and canvas.viewport().rect().contains(
        canvas.area_of(*at(canvas))
    )


def turn_wheel(canvas, by, keys=Qt.KeyboardModifier.NoModifier):
    where, buttons = QPointF(200, 200), Qt.MouseButton.NoButton
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(where, where, QPoint(), QPoint(0, by), buttons, keys, phase, False)
    QApplication.sendEvent(canvas.viewport(), event)


def test_arrows_home_and_end_move_and_keep_the_cursor_in_view(user, canvas):
    user.press("Left", "Up")
    assert at(canvas) == (0, 0)
    user.press("Right", "Down")
    assert canvas.token in canvas.layout_of(0).lines[1]
    user.press("Up")
    assert at(canvas) == (0, 1)
    for key, expected in (
        ("End", (0, 199)),
        ("Right", (1, 0)),
        ("Left", (0, 199)),
        ("Home", (0, 0)),
        ("Ctrl+Down", (1, 0)),
        ("Ctrl+End", (999, 2)),
        ("Right", (999, 2)),
        ("Ctrl+Home", (0, 0)),
    ):
        user.press(key)
        assert at(canvas) == expected
        assert in_view(canvas)


def test_page_keys_move_by_a_screen_and_come_back(user, canvas):
    user.press("Ctrl+End", "PgUp")
    assert 985 < canvas.row < 996
    assert in_view(canvas)
    user.press("PgDown")
    assert canvas.row == 999


def test_what_comes_next_stays_in_view(user, canvas):
    user.press(*["Ctrl+Down"] * 12)
    assert canvas.visible_ids()[-1] >= canvas.sentence.id + 2


def test_only_the_sentences_near_the_screen_are_read(user, project, monkeypatch):
    asked, read = [], project.views.annotated
    monkeypatch.setattr(
        project.views, "annotated", lambda on, ids: asked.extend(ids) or read(on, ids)
    )
    user.press("Ctrl+End")
    assert 0 < len(asked) < 100


def test_the_wheel_and_the_scroll_bar_leave_the_cursor_alone(canvas):
    turn_wheel(canvas, -120 * 20)
    assert canvas.top_row > 0
    bar = canvas.verticalScrollBar()
    bar.setValue(bar.maximum() // 2)
    assert 480 < canvas.top_row < 520
    bar.setValue(bar.maximum())
    assert canvas.visible_ids()[-1] == 1000
    assert at(canvas) == (0, 0)


def test_a_sentence_is_reached_by_its_number(user, canvas):
    user.press("Ctrl+G")
    user.type("5000\n")
    user.wait()
    assert "1 to 1,000" in user.notice
    user.press("Ctrl+G")
    user.type("500\n")
    assert at(canvas) == (499, 0)
    assert in_view(canvas)


def test_zoom_by_key_and_wheel_changes_the_size_of_words(user, canvas):
    usual = canvas.area_of(0, 0).height()
    user.press("Ctrl+=")
    larger = canvas.area_of(0, 0).height()
    turn_wheel(canvas, 120, Qt.KeyboardModifier.ControlModifier)
    assert usual < larger < canvas.area_of(0, 0).height()
    user.press("Ctrl+0")
    assert canvas.area_of(0, 0).height() == usual


def test_f6_leaves_the_canvas_and_comes_back(user, canvas):
    user.press("F6")
    assert user.focus() is not canvas
    user.press("F6")
    assert user.focus() is canvas
