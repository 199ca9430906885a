"""The further lines of the search form: a value on some layer, and the origin of the gold."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QSignalBlocker, Signal, Slot
from PySide6.QtWidgets import QComboBox, QSpinBox, QStackedWidget, QWidget

from workbench.actions.editing.origins import people_in
from workbench.corpus.queries import LayerCondition, Match, OriginCondition, SetBy
from workbench.corpus.records import Layer
from workbench.gui.kinds import view_of
from workbench.gui.search.label_picker import pick_label
from workbench.gui.search.term_fields import TagField, WordInput
from workbench.gui.widgets.text import ElidedLabel, Label, tooltip
from workbench.gui.workspace import Workspace

_TAG_RELATIONS = {"is": (Match.WHOLE, False), "is not": (Match.WHOLE, True)}
_FEATURE_RELATIONS = {"has": (Match.WHOLE, False), "lacks": (Match.WHOLE, True)}
_TEXT_RELATIONS = _TAG_RELATIONS | {
    "starts with": (Match.START, False),
    "ends with": (Match.END, False),
    "contains": (Match.PART, False),
    "doesn't contain": (Match.PART, True),
    "matches pattern": (Match.PATTERN, False),
}
_WAYS = (None, *SetBy)


class LayerFields(QObject):
    """A condition on a layer. `place` says of which word: 0 is the hit, -1 the one before."""

    changed = Signal()

    def __init__(self, form: QWidget, workspace: Workspace) -> None:
        super().__init__(form)
        self._workspace = workspace
        self.layer: Layer | None = None
        self._relations = _TAG_RELATIONS
        self._chosen = ""
        self.label = ElidedLabel(role="muted")
        self.relation, self.which = QComboBox(), QComboBox()
        self.text, self.tag, self._value = WordInput(), TagField(), QStackedWidget()
        self.tag.addItem("")
        self.tag.opened.connect(self._choose)
        for field in (self.text, self.tag):
            self._value.addWidget(field)
        self._value.setFixedHeight(self.text.sizeHint().height())
        self.fields: list[QWidget] = [self.relation, self._value, self.which]
        for signal in (self.text.textChanged, self.relation.activated, self.which.activated):
            signal.connect(self.changed)

    @property
    def place(self) -> int:
        return int(self.which.currentData() or 0)

    @property
    def condition(self) -> LayerCondition | None:
        """`None` until it has a value."""
        if self.layer is None:
            return None
        label = self._chosen if self.layer.kind.has_tagset else self.text.text().strip()
        match, negated = self._relations[self.relation.currentText()]
        return LayerCondition(self.layer.id, label, match, negated) if label else None

    def display(self, layer: Layer | None, condition: LayerCondition | None = None) -> None:
        self.layer = layer
        if layer is None:
            return
        view, condition = view_of(layer), condition or LayerCondition(layer.id, "")
        self._relations = _FEATURE_RELATIONS if view.by_attribute else _TAG_RELATIONS
        if not layer.kind.has_tagset:
            self._relations = _TEXT_RELATIONS
        with QSignalBlocker(self):
            self.relation.clear()
            self.relation.addItems(list(self._relations))
            wanted = (condition.match, condition.negated)
            self.relation.setCurrentIndex(list(self._relations.values()).index(wanted))
            self.text.setText(condition.label)
            self._set_label(condition.label)
        self._value.setCurrentWidget(self.tag if layer.kind.has_tagset else self.text)
        self._name_fields(layer.name)

    def offer_places(self, titles: dict[int, str], place: int) -> None:
        self.which.clear()
        for each, title in titles.items():
            self.which.addItem(f"of the {title.lower()}", each)
        self.which.setCurrentIndex(self.which.findData(place if place in titles else 0))

    def follow_layers(self, layers: Sequence[Layer]) -> None:
        """Keeps to a layer that is renamed, and is left with none if it has gone."""
        self.layer = next(
            (each for each in layers if self.layer and each.id == self.layer.id), None
        )
        if self.layer:
            self._name_fields(self.layer.name)

    def start(self) -> None:
        """Give its value the focus."""
        if self.layer and self.layer.kind.has_tagset:
            self.tag.setFocus()
            self._choose("")
        else:
            self.text.setFocus()

    def _name_fields(self, name: str) -> None:
        self.label.setText(name)
        self.label.setToolTip(tooltip(name))
        parts = ("comparison", "text", "value", "which word")
        for field, part in zip(
            (self.relation, self.text, self.tag, self.which), parts, strict=True
        ):
            field.setAccessibleName(f"{name}: {part}")

    @Slot(str)
    def _choose(self, typed: str) -> None:
        pick_label(
            self.tag, self.layer, self._workspace.tags_of(self.layer), self._set_label, typed
        )

    def _set_label(self, label: str) -> None:
        self._chosen, view = label, view_of(self.layer)
        self.tag.setItemText(0, view.kind.spoken_label(label) if label else f"Any {view.noun}")
        self.changed.emit()


class OriginFields(QObject):
    """How the hit's gold was set, by whom, and how sure the suggestion was."""

    changed = Signal()

    def __init__(self, form: QWidget, workspace: Workspace) -> None:
        super().__init__(form)
        self._workspace = workspace
        self.used = False
        self.label = Label("Gold", "muted")
        self.how, self.person, self.under = QComboBox(), QComboBox(), QSpinBox()
        self.how.addItems([way or "set in any way" for way in _WAYS])
        self.under.setRange(0, 100)
        self.under.setSingleStep(5)
        self.under.setPrefix("suggested at under ")
        self.under.setSuffix("%")
        self.under.setSpecialValueText("suggested or not")
        self.fields: list[QWidget] = [self.person, self.how, self.under]
        for field, name in zip(self.fields, ("who", "how", "how sure"), strict=True):
            field.setAccessibleName(f"Origin: {name}")
        for signal in (self.how.activated, self.person.activated, self.under.valueChanged):
            signal.connect(self.changed)

    @property
    def condition(self) -> OriginCondition | None:
        chosen = OriginCondition(_WAYS[self.how.currentIndex()], self.person.currentData())
        return replace(chosen, under_percent=self.under.value() or None) if self.used else None

    def display(self, condition: OriginCondition | None) -> None:
        self.used = condition is not None
        if condition is None:
            return
        with QSignalBlocker(self):
            self.person.clear()
            self.person.addItem("by anyone", None)
            for name in people_in(self._workspace.project):
                self.person.addItem(f"by {name}", name)
            self.person.setCurrentIndex(max(self.person.findData(condition.person), 0))
            self.how.setCurrentIndex(_WAYS.index(condition.how))
            self.under.setValue(condition.under_percent or 0)
