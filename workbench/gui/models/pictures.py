"""Saving a plot as PNG or SVG, with the words that say what it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.wording import quoted
from workbench.gui.theme import GAP, MARGIN, colours

KINDS = "PNG image (*.png);;SVG drawing (*.svg)"
_PNG_SCALE = 2
_NARROWEST = 480
_WRAP = int(Qt.TextFlag.TextWordWrap)


@dataclass(frozen=True, slots=True)
class Picture:
    title: str
    caption: str
    size: QSize
    paint: Callable[[QPainter], object]
    """Draws from the origin to `size`."""


def save_picture(picture: Picture, path: Path) -> None:
    kind = path.suffix.lower()
    if kind not in (".png", ".svg"):
        raise WorkbenchError(f"Can't save a plot as {quoted(path.name)}. End it in .png or .svg.")
    refuse_projects([path])
    plain, bold = QApplication.font(), QFont(QApplication.font())
    bold.setWeight(QFont.Weight.DemiBold)
    room = QRect(MARGIN, MARGIN, max(picture.size.width(), _NARROWEST), 0)
    title = QFontMetrics(bold).boundingRect(room, _WRAP, picture.title)
    caption = QFontMetrics(plain).boundingRect(room, _WRAP, picture.caption)
    caption.moveTop(title.bottom() + 3)
    top = caption.bottom() + GAP
    size = QSize(room.width() + 2 * MARGIN, top + picture.size.height() + MARGIN)

    def paint(device: QImage | QSvgGenerator) -> None:
        with QPainter(device) as painter:
            painter.fillRect(0, 0, size.width(), size.height(), QColor(colours().surface))
            for font, colour, area, text in (
                (bold, colours().ink, title, picture.title),
                (plain, colours().muted, caption, picture.caption),
            ):
                painter.setFont(font)
                painter.setPen(QColor(colour))
                painter.drawText(
                    QRect(area.topLeft(), QSize(room.width(), size.height())), _WRAP, text
                )
            painter.translate(MARGIN, top)
            picture.paint(painter)

    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if kind == ".png":
        image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        paint(image)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        drawing.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
        drawing.setTitle(picture.title)
        drawing.setDescription(picture.caption)
        paint(drawing)
    with replacing(path) as stream:
        stream.write(buffer.data().data())
