"""A line of the search form: the fields that describe one word."""

from functools import partial

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.corpus.queries import Match, QueryTerm, State
from workbench.corpus.records import Tag
from workbench.gui.keyboard import typed_text
from workbench.gui.kinds import view_of
from workbench.gui.search.label_picker import pick_label
from workbench.gui.widgets.picker import Choice
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace

_STATES = (None, *State)
_PATTERN_PROMPT = "A regular expression, such as ^un.*ed$"


class WordInput(QLineEdit):
    focused = Signal()

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Turning to the page selects the last word, so that typing replaces it."""
        super().focusInEvent(event)
        self.focused.emit()
        if event.reason() == Qt.FocusReason.OtherFocusReason:
            self.selectAll()


class TagField(QComboBox):
    """Opens the type-ahead in place of a list, which would be no use with a thousand tags."""

    opened = Signal(str)
    """With what was typed."""

    def showPopup(self) -> None:
        self.opened.emit("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (text := typed_text(event)) or event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Return):
            self.opened.emit(text)
        else:
            super().keyPressEvent(event)


class TermFields(QObject):
    """The fields of a term. They stand in the form's grid."""

    changed = Signal()

    def __init__(self, form: QWidget, workspace: Workspace, title: str) -> None:
        super().__init__(form)
        self._workspace = workspace
        self._label: str | None = None
        self._slot: int | None = None
        self._in_span = False
        self.label = Label(title, "muted")
        self.match, self.word, self.state = QComboBox(), WordInput(), QComboBox()
        self.tag = TagField()
        self.tag.addItem("")
        self.tag.opened.connect(self.choose_tag)
        self.match.addItems([match.value for match in Match])
        self.match.setItemText(len(Match) - 1, "matches pattern")
        self.state.addItems([state.capitalize() if state else "Any state" for state in _STATES])
        self.word.setClearButtonEnabled(True)
        self.word.setMinimumWidth(80)
        self.tag.setFixedWidth(116)
        self.fields: list[QWidget] = [self.match, self.word, self.tag, self.state]
        for field, name in zip(self.fields, (": comparison", "", ": tag", ": state"), strict=True):
            field.setAccessibleName(title + name)
        for clear in self.word.findChildren(QWidget):
            clear.setAccessibleName("Clear the word")
        for signal in (self.word.textChanged, self.match.currentIndexChanged):
            signal.connect(self._announce)
        self.state.currentIndexChanged.connect(self._announce)
        self._announce()

    @property
    def term(self) -> QueryTerm:
        match, state = list(Match)[self.match.currentIndex()], _STATES[self.state.currentIndex()]
        return QueryTerm(self.word.text(), match, self._label, state, self._in_span)

    def display(self, term: QueryTerm) -> None:
        with QSignalBlocker(self):
            self.word.setText(term.word)
            self.match.setCurrentIndex(list(Match).index(term.match))
            self.state.setCurrentIndex(_STATES.index(term.state))
            self._set_label(term.tag, term.in_span)

    def follow_tagset(self) -> None:
        """A renamed tag stays chosen. Once it is gone, any tag will do."""
        if self._slot is not None:
            self._set_label(next((t.name for t in self._tags() if t.slot == self._slot), None))

    def choose_tag(self, typed: str = "") -> None:
        workspace, layer = self._workspace, self._workspace.layer
        first = [Choice(self._anything(), partial(self._set_label, None))]
        if not view_of(layer).kind.per_token:
            first.append(Choice("Any span", partial(self._set_label, None, True)))
        pick_label(self.tag, layer, workspace.tags, self._set_label, typed, first)

    def _anything(self) -> str:
        return f"Any {view_of(self._workspace.layer).noun}"

    def _tags(self) -> list[Tag]:
        return view_of(self._workspace.layer).choices(self._workspace.tags)

    def _set_label(self, label: str | None, in_span: bool = False) -> None:
        self._label, self._in_span = label, in_span
        self._slot = next((tag.slot for tag in self._tags() if tag.name == label), None)
        self._announce()

    @Slot()
    def _announce(self) -> None:
        name = self._label or ("Any span" if self._in_span else self._anything())
        self.tag.setItemText(0, name)
        pattern = self.term.match is Match.PATTERN
        self.word.setPlaceholderText(_PATTERN_PROMPT if pattern else "Any word")
        self.changed.emit()
