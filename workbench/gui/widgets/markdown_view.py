"""Shows a user's Markdown as formatted text. It loads nothing and opens nothing."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor, QTextDocument, QTextFormat
from PySide6.QtWidgets import QTextBrowser

_FEATURE = QTextDocument.MarkdownFeature
_DIALECT = _FEATURE.MarkdownDialectGitHub | _FEATURE.MarkdownNoHTML
_INDENT = 18  # pixels; Qt's own would take much of a side panel


class _ClosedDocument(QTextDocument):
    def loadResource(self, type: int, name: QUrl | str) -> QImage:
        """Given no image, Qt would go on to try the name as a file."""
        return QImage(1, 1, QImage.Format.Format_Alpha8)


class MarkdownView(QTextBrowser):
    """HTML is shown as it was typed, an image as its description, and a link with its address."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setDocument(_ClosedDocument(self))

    def show_markdown(self, text: str) -> QTextCursor:
        """Returns a cursor at the end, for more."""
        document = self.document()
        document.setDefaultFont(self.font())
        document.setMarkdown(text, _DIALECT)
        document.setIndentWidth(_INDENT)
        cursor = QTextCursor(document)
        for start, end, words in reversed(self._references()):
            cursor.setPosition(start)
            cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
            cursor.insertText(words, QTextCharFormat())
        cursor.movePosition(QTextCursor.MoveOperation.End)
        return cursor

    def _references(self) -> list[tuple[int, int, str]]:
        """Where each image and link is, with the plain words that take its place."""
        found, block = [], self.document().begin()
        while block.isValid():
            for part in block.textFormats():
                style, start = part.format, block.position() + part.start
                if style.isImageFormat():
                    words = f"[{style.property(QTextFormat.Property.ImageAltText) or 'image'}]"
                elif address := style.anchorHref():
                    units = block.text().encode("utf-16-le", "surrogatepass")
                    words = units[2 * part.start :][: 2 * part.length].decode(
                        "utf-16-le", "replace"
                    )
                    words += "" if address.endswith(words) else f" ({address})"
                else:
                    continue
                found.append((start, start + part.length, words))
            block = block.next()
        return found
