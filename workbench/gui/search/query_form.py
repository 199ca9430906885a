"""The form that makes a query: a line for the word to find, each neighbour and each condition."""

from dataclasses import replace
from functools import partial
from typing import Literal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout

from workbench.corpus.queries import OriginCondition, Query, QueryTerm
from workbench.corpus.records import Layer
from workbench.gui.commands import Command, CommandButton
from workbench.gui.search.condition_fields import LayerFields, OriginFields
from workbench.gui.search.term_fields import TermFields
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import button, set_role, tooltip
from workbench.gui.workspace import Workspace

Side = Literal["before", "after"]

_NEIGHBOURS = ("Word", "2nd word", "3rd word")
_MOST_CONDITIONS = 6


class QueryForm(QFrame):
    changed = Signal()
    entered = Signal()
    """Enter was pressed in a word's field."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.hit = TermFields(self, workspace, "Word")
        sides: tuple[Side, Side] = ("before", "after")
        self.neighbours = {
            side: [TermFields(self, workspace, f"{name} {side}") for name in _NEIGHBOURS]
            for side in sides
        }
        self._used = dict.fromkeys(sides, 0)
        self.match_case = QCheckBox("Match case")
        """For the page to place: beside the fields it would make the form too wide."""
        self.match_case.toggled.connect(self.changed)
        self._adders = {
            side: button(f"Word {side}", partial(self.add, side), "link", "plus") for side in sides
        }
        self.more = button("More", self._choose_condition, "link")
        self.more.setToolTip(tooltip("Ask for a value on any layer, or for the origin of the gold"))
        self.conditions = [LayerFields(self, workspace) for _ in range(_MOST_CONDITIONS)]
        self.origin = OriginFields(self, workspace)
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
                grid.addLayout(row(*self._adders.values(), self.more), number, 5)
            else:
                grid.addWidget(self._removers[line], number, 5, Qt.AlignmentFlag.AlignLeft)
            line.changed.connect(self.changed)
            line.word.returnPressed.connect(self.entered)
        self._further: dict[LayerFields | OriginFields, CommandButton] = {}
        further: list[LayerFields | OriginFields] = [*self.conditions, self.origin]
        for number, each in enumerate(further, len(self.lines)):
            remove = Command("Remove the condition", partial(self._drop, each), icon="close")
            self._further[each] = CommandButton(remove)
            for place, field in enumerate((each.label, *each.fields)):
                grid.addWidget(field, number, place, 1, 2 if field is each.fields[-1] else 1)
            grid.addWidget(self._further[each], number, 5, Qt.AlignmentFlag.AlignLeft)
            each.changed.connect(self.changed)
        for condition in self.conditions:
            condition.text.returnPressed.connect(self.entered)
        for side, adder in self._adders.items():
            adder.setToolTip(tooltip(f"Ask for a certain word, tag or state {side} the hit"))
        set_role(self.hit.label, "heading")
        self.display(Query())

    @property
    def query(self) -> Query:
        def term(place: int, line: TermFields) -> QueryTerm:
            own = (each.condition for each in self.conditions if each.place == place)
            return replace(line.term, conditions=tuple(filter(None, own)))

        terms = {place: term(place, line) for place, line in self._used_lines().items()}
        before = tuple(terms[-n] for n in range(1, self._used["before"] + 1))
        after = tuple(terms[n] for n in range(1, self._used["after"] + 1))
        return Query(terms[0], before, after, self.match_case.isChecked(), self.origin.condition)

    def commands(self) -> list[Command]:
        command = partial(Command, group="Search", enabled=self.isVisible)
        return [
            command("Search for a tag…", self._choose_tag, "Ctrl+G"),
            command("Add a word before", partial(self.add, "before"), "Ctrl+["),
            command("Add a word after", partial(self.add, "after"), "Ctrl+]"),
            command(
                "Add a layer or an origin to the search…", self._choose_condition, "Ctrl+Shift+G"
            ),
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
        layers = {layer.id: layer for layer in self._workspace.layers}
        placed = [(-n, term) for n, term in enumerate((query.hit, *query.before))]
        placed += enumerate(query.after, 1)
        wanted = [(place, each) for place, term in placed for each in term.conditions]
        for number, fields in enumerate(self.conditions):
            place, condition = wanted[number] if number < len(wanted) else (0, None)
            fields.display(layers.get(condition.layer_id) if condition else None, condition)
            fields.offer_places(self._place_titles(), place)
        self.origin.display(query.origin)
        self._show_further()

    def follow_tagsets(self) -> None:
        for line in self.lines:
            line.follow_tagset()
        for fields in self.conditions:
            fields.follow_layers(self._workspace.layers)
        self._show_further()

    def add_condition(self, layer: Layer) -> None:
        if fields := next((each for each in self.conditions if each.layer is None), None):
            fields.display(layer)
            fields.offer_places(self._place_titles(), 0)
            self._show_further()
            fields.start()

    def add_origin(self) -> None:
        self.origin.display(self.origin.condition or OriginCondition())
        self._show_further()
        self.origin.how.setFocus()
        self.changed.emit()

    def add(self, side: Side) -> None:
        terms = getattr(self.query, side)
        if len(terms) < len(_NEIGHBOURS):
            self._set(side, (*terms, QueryTerm()))
            self.neighbours[side][len(terms)].word.setFocus()

    def forget_tags(self) -> None:
        """They belong to a layer that is no longer the chosen one."""
        for line in self.lines:
            line.display(replace(line.term, tag=None, in_span=False))

    def _used_lines(self) -> dict[int, TermFields]:
        """By their distance from the hit. Those before it have negative numbers."""
        before, after = (lines[: self._used[side]] for side, lines in self.neighbours.items())
        return dict(enumerate([*before[::-1], self.hit, *after], -len(before)))

    def _place_titles(self) -> dict[int, str]:
        return {place: line.label.text() for place, line in self._used_lines().items()}

    def _choose_condition(self) -> None:
        room = any(each.layer is None for each in self.conditions)
        choices = [
            Choice(layer.name, partial(self.add_condition, layer), layer.kind.holds)
            for layer in (self._workspace.layers if room else ())
        ]
        choices.append(Choice("Origin", self.add_origin, "who set the gold, and how"))
        Picker(self.more, "Search also by", partial(matching, choices), self.more.rect())

    def _drop(self, fields: LayerFields | OriginFields) -> None:
        self.hit.word.setFocus()
        fields.display(None)
        self._show_further()
        self.changed.emit()

    def _show_further(self) -> None:
        for each, remover in self._further.items():
            used = each.used if isinstance(each, OriginFields) else each.layer is not None
            for part in (each.label, *each.fields, remover):
                part.setVisible(used)
        for fields in self.conditions:
            fields.which.setVisible(fields.layer is not None and fields.which.count() > 1)
        if layout := self.layout():
            layout.activate()  # A type-ahead is about to open under a line that has just come.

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
