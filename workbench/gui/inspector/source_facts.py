"""What the imported file says of a token and its sentence, beside the layers."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from workbench.corpus.sentences import Sentence
from workbench.formats.kept import sentence_facts, token_facts
from workbench.gui.inspector.painted_rows import LEFT, PAD, PaintedRow, PaintedRows, write
from workbench.gui.theme import colours

_IDS = ("sent_id", "id")
_TRANSLATIONS = ("text_", "translation", "english")
_LONGEST = 400  # characters of one fact
_MOST_FACTS = 12
_WRAPPED = int(LEFT | Qt.TextFlag.TextWordWrap)


class SourceFacts(PaintedRows):
    """Two lines: the relation with the sentence's id, and a translation. A click shows all."""

    def __init__(self) -> None:
        super().__init__("From the imported file")
        self._of_token: dict[str, str] = {}
        self._of_sentence: dict[str, str] = {}
        self._sentence: Sentence | None = None
        self._open = False
        self.activated.connect(self._fold)
        self.hide()

    def show_facts(self, sentence: Sentence | None, index: int) -> None:
        if sentence is not self._sentence:
            self._sentence = sentence
            self._of_sentence = sentence_facts(sentence) if sentence else {}
        self._of_token = token_facts(sentence, index) if sentence else {}
        self.renew()
        self.setVisible(bool(self.rows))

    def lay_out(self) -> Sequence[PaintedRow]:
        metrics, rows = self.fontMetrics(), list[PaintedRow]()
        room = QRect(0, 0, self.width() - 2 * PAD, 0)
        for text in self._in_full() if self._open else self._in_brief():
            height = (
                metrics.boundingRect(room, _WRAPPED, text).height()
                if self._open
                else metrics.height()
            )
            area = QRectF(0, rows[-1].area.bottom() if rows else 5, self.width(), height + 3)
            rows.append(PaintedRow(area, text, f"Click to see {'less' if self._open else 'all'}."))
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        if number == 0:
            painter.fillRect(QRectF(area.left(), 1, area.width(), 1), QColor(colours().line))
        if self._open:
            painter.setPen(QColor(colours().muted))
            painter.drawText(area, _WRAPPED, self.rows[number].text)
        else:
            write(painter, area, self.rows[number].text, colours().muted)

    def _in_full(self) -> list[str]:
        facts = [*self._of_token.items(), *self._of_sentence.items()][:_MOST_FACTS]
        return [f"{name[:_LONGEST]}: {_apart(value)}" for name, value in facts]

    def _in_brief(self) -> list[str]:
        token, sentence = self._of_token, self._of_sentence
        link = " → ".join(_apart(token[name]) for name in ("relation", "head") if name in token)
        parts = [link, *(f"{name} {_apart(sentence[name])}" for name in _IDS if name in sentence)]
        first = " · ".join(filter(None, parts)) or " · ".join(self._in_full())
        translations = [text for name, text in sentence.items() if name.startswith(_TRANSLATIONS)]
        return [*filter(None, [first]), *(f"‘{_apart(text)}’" for text in translations[:1])]

    def _fold(self) -> None:
        self._open = not self._open
        self.renew()


def _apart(text: str) -> str:
    """On one line, and kept from reordering what is around it if it runs right to left."""
    text = " ".join(text[:_LONGEST].split())
    return text if text.isascii() else f"\u2068{text}\u2069"
