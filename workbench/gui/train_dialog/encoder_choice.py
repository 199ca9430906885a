"""Choosing a pretrained encoder, with what each brings and what it costs on this project."""

from functools import partial

from PySide6.QtCore import QTimer, Signal, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QFileDialog,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from workbench.actions.modelling.training_choices import EncoderCost, encoder_cost
from workbench.corpus.wording import about_time, in_bytes
from workbench.gui.jobs import Task
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.file_choice import file_dialog
from workbench.gui.widgets.text import Label, button, set_role
from workbench.gui.workspace import Workspace
from workbench.tagging.encoder.catalogue import CATALOGUE, offer_of

_NONE, _OTHER = "None", "Another"
_TYPING_MILLISECONDS = 300
_ABOUT = (
    "An encoder is a language model that has already read a great deal of text. With one, far "
    "fewer suggestions are wrong, above all while there is little gold. It is downloaded once, and "
    "your text never leaves this computer."
)
_OTHER_HELP = "A BERT, RoBERTa or XLM-R model, such as one for your language or your field."


def cost_in_words(name: str, cost: EncoderCost | None) -> str:
    """`None` while that is being worked out."""
    offer = offer_of(name)
    download = f"{in_bytes(offer.download_bytes)} to download" if offer else "To be downloaded"
    parts = ["On this computer" if cost and cost.downloaded else download]
    if cost:
        time = f"{about_time(cost.seconds)} to read this project"
        parts.append(time if cost.seconds else "has read this project")
    return " · ".join([*parts, *([f"{offer.licence} licence"] if offer else [])])


class EncoderChoice(QWidget):
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._costs: dict[str, EncoderCost | str] = {}
        """By name. Text says why that encoder can't be used."""
        self.other = QLineEdit(placeholderText="A name on the Hugging Face hub, or a folder")
        self.other.setAccessibleName("Another encoder")
        offers = CATALOGUE.values()
        about = {_NONE: "Learns from your text alone.", **{o.name: o.brings for o in offers}}
        self.buttons = {name: QRadioButton(name.capitalize()) for name in (*about, _OTHER)}
        self.costs = {name: Label(role="muted", wrap=True) for name in (*CATALOGUE, _OTHER)}
        self._group = QButtonGroup(self)
        grid = QGridLayout()
        grid.setHorizontalSpacing(MARGIN)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for number, (name, radio) in enumerate(self.buttons.items()):
            self._group.addButton(radio)
            radio.setAccessibleDescription(about.get(name, _OTHER_HELP))
            grid.setRowMinimumHeight(3 * number, 8)
            grid.addWidget(radio, 3 * number + 1, 0)
            if name in about:
                grid.addWidget(Label(about[name], wrap=True), 3 * number + 1, 1)
            else:
                browse = button("Folder…", self._choose_folder)
                grid.addLayout(row((self.other, 1), browse), 3 * number + 1, 1)
            if name in self.costs:
                grid.addWidget(self.costs[name], 3 * number + 2, 1)
        self.setLayout(column(Label(_ABOUT, wrap=True), grid))
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self.measure)
        self._group.buttonToggled.connect(self._describe)
        self.other.textEdited.connect(self._follow_typing)

    @property
    def name(self) -> str | None:
        if self.buttons[_OTHER].isChecked():
            return self.other.text().strip() or None
        return next((name for name in CATALOGUE if self.buttons[name].isChecked()), None)

    @property
    def problem(self) -> str:
        """Why the choice can't be used, if that is known."""
        if self.buttons[_OTHER].isChecked() and self.name is None:
            return "Name the other encoder, or choose its folder."
        cost = self._costs.get(self.name or "")
        return cost if isinstance(cost, str) else ""

    @property
    def verb(self) -> str:
        """For the dialog's button, which says so wherever a download may follow."""
        cost = self._costs.get(self.name or "")
        here = isinstance(cost, EncoderCost) and cost.downloaded
        return "Train" if here or self.problem or not self.name else "Download and train"

    def fill(self, name: str | None) -> None:
        offer = offer_of(name or "")
        self.other.setText("" if offer else name or "")
        chosen = self.buttons[offer.name if offer else _OTHER if name else _NONE]
        chosen.setChecked(True)
        self.setFocusProxy(chosen)
        if name:
            self.measure()

    @Slot()
    def measure(self, *, afresh: bool = False) -> None:
        workspace = self._workspace
        for key, name in {**{n: n for n in CATALOGUE}, _OTHER: self.other.text().strip()}.items():
            if name and (afresh or name not in self._costs):
                take = partial(self._take, name)
                work = partial(encoder_cost, workspace.project, name)
                workspace.start(Task(work, take, take, key=f"cost of {key}"))

    def stop(self) -> None:
        """Call when the dialog closes."""
        self._typing.stop()
        for key in self.costs:
            self._workspace.jobs.cancel(f"cost of {key}")

    def showEvent(self, event: QShowEvent) -> None:
        self.measure()

    def _take(self, name: str, cost: EncoderCost | str) -> None:
        self._costs[name] = cost
        self._describe()

    @Slot()
    def _follow_typing(self) -> None:
        self.buttons[_OTHER].setChecked(True)
        self._typing.start()
        self._describe()

    @Slot()
    def _describe(self) -> None:
        for key, label in self.costs.items():
            name = self.other.text().strip() if key == _OTHER else key
            cost = self._costs.get(name)
            set_role(label, "error" if isinstance(cost, str) else "muted")
            if key == _OTHER and cost is None:
                label.setText(_OTHER_HELP)
            else:
                label.setText(cost if isinstance(cost, str) else cost_in_words(name, cost))
        self.changed.emit()

    def _choose_folder(self) -> None:
        dialog = file_dialog(self, "The encoder's folder")
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(self.other.setText)
        dialog.fileSelected.connect(self._follow_typing)
        dialog.open()
