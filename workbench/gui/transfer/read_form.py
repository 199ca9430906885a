"""The choices for reading a file. Each shows what was detected until the user makes it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from workbench.formats import options as offered
from workbench.formats.conllu.block import COLUMNS, GLOBAL_COLUMNS
from workbench.formats.options import FORMATS, ReadOptions
from workbench.gui.theme import GAP
from workbench.gui.widgets.text import tooltip

_COLUMNS = {number: f"Column {number}" for number in range(1, 51)}
_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "format": ("Format", {name: format_.title for name, format_ in offered.IMPORT_FORMATS.items()}),
    "encoding": ("Encoding", offered.ENCODINGS),
    "text_mode": ("Text is", offered.TEXT_MODES),
    "separator": ("Separator", offered.COLUMN_SEPARATORS),
    "header": ("First row", {True: "Names the columns", False: "Holds a token"}),
    "quoted": ("Quotes", {True: "Enclose cells", False: "Are tokens"}),
    "token_column": ("Tokens in", _COLUMNS),
    "tag_column": ("Tags in", _COLUMNS),
    "sentence_column": ("Sentence ids in", {0: "No column", **_COLUMNS}),
    "split_sentences": (
        "Sentences end",
        {False: "As the file marks them", True: "At each full stop"},
    ),
    "nested": ("Span columns", {False: "A layer each", True: "One nested layer"}),
    "scheme": ("Tags are", offered.SCHEMES),
    "offsets": ("Offsets count", offered.OFFSETS),
    "empty": ("Texts with no spans", offered.EMPTY_TEXTS),
}
_TEXTS = {
    "sheet": "Sheet",
    "text_key": "Key of the text",
    "tag_key": "Key of the tags",
    "tag_names": "Tag names",
}
_OF_TAGS = ("nested", "tag_column", "scheme", "empty", "tag_key", "tag_names", "layer")
_OF_TOKEN_ROWS = {"sentence_column", "split_sentences", "scheme"}
_OF_TEXT_ROWS = {"text_mode", "offsets", "empty"}
_NAMES_HELP = "The names of the tags 0, 1, 2 and so on, with commas or spaces between them"


def tag_names(typed: str) -> tuple[str, ...]:
    """A list can be pasted as JSON or Python writes it, brackets and quotes included."""
    text = typed.strip()
    if text[:1] == "[" and (found := re.findall(r""""([^"]+)"|'([^']+)'""", text)):
        return tuple(double or single for double, single in found)
    # The Penn Treebank has a tag that is a comma.
    spaced = text.count(",") == text.split().count(",") <= 1
    names = text.split(None if spaced else ",")
    return tuple(name.strip() for name in names if name.strip())


def _listed(names: tuple[str, ...]) -> str:
    plain = ", ".join(names)
    return plain if tag_names(plain) == names else repr(list(names))


def _conllu_columns(start: str) -> Sequence[str]:
    declared = GLOBAL_COLUMNS.search(start)
    return declared[1].split() if declared else COLUMNS


class ReadForm(QWidget):
    changed = Signal()

    def __init__(self, layers: Sequence[str]) -> None:
        super().__init__()
        self.choices = {name: QComboBox() for name in _CHOICES}
        self.texts = {name: QLineEdit() for name in _TEXTS}
        self.layer = QComboBox(editable=True)
        self.layer.addItems(layers)
        self.layer.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.layer.setCompleter(None)  # type: ignore[arg-type]
        self.layer.setCurrentIndex(-1)
        self.layer.setToolTip(tooltip("The layer that gets the tags: one of the project's, or new"))
        self.untagged = QCheckBox("Leave the tags out")
        self.texts["tag_names"].setToolTip(tooltip(_NAMES_HELP))
        self._fields: dict[str, QWidget] = {**self.choices, **self.texts, "layer": self.layer}
        titles = (
            {name: title for name, (title, _) in _CHOICES.items()} | _TEXTS | {"layer": "Layer"}
        )
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(GAP - 2)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, field in self._fields.items():
            field.setAccessibleName(titles[name])
            self._form.addRow(titles[name], field)
        self._form.addRow("", self.untagged)
        for box in (*self.choices.values(), self.layer):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.display(ReadOptions())
        self.show_guesses(ReadOptions())
        self.choices["format"].currentIndexChanged.connect(self._forget_the_rest)
        for box in self.choices.values():
            box.currentIndexChanged.connect(self.changed)
        for text in self.texts.values():
            text.textChanged.connect(self.changed)
        self.layer.currentTextChanged.connect(self.changed)
        self.untagged.toggled.connect(self.changed)

    @property
    def options(self) -> ReadOptions:
        """Only what the user has chosen, so that the rest is detected for each file."""
        values: dict[str, Any] = {name: box.currentData() for name, box in self.choices.items()}
        values |= {name: text.text().strip() or None for name, text in self.texts.items()}
        values["tag_names"] = tag_names(values["tag_names"] or "") or None
        values["layer"] = self.layer.currentText().strip() or None
        return ReadOptions(**values, untagged=self.untagged.isChecked())

    def display(self, chosen: ReadOptions) -> None:
        """Fill in the fields, with no signal."""
        with QSignalBlocker(self):
            for name, (_, choices) in _CHOICES.items():
                if name == "separator" and chosen.separator in offered.SLASH_SEPARATORS:
                    choices = offered.SLASH_SEPARATORS
                self._offer(name, choices, getattr(chosen, name))
            for name, text in self.texts.items():
                value = getattr(chosen, name) or ""
                text.setText(value if isinstance(value, str) else _listed(value))
            self.layer.setCurrentText(chosen.layer or "")
            self.untagged.setChecked(chosen.untagged)

    def show_guesses(
        self, read: ReadOptions, start: str = "", *, workbook: bool = False, names: bool = False
    ) -> None:
        """Show the fields that the format heeds, as reading the file's `start` filled them in."""
        self._name_columns(_conllu_columns(start) if read.format == "conllu" else ())
        chosen, format_ = self.options, FORMATS.get(read.format or "")
        separators = (
            offered.SLASH_SEPARATORS if read.format == "slash" else offered.COLUMN_SEPARATORS
        )
        self._offer("separator", separators, chosen.separator)
        for name, box in self.choices.items():
            guess = getattr(read, name) if getattr(chosen, name) is None else None
            title = str(guess) if box.findData(guess) < 0 else box.itemText(box.findData(guess))
            box.setItemText(0, "Detect" if guess is None else f"{title.split(' (')[0]} (detected)")
            if name == "encoding" and guess is not None:
                box.setItemText(0, f"{title.split('(')[-1].rstrip(')')} (detected)")
        for name, text in self.texts.items():
            example = "O, B-PER, I-PER, …" if name == "tag_names" else getattr(read, name)
            text.setPlaceholderText(example or "Detect")
        if field := self.layer.lineEdit():
            field.setPlaceholderText(read.layer if read.layer and not chosen.layer else "Detect")

        tagged = format_ is None or format_.token_layers or format_.span_layers
        shown = {"format", "encoding", "layer", *(format_.read_options if format_ else ())}
        if read.format == "columns" and read.offsets:  # Each row has a text, and offsets into it.
            shown = (shown - _OF_TOKEN_ROWS) | _OF_TEXT_ROWS
        shown -= {"encoding", "separator", "quoted"} if workbook else {"sheet"}
        if read.nested is None:  # There is at most one column of spans.
            shown.discard("nested")
        if read.format == "slash" and read.token_column is None:  # Each word has just its tag.
            shown -= {"token_column", "tag_column"}
        if not names:
            shown.discard("tag_names")
        if chosen.untagged or not tagged:
            shown.difference_update(_OF_TAGS)
        for name, each in self._fields.items():
            # A choice that was made stays in sight, since it may be what is wrong.
            self._form.setRowVisible(each, name in shown or getattr(chosen, name) is not None)
        self._form.setRowVisible(self.untagged, tagged)

    def _name_columns(self, names: Sequence[str]) -> None:
        box = self.choices["tag_column"]
        for number, title in _COLUMNS.items():
            named = f"{names[number - 1]} (column {number})" if number <= len(names) else title
            box.setItemText(box.findData(number), named)

    def _offer(self, name: str, choices: Mapping[Any, str], value: object) -> None:
        box = self.choices[name]
        with QSignalBlocker(box):
            if box.itemData(1) != next(iter(choices)):
                box.clear()
                box.addItem("Detect")
                for each, title in choices.items():
                    box.addItem(title, each)
                box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 40)
            box.setCurrentIndex(0 if value is None else max(box.findData(value), 0))

    @Slot()
    def _forget_the_rest(self) -> None:
        """The choices of one format mean nothing to another."""
        old = self.options
        self.display(ReadOptions(old.format, old.encoding, old.layer, untagged=old.untagged))
