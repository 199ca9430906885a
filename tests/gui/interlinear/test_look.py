import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QImage, QPainter

from workbench.gui.interlinear.look import Type


@pytest.mark.parametrize("rtl", [False, True])
@pytest.mark.parametrize("text", ["a word", "(", "שלום?", "كتاب", "բառ", "猫", "किताब"])
def test_shaped_text_is_drawn_as_qt_draws_any_text(text, rtl):
    type_ = Type(QFont(), 15)
    ours, plain = (QImage(120, 50, QImage.Format.Format_RGB32) for _ in range(2))
    for image in (ours, plain):
        image.fill("white")
    with QPainter(ours) as painter:
        type_.draw(painter, 10, 30, text, rtl)
    with QPainter(plain) as painter:
        painter.setFont(type_.font)
        painter.setLayoutDirection(
            Qt.LayoutDirection.RightToLeft if rtl else Qt.LayoutDirection.LeftToRight
        )
        painter.drawText(10, 30, text)
    assert ours == plain
