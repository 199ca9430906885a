"""The concordance: a row for each hit, whose sentence is read when it comes into sight."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import (
    QAbstractListModel,
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from workbench.actions.search.hits import Hits
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import OUTSIDE
from workbench.gui.keyboard import typed_text
from workbench.gui.kinds import view_of
from workbench.gui.widgets.text import set_role, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids

Index = QModelIndex | QPersistentModelIndex

_BEFORE, _AFTER = 16, 48
_KEPT = 400
_SPOKEN_WORDS = 60
_NO_PARENT = QModelIndex()


@dataclass(frozen=True, slots=True)
class HitLine:
    """A hit in its sentence, on the current layer."""

    sentence: Annotated
    number: int
    tokens: range
    spans: bool
    depth: int = 0
    """For a nested span, how many it is inside."""
    other_values: tuple[str, ...] = ()
    """What the other shown layers have on the hit."""

    def tag(self, token: int) -> str | None:
        """On a span layer, a type or `OUTSIDE`: the hit's own, and around it the outermost."""
        tag = self.sentence.suggested[token] or self.sentence.gold[token]
        if not self.spans or tag in (None, OUTSIDE):
            return tag
        types = SPANS.entries(str(tag))
        return types[min(self.depth if token in self.tokens else 0, len(types) - 1)]

    def is_suggested(self, token: int) -> bool:
        gold = self.sentence.gold[token]
        inside_gold = gold is not None and len(SPANS.entries(gold)) > self.depth
        return self.sentence.suggested[token] is not None and not inside_gold

    @property
    def text(self) -> str:
        """The sentence on one line, with the hit and its tag in brackets."""
        words, (start, end) = self.sentence.tokens, (self.tokens.start, self.tokens.stop)
        unsure = "?" if self.is_suggested(start) else ""
        tag = f"/{name}{unsure}" if (name := self.tag(start)) else ""
        hit = f"[{' '.join(words[start:end])}{tag}]"
        parts = *words[max(start - _SPOKEN_WORDS, 0) : start], hit, *words[end:][:_SPOKEN_WORDS]
        return " ".join(f"{self.number}: {' '.join(parts)}".split())


class HitModel(QAbstractListModel):
    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.hits: Hits | None = None
        self._sentences: dict[int, Annotated | None] = {}
        self._on_others: dict[Layer, dict[int, Annotated]] = {}

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() or self.hits is None else len(self.hits)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        wanted = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
        if role not in wanted or not (line := self.line(index.row())):
            return None
        return line.text if role == Qt.ItemDataRole.DisplayRole else tooltip(line.text)

    def list(self, hits: Hits | None) -> None:
        self.beginResetModel()
        self.hits = hits
        self.forget()
        self.endResetModel()

    def forget(self) -> None:
        """Read each sentence again when it is next drawn."""
        self._sentences.clear()
        self._on_others.clear()

    def line(self, row: int) -> HitLine | None:
        """`None` if the text has changed under the hit, until the search has been made again."""
        if self.hits is None or not 0 <= row < len(self.hits) or self._workspace.project.closed:
            return None
        id_, start, end, depth = self.hits.table[row].tolist()
        if id_ not in self._sentences:
            if len(self._sentences) > _KEPT:
                self.forget()
            near = set(self.hits.table[max(row - _BEFORE, 0) : row + _AFTER, 0].tolist())
            wanted = sorted(near.difference(self._sentences))
            self._sentences.update(dict.fromkeys(wanted))
            self._sentences.update({each.id: each for each in self._workspace.read(wanted)})
            for layer in self._workspace.shown:
                if layer != self._workspace.layer:
                    read = self._workspace.read_layer(layer, wanted)
                    self._on_others.setdefault(layer, {}).update({each.id: each for each in read})
        sentence = self._sentences[id_]
        if sentence is None or end > len(sentence.tokens):
            return None
        number = (self.hits.outline.index(id_) or 0) + 1
        others = [
            " ".join(view_of(layer).short_value(value) for value in values)
            for layer, read in self._on_others.items()
            if id_ in read and (values := _known(layer, read[id_].shown[start:end]))
        ]
        spans = not view_of(self._workspace.layer).kind.per_token
        return HitLine(sentence, number, range(start, end), spans, depth, tuple(others))


def _known(layer: Layer, values: Tags) -> list[str]:
    known = [value for value in values if value not in (None, layer.kind.outside) and value]
    return known if layer.kind.per_token else known[:1]


class HitList(QTableView):
    """A table of one column, because a `QListView` visits every row to lay itself out."""

    typed = Signal(object)
    """A `QKeyEvent` that stands for a character."""
    focused = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.lines = HitModel(workspace, self)
        self.setModel(self.lines)
        self.setAccessibleName("Hits")
        set_role(self, "flat")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height())
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.hide()

    @property
    def row(self) -> int:
        return self.currentIndex().row()

    def go(self, row: int) -> None:
        """Select that hit alone. `setCurrentIndex` would heed a Ctrl or Shift that is held."""
        index = self.lines.index(max(0, min(row, self.lines.rowCount() - 1)))
        alone = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, alone)

    def selected(self) -> Ids:
        """In order. Asking Qt for them one by one would take seconds after Select all."""
        chosen = np.zeros(self.lines.rowCount(), bool)
        for each in self.selectionModel().selection().toList():
            chosen[each.top() : each.bottom() + 1] = True
        return np.flatnonzero(chosen)

    def redraw(self) -> None:
        self.lines.forget()
        self.viewport().update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if typed_text(event):
            self.typed.emit(event)
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            # A table takes these for the ends of a row, and with Ctrl for the ends of the list.
            modifiers = event.modifiers() | Qt.KeyboardModifier.ControlModifier
            super().keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, event.key(), modifiers))
            if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.go(self.row)
        else:
            super().keyPressEvent(event)
