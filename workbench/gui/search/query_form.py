"""The fields that make a query: a line for the word to find, and one for each neighbour."""

from dataclasses import replace
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QGridLayout, QLineEdit, QWidget

from workbench.corpus.queries import Match, Query, QueryTerm, State
from workbench.corpus.records import Tag
from workbench.gui.commands import Command, CommandButton
from workbench.gui.keyboard import typed_text
from workbench.gui.kinds import view_of
from workbench.gui.theme import GAP, MARGIN, tag_colour
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import Label, button, set_role, tooltip
from workbench.gui.workspace import Workspace

Side = Literal["before", "after"]

_NEIGHBOURS = ("Word", "2nd word", "3rd word")
_STATES = (None, *State)
_PATTERN_PROMPT = "A regular expression, such as ^un.*ed$"


class WordField(QLineEdit):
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


class TermLine(QObject):
    """The fields of a term. They stand in the form's grid."""

    changed = Signal()

    def __init__(self, form: QWidget, workspace: Workspace, title: str) -> None:
        super().__init__(form)
        self._workspace = workspace
        self._tag: Tag | None = None
        self._in_span = False
        self.label = Label(title, "muted")
        self.match, self.word, self.state = QComboBox(), WordField(), QComboBox()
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
        tag = self._tag.name if self._tag else None
        return QueryTerm(self.word.text(), match, tag, state, self._in_span)

    def display(self, term: QueryTerm) -> None:
        with QSignalBlocker(self):
            self.word.setText(term.word)
            self.match.setCurrentIndex(list(Match).index(term.match))
            self.state.setCurrentIndex(_STATES.index(term.state))
            self._set_tag(next((t for t in self._tags() if t.name == term.tag), None), term.in_span)

    def follow_tagset(self) -> None:
        """A renamed tag stays chosen. Once it is gone, any tag will do."""
        if chosen := self._tag:
            same = [tag for tag in self._tags() if tag.slot == chosen.slot]
            self._set_tag(same[0] if same else None)

    def choose_tag(self, typed: str = "") -> None:
        choices = [Choice("Any tag", partial(self._set_tag, None))]
        if not view_of(self._workspace.layer).kind.per_token:
            choices.append(Choice("Any span", partial(self._set_tag, None, True)))
        choices += [
            Choice(tag.name, partial(self._set_tag, tag), tag.description, colour=tag_colour(tag))
            for tag in self._tags()
        ]
        Picker(self.tag, "Type a tag", partial(matching, choices), self.tag.rect(), typed)

    def _tags(self) -> list[Tag]:
        return view_of(self._workspace.layer).choices(self._workspace.tags)

    def _set_tag(self, tag: Tag | None, in_span: bool = False) -> None:
        self._tag, self._in_span = tag, in_span
        self._announce()

    @Slot()
    def _announce(self) -> None:
        name = self._tag.name if self._tag else "Any span" if self._in_span else "Any tag"
        self.tag.setItemText(0, name)
        pattern = self.term.match is Match.PATTERN
        self.word.setPlaceholderText(_PATTERN_PROMPT if pattern else "Any word")
        self.changed.emit()


class QueryForm(QFrame):
    changed = Signal()
    entered = Signal()
    """Enter was pressed in a word's field."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.hit = TermLine(self, workspace, "Word")
        sides: tuple[Side, Side] = ("before", "after")
        self.neighbours = {
            side: [TermLine(self, workspace, f"{name} {side}") for name in _NEIGHBOURS]
            for side in sides
        }
        self._used = dict.fromkeys(sides, 0)
        self.match_case = QCheckBox("Match case")
        """For the page to place: beside the fields it would make the form too wide."""
        self.match_case.toggled.connect(self.changed)
        self._adders = {
            side: button(f"Word {side}", partial(self.add, side), "link", "plus") for side in sides
        }
        self.lines = [*self.neighbours["before"][::-1], self.hit, *self.neighbours["after"]]
        self._removers = {
            line: CommandButton(
                Command(
                    f"Remove: {line.label.text()}", partial(self._remove, side, n), icon="close"
                )
            )
            for side in sides
            for n, line in enumerate(self.neighbours[side])
        }
        grid = QGridLayout(self)
        grid.setContentsMargins(MARGIN, 12, MARGIN, 4)
        grid.setSpacing(GAP)
        grid.setColumnStretch(2, 1)
        for number, line in enumerate(self.lines):
            for place, field in enumerate((line.label, *line.fields)):
                grid.addWidget(field, number, place)
            if line is self.hit:
                grid.addLayout(row(*self._adders.values()), number, 5)
            else:
                grid.addWidget(self._removers[line], number, 5, Qt.AlignmentFlag.AlignLeft)
            line.changed.connect(self.changed)
            line.word.returnPressed.connect(self.entered)
        for side, adder in self._adders.items():
            adder.setToolTip(tooltip(f"Ask for a certain word, tag or state {side} the hit"))
        set_role(self.hit.label, "heading")
        self.display(Query())

    @property
    def query(self) -> Query:
        before, after = (
            tuple(line.term for line in lines[: self._used[side]])
            for side, lines in self.neighbours.items()
        )
        return Query(self.hit.term, before, after, self.match_case.isChecked())

    def commands(self) -> list[Command]:
        command = partial(Command, group="Search", enabled=self.isVisible)
        return [
            command("Search for a tag…", self._choose_tag, "Ctrl+G"),
            command("Add a word before", partial(self.add, "before"), "Ctrl+["),
            command("Add a word after", partial(self.add, "after"), "Ctrl+]"),
            command(
                "Match case", self.match_case.toggle, "Ctrl+M", checked=self.match_case.isChecked
            ),
            command("Clear the search", self._clear, "Ctrl+Shift+Backspace"),
        ]

    def display(self, query: Query) -> None:
        """Fill in the fields, with no signal."""
        with QSignalBlocker(self):
            self.hit.display(query.hit)
            self.match_case.setChecked(query.match_case)
        for side, lines in self.neighbours.items():
            terms: tuple[QueryTerm, ...] = getattr(query, side)
            self._used[side] = len(terms)
            self._adders[side].setEnabled(len(terms) < len(lines))
            for number, line in enumerate(lines):
                line.display(terms[number] if number < len(terms) else QueryTerm())
                for part in (line.label, *line.fields, self._removers[line]):
                    part.setVisible(number < len(terms))

    def add(self, side: Side) -> None:
        terms = getattr(self.query, side)
        if len(terms) < len(_NEIGHBOURS):
            self._set(side, (*terms, QueryTerm()))
            self.neighbours[side][len(terms)].word.setFocus()

    def forget_tags(self) -> None:
        """They belong to a layer that is no longer the chosen one."""
        for line in self.lines:
            line.display(replace(line.term, tag=None, in_span=False))

    def _choose_tag(self) -> None:
        """For the word whose fields have the focus, or else for the hit."""
        focus = self.window().focusWidget()
        next((line for line in self.lines if focus in line.fields), self.hit).choose_tag()

    def _remove(self, side: Side, number: int) -> None:
        terms = getattr(self.query, side)
        self.hit.word.setFocus()
        self._set(side, (*terms[:number], *terms[number + 1 :]))

    def _set(self, side: Side, terms: tuple[QueryTerm, ...]) -> None:
        query = self.query
        self.display(
            replace(query, before=terms) if side == "before" else replace(query, after=terms)
        )
        self.changed.emit()

    def _clear(self) -> None:
        self.hit.word.setFocus()
        self.display(Query())
        self.changed.emit()
