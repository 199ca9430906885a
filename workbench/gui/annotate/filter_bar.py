"""The bar above the canvas: which document, which of its sentences, and in what order."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QWidget

from workbench.corpus.records import Split
from workbench.corpus.wording import counted
from workbench.gui.commands import Command
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.chooser import Chooser
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.text import ElidedLabel, set_role, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.views import Selection, Show

BLIND = "Blind check"
SHOWN = {
    "All sentences": Selection(),
    "Unfinished": Selection(Show.UNFINISHED),
    "Done": Selection(Show.DONE),
    "Flagged": Selection(Show.FLAGGED),
    "Train set": Selection(split=Split.TRAIN),
    "Dev set": Selection(split=Split.DEV),
    "Test set": Selection(split=Split.TEST),
    BLIND: Selection(split=Split.BLIND),
}
TEXT_ORDER, LEAST_SURE = "Text order", "Least sure"
ORDERS = (TEXT_ORDER, LEAST_SURE, "Most to teach")
_ORDER_HELP = (
    "Least sure: sentences with the most doubtful suggestions first.\n"
    "Most to teach (active learning): those that the model would learn most from."
)


@dataclass(frozen=True, slots=True)
class Filter:
    """Which sentences are listed, and in what order."""

    document_id: int | None = None
    shown: str = "All sentences"
    order: str = TEXT_ORDER

    @property
    def selection(self) -> Selection:
        return replace(SHOWN[self.shown], document_id=self.document_id)

    @property
    def by_marks(self) -> bool:
        return self.selection.show is Show.FLAGGED or self.selection.split is not None


class FilterBar(QFrame):
    chosen = Signal(object)
    """The `Filter` that the user asks for."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "bar")
        self._workspace = workspace
        self._filter = Filter()
        self.documents = Chooser("Documents")
        self.documents.clicked.connect(self.choose_document)
        self.documents.setToolTip(tooltip("Choose a document, and see how far each has come"))
        self.shown = self._chooser("Show", "shown", list(SHOWN))
        self.order = self._chooser("Order", "order", list(ORDERS))
        self.order.setToolTip(tooltip(_ORDER_HELP))
        self.count = ElidedLabel(role="muted")
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        parts = self.documents, self.shown, self.order, (self.count, 1)
        self._row = row(*parts, margin=(MARGIN - 4, 7))
        self.setLayout(self._row)

    def add(self, control: QWidget) -> None:
        self._row.insertWidget(self._row.indexOf(self.count), control)

    def commands(self) -> list[Command]:
        choices = [("Show", "shown", name) for name in SHOWN]
        choices += [("Order", "order", name) for name in ORDERS]
        return [
            Command("Go to a document…", self.choose_document, "Ctrl+D", "Go"),
            *(
                Command(
                    f"{verb}: {name.lower()}",
                    partial(self._choose, field, name),
                    group="View",
                    checked=partial(self._has, field, name),
                    submenu=verb,
                )
                for verb, field, name in choices
            ),
        ]

    def display(self, wanted: Filter, document: str, sentences: int) -> None:
        self._filter = wanted
        self.documents.show_choice(document or "All documents")
        for box, text in ((self.shown, wanted.shown), (self.order, wanted.order)):
            with QSignalBlocker(box):
                box.setCurrentText(text)
        self.count.setText(counted(sentences, "sentence"))

    def choose_document(self) -> None:
        documents = self._workspace.project.views.documents(self._workspace.layer)

        def choice(id_: int | None, name: str, done: int, total: int) -> Choice:
            take = partial(self._choose, "document_id", id_)
            return Choice(name, take, keys=f"{done:,} / {total:,}", share=done / max(total, 1))

        totals = sum(each.done for each in documents), sum(each.sentences for each in documents)
        choices = [choice(None, "All documents", *totals)]
        choices += [choice(d.id, d.name or "Untitled", d.done, d.sentences) for d in documents]
        anchor = self.documents.geometry()
        Picker(self, "Type a document's name", partial(matching, choices), anchor, wide=True)

    def _chooser(self, name: str, field: str, items: list[str]) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(name)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.addItems(items)
        box.currentTextChanged.connect(partial(self._choose, field))
        return box

    def _has(self, field: str, value: str) -> bool:
        return bool(getattr(self._filter, field) == value)

    def _choose(self, field: str, value: str | int | None) -> None:
        self.chosen.emit(replace(self._filter, **{field: value}))  # type: ignore[arg-type]
