"""A view of the first lines of a file, for the import and export dialogs."""

from collections.abc import Sequence

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit

_LINES, _LINE_LENGTH = 80, 400


class FileStart(QPlainTextEdit):
    """The first lines of a file, as they are written."""

    def __init__(self, name: str) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)


def first_lines(lines: Sequence[str]) -> str:
    return "\n".join(line.rstrip("\r\n")[:_LINE_LENGTH] for line in lines[:_LINES])
