"""A row for each of `OPTIONS`: its title, its control, its line of help and what is wrong."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from workbench.actions.modelling.training_choices import options_of
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.train_dialog.tables_choice import TablesChoice
from workbench.gui.widgets.text import Label, button, menu_text
from workbench.tagging.features.templates import FeatureSet
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.settings import (
    OPTIMIZERS,
    OPTIONS,
    ORDERS,
    Option,
    Settings,
    optimizers_for,
)

AUTOMATIC = "Automatic"
_ORDER_TITLES = ("0: no earlier tag", "1: bigram", "2: trigram", "3: four-gram")
_OPTIMIZER_NAMES = re.compile(rf"(?<=[ ])({'|'.join(OPTIMIZERS)})(?=[,.])")


def shown_value(option: Option, value: Any, digits: int = 12) -> str:
    """A setting as the window writes it, with numbers to so many significant digits."""
    if isinstance(value, FeatureSet | Tables):
        return value.name
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, tuple):
        return ", ".join(shown_value(option, part, digits) for part in value)
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "" if value is None else option.choices.get(value, str(value))


def applies(option: Option, values: dict[str, Any], kind: LayerKind) -> bool:
    """Whether an option makes any difference, given the values of the others."""
    model = values["model"]
    if model not in option.models or option.name not in options_of(kind):
        return False
    if option.name == "tables":
        return kind.per_token
    if model == "hmm" and values.get("tables"):
        return option.name == "model"
    if model == "hmm":
        return option.name not in ("iterations", "seed") or bool(values.get("baum_welch"))
    stochastic = (values.get("optimizer") or optimizers_for(model)[0]) == "adagrad"
    rules = {
        "dropout": stochastic,
        "miss_cost": not kind.per_token,
    }
    return rules.get(option.name, True)


def _choices(option: Option, model: str) -> dict[Any, str] | None:
    """`None` for an option that is typed."""
    if option.name == "model":
        return dict(option.choices)
    listed: dict[Any, str]
    if option.name == "order":
        listed = {order: _ORDER_TITLES[order] for order in ORDERS[model]}
    elif option.name == "optimizer":
        listed = {name: OPTIMIZERS[name] for name in optimizers_for(model, 1)}
    elif option.type is bool:
        listed = {True: "Yes", False: "No"}
    elif option.choices:
        listed = dict(option.choices)
    else:
        return None
    return {None: AUTOMATIC, **listed}


class OptionForm(QWidget):
    changed = Signal()
    features_wanted = Signal()

    def __init__(self, kind: LayerKind) -> None:
        super().__init__()
        self._kind = kind
        self._model = ""
        self._check_size: Callable[[Settings], None] = lambda settings: None
        self.controls: dict[str, QWidget] = {}
        self.notes: dict[str, Label] = {}
        """Each option's help. While its value is refused, the reason stands beneath."""
        self.problems: dict[str, Label] = {}
        self._titles: dict[str, Label] = {}
        self._features = button("", self.features_wanted.emit, icon_name="pencil-outline")
        self._tables = TablesChoice()
        self._tables.changed.connect(self.changed)
        grid = QGridLayout(self)
        grid.setContentsMargins(2, MARGIN, GAP, 0)
        grid.setHorizontalSpacing(MARGIN)
        grid.setVerticalSpacing(0)
        for number, option in enumerate(OPTIONS):
            self._add_row(grid, 2 * number, option)
        grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("n" * 19))
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)

    def fill(self, settings: Settings) -> None:
        self.blockSignals(True)
        self._offer(settings.model)
        for option in OPTIONS:
            control, value = self.controls[option.name], getattr(settings, option.name)
            if isinstance(control, TablesChoice):
                control.fill(value)
            elif isinstance(control, QComboBox):
                control.setCurrentIndex(max(control.findData(value), 0))
            elif isinstance(control, QLineEdit):
                control.setText(shown_value(option, value))
        self.blockSignals(False)
        self.changed.emit()

    def check_with(self, check_size: Callable[[Settings], None]) -> None:
        """From now on, also refuse the settings that this refuses."""
        self._check_size = check_size
        self.changed.emit()

    @property
    def has_features(self) -> bool:
        return not self._features.isHidden()

    def name_features(self, name: str) -> None:
        short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 130)
        self._features.setText(menu_text(short))

    def read(self, features: FeatureSet | None) -> Settings | None:
        """Show the rows that apply, and what is wrong with each. `None` if anything is."""
        chosen = {
            name: control.currentData()
            for name, control in self.controls.items()
            if isinstance(control, QComboBox)
        }
        chosen["tables"] = self._tables.currentIndex() > 0
        accepted: dict[str, Any] = {}
        valid = True
        # Options are added one at a time, so a clash is reported at the later of the two.
        for option in OPTIONS:
            name, problem = option.name, ""
            shown = applies(option, chosen, self._kind)
            if shown:
                try:
                    value: Any = features if option.type is FeatureSet else self._value(option)
                    if value is not None:
                        self._check_size(Settings(**(accepted | {name: value})))
                        accepted[name] = value
                except WorkbenchError as error:
                    problem = _OPTIMIZER_NAMES.sub(lambda m: OPTIMIZERS[m[1]], str(error))
            for part in (self._titles[name], self.controls[name], self.notes[name]):
                part.setVisible(shown)
            self.explain(name, problem)
            valid = valid and not problem
        return Settings(**accepted) if valid else None

    def explain(self, name: str, problem: str) -> None:
        self.problems[name].setText(problem)
        self.problems[name].setVisible(bool(problem))
        self.controls[name].setAccessibleDescription(problem or self.notes[name].text())

    def _value(self, option: Option) -> Any:
        control = self.controls[option.name]
        if isinstance(control, TablesChoice):
            return control.tables()
        if isinstance(control, QComboBox):
            return control.currentData()
        assert isinstance(control, QLineEdit)
        return option.parse(control.text().strip()) if control.text().strip() else None

    def _add_row(self, grid: QGridLayout, line: int, option: Option) -> None:
        control: QWidget
        if option.type is FeatureSet:
            control = self._features
        elif option.type is Tables:
            control = self._tables
        elif _choices(option, option.models[0]) is None:
            control = field = QLineEdit(placeholderText="0" if option.name == "seed" else AUTOMATIC)
            field.textChanged.connect(self.changed)
        else:
            control = box = QComboBox()
            box.currentIndexChanged.connect(self._chosen)
        control.setAccessibleName(option.title)
        control.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 22))
        title, note = Label(option.title), Label(option.help, "muted", wrap=True)
        problem = Label(role="error", wrap=True)
        title.setBuddy(control)
        title.setMinimumHeight(2 * self.fontMetrics().height() + 4)
        problem.setContentsMargins(0, 0, 0, GAP)
        for place, part in enumerate((title, control, note)):
            grid.addWidget(part, line, place)
        grid.addWidget(problem, line + 1, 1, 1, 2)
        self.controls[option.name], self._titles[option.name] = control, title
        self.notes[option.name], self.problems[option.name] = note, problem

    def _chosen(self) -> None:
        box = self.controls["model"]
        assert isinstance(box, QComboBox)
        if box.currentData() != self._model:
            self._offer(box.currentData())
        self.changed.emit()

    def _offer(self, model: str) -> None:
        """List this model's choices, keeping those that it shares with the last."""
        self._model = model
        for option in OPTIONS:
            box = self.controls[option.name]
            if not isinstance(box, QComboBox) or box is self._tables:
                continue
            kept = model if option.name == "model" else box.currentData()
            choices = _choices(option, model) or {}
            box.blockSignals(True)
            if list(choices) != [box.itemData(index) for index in range(box.count())]:
                box.clear()
                for value, title in choices.items():
                    box.addItem(title, value)
            box.setCurrentIndex(max(box.findData(kept), 0))
            box.blockSignals(False)
