"""Which tags a model takes for which, and on what tokens."""

import math
from collections import Counter
from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QComboBox, QSplitter

from workbench.actions.modelling.comparison import HeldOutResults
from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import LayerKind
from workbench.corpus.scores import AttributeScores
from workbench.corpus.wording import counted
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.case_list import CaseList
from workbench.gui.models.heat_map import Cell, Grid, HeatMap
from workbench.gui.models.pictures import Picture
from workbench.gui.models.scores_view import HeldOutView
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel, Label
from workbench.gui.workspace import Workspace

_COMMONEST = 50


def _describe(name: Callable[[str], str], gold: str, predicted: str, count: int) -> str:
    gold, predicted = name(gold), name(predicted)
    what = f"{gold} tagged as such" if gold == predicted else f"{gold} taken for {predicted}"
    return f"{what}: {counted(count, 'token')}"


def _short(count: int) -> str:
    if count < 1000:
        return str(count or "")
    return f"{count / 1000:.1f}k" if count < 9950 else f"{count / 1000:.0f}k"


def _grid(
    confusion: Mapping[tuple[str, str], int], spoken: Callable[[str], str]
) -> tuple[Grid, list[str]]:
    """With the label of each row, the commonest first."""
    totals = Counter[str]()
    for (gold, predicted), count in confusion.items():
        totals[gold] += count
        totals[predicted] += 0
    names = sorted(totals, key=lambda name: (-totals[name], name))
    worst = max((n for (g, p), n in confusion.items() if g != p), default=1)

    def cell(row: int, column: int) -> Cell:
        gold, predicted = names[row], names[column]
        count = confusion.get((gold, predicted), 0)
        # Errors have a scale of their own: beside the diagonal they would all look blank.
        shade = 0.45 * count / max(totals[gold], 1) if row == column else -math.sqrt(count / worst)
        return Cell(_short(count), shade, _describe(spoken, gold, predicted, count))

    shown = [spoken(name) for name in names]
    return Grid(shown, shown, cell), names


class ConfusionView(HeldOutView):
    title = "Confusions"

    @staticmethod
    def suits(kind: LayerKind) -> bool:
        return kind.has_tagset

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._results: HeldOutResults
        self._attributes: dict[str, AttributeScores] = {}
        self._labels: list[str] = []
        self._commonest: list[tuple[str, str]] = []
        self.caption = Label(role="muted", wrap=True)
        self.attribute = QComboBox(maxVisibleItems=16)
        self.attribute.setAccessibleName("Attribute")
        self.attribute.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.attribute.activated.connect(lambda: self._draw(again=False))
        self.save = self.save_button()
        self.matrix = HeatMap("Confusion matrix")
        self.commonest = QComboBox(placeholderText="Commonest confusions", maxVisibleItems=16)
        self.commonest.setAccessibleName("Commonest confusions")
        self.commonest.setMinimumContentsLength(12)
        self.commonest.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.cases = CaseList(
            self, "Tokens of the cell", ElidedLabel("Enter goes to a token", "muted")
        )
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.matrix)
        halves.addWidget(panel(row(10, column(self.commonest, (self.cases, 1)), gap=0)))
        halves.setSizes([5900, 4100])
        contents = panel(column(row(self.attribute, (self.caption, 1), self.save), (halves, 1)))
        self.pending = AsyncPanel(
            workspace, contents, self.matrix, self._present, "grid", "No confusion matrix"
        )
        self.setLayout(column(self.pending))
        self.matrix.moved.connect(self._list)
        self.matrix.opened.connect(self.cases.open_all)
        self.commonest.activated.connect(lambda index: self.matrix.go(*self._cell(index)))

    def picture(self) -> Picture | None:
        title = f"Confusions of {self.subject.name}"
        return self.matrix.picture(title, self.caption.text()) if self.pending.ready else None

    def _present(self, results: HeldOutResults, again: bool) -> None:
        self._results, was = results, self.attribute.currentText()
        self._attributes = results.evaluation.scores.by_attribute()
        self.attribute.clear()
        self.attribute.addItems(list(self._attributes))
        self.attribute.setCurrentText(was)
        self.attribute.setVisible(bool(self._attributes))
        self._draw(again=again and was == self.attribute.currentText())

    def _name(self, label: str) -> str:
        if self._attributes:
            return "absent" if label == NO_FEATURES else label
        return self._results.evaluation.scores.kind.spoken_label(label)

    def _draw(self, *, again: bool) -> None:
        """A features layer has a matrix for each attribute, since bundles are too many."""
        results, attribute = self._results, self._attributes.get(self.attribute.currentText())
        confusion = (attribute or results.evaluation.scores).confusion
        noun = "value" if attribute else "tag"
        self.caption.setText(
            f"Tokens by gold {noun} (rows) and the model's {noun} (columns). "
            f"Measured on {results.evaluation.measured_on}."
        )
        errors = Counter({pair: count for pair, count in confusion.items() if pair[0] != pair[1]})
        self._commonest = [pair for pair, _ in errors.most_common(_COMMONEST)]
        self.commonest.clear()
        self.commonest.addItems(
            [_describe(self._name, *pair, errors[pair]) for pair in self._commonest]
        )
        self.commonest.setEnabled(bool(errors))
        (grid, self._labels), was = _grid(confusion, self._name), self.matrix.current
        self.matrix.blockSignals(True)
        self.matrix.fill(grid, self._cell(0) if errors else (0, 0), keep=again)
        self.matrix.blockSignals(False)
        self._list(None if again and was == self.matrix.current else 0)

    def _cell(self, rank: int) -> tuple[int, int]:
        gold, predicted = self._commonest[rank]
        return self._labels.index(gold), self._labels.index(predicted)

    def _list(self, at: int | None = 0) -> None:
        if (cell := self.matrix.currentIndex()).isValid():
            pair = self._labels[cell.row()], self._labels[cell.column()]
            results, attribute = self._results, self.attribute.currentText()
            cases = results.confused_on(attribute, *pair) if attribute else results.confused(*pair)
            title = _describe(self._name, *pair, len(cases))
            self.cases.fill(title, cases, at=at)
            self.commonest.setPlaceholderText(title)
            listed = pair in self._commonest
            self.commonest.setCurrentIndex(self._commonest.index(pair) if listed else -1)
            self.commonest.update()
