"""Input methods, dead keys, screen readers and odd fonts."""

from types import SimpleNamespace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFontMetricsF, QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.gui.user import compose
from workbench.gui.canvas import cursor
from workbench.gui.interlinear import look


def test_a_dead_key_accents_the_letter_that_opens_the_type_ahead(user):
    canvas = user.page.canvas
    dead = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Dead_Acute, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(canvas, dead)
    assert user.picker is None
    user.type("exito")
    assert user.picker.field.text() == "éxito"


def test_an_input_method_types_a_tag_in_the_type_ahead(user):
    canvas = user.page.canvas
    row, token = canvas.row, canvas.token
    user.press("/")
    compose(user, "ming")
    compose(user, "", "名词")
    user.press("Return")
    assert canvas.rows.sentence(row).gold[token] == "名词"


def test_a_screen_reader_is_told_of_each_move(user, monkeypatch):
    canvas, told = user.page.canvas, []
    reader = SimpleNamespace(
        isActive=lambda: True, updateAccessibility=lambda event: told.append(event.message())
    )
    user.press("Ctrl+Home")
    monkeypatch.setattr(cursor, "QAccessible", reader)
    user.press("Right", "Shift+Right")
    tokens, gold = canvas.sentence.tokens, canvas.sentence.gold
    assert told == [
        f"{tokens[1]}: {gold[1]} (gold)",
        f"{tokens[2]}: {gold[2]} (gold)\nSelected: {tokens[1]} {tokens[2]}",
    ]


def test_a_font_that_measures_nothing_still_gives_a_canvas_to_move_in(user, monkeypatch):
    class NoGlyphs(QFontMetricsF):
        capHeight = xHeight = averageCharWidth = horizontalAdvance = lambda *_: 0.0

    monkeypatch.setattr(look, "QFontMetricsF", NoGlyphs)
    canvas = user.page.canvas
    user.page.editor.restyle()
    user.press("Ctrl+Home", "PgDown")
    assert canvas.row > 0
    assert not canvas.grab().isNull()
