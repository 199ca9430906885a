"""The fields of one template, and a trial of its words or pattern on the project's text."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from workbench.actions.modelling.word_lists import read_words, try_on_text
from workbench.corpus.errors import WorkbenchError
from workbench.gui.jobs import Task
from workbench.gui.train_dialog.drafts import TemplateDraft
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role
from workbench.gui.workspace import Workspace
from workbench.tagging.features.templates import KINDS

_TRIAL = "try a template"
_LINES = {
    "pattern": ("Pattern", "Such as ^[0-9]+(st|nd|rd|th)$"),
    "name": ("Name", "What explanations call it"),
    "offsets": ("Window", "0 is the token, -1 the one before it"),
    "lengths": ("Lengths", "In letters, such as 1 to 4"),
}


class TemplateForm(QWidget):
    edited = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._draft = TemplateDraft("bias")
        self._title, self._help = ElidedLabel(role="heading"), Label(role="muted", wrap=True)
        self.fields = {name: QLineEdit() for name in _LINES}
        self.words = QPlainTextEdit(tabChangesFocus=True)
        self.words.setAccessibleName("Words")
        self.words.setMinimumHeight(56)
        self.load = button("Load words…", self._choose_words, "link")
        self.paired = QCheckBox("Pair with the previous tag")
        self.paired.setAccessibleName(self.paired.text())
        self.outcome = Label(role="muted", wrap=True)
        self._parts: dict[str, QWidget] = {}
        for name, (title, hint) in _LINES.items():
            field, label = self.fields[name], Label(title)
            field.setAccessibleName(title)
            field.setAccessibleDescription(hint)
            field.textEdited.connect(partial(self._edit, name))
            label.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 8))
            self._parts[name] = panel(row(label, (field, 4), (Label(hint, "muted", wrap=True), 5)))
        heading = row(Label("Words"), Label("One word or phrase a line", "muted"), None, self.load)
        self._parts["words"] = panel(column(heading, self.words, gap=2))
        pairing = "A weight for each pair of tags. It needs more gold, and trains more slowly."
        self.setLayout(
            column(
                column(self._title, self._help, gap=2),
                4,
                *(self._parts[name] for name in _LINES),
                (self._parts["words"], 20),
                4,
                column(self.paired, Label(pairing, "muted", wrap=True), gap=2),
                self.outcome,
                None,
            )
        )
        self._timer = QTimer(self, singleShot=True, interval=250)
        self._timer.timeout.connect(self._try)
        self.words.textChanged.connect(lambda: self._edit("words", self.words.toPlainText()))
        self.paired.clicked.connect(lambda on: self._edit("with_previous_tag", on))

    def show_draft(self, draft: TemplateDraft) -> None:
        self._draft, kind = draft, KINDS[draft.kind]
        self._title.setText(kind.title)
        self._help.setText(kind.help)
        for name, part in self._parts.items():
            part.setVisible(name in kind.fields)
        for name, field in self.fields.items():
            field.setText(getattr(draft, name))
        self.words.blockSignals(True)
        self.words.setPlainText(draft.words)
        self.words.blockSignals(False)
        self.paired.setChecked(draft.with_previous_tag)
        self._check()

    def focus_first(self) -> None:
        fields = KINDS[self._draft.kind].fields
        shown = (field for name, field in self.fields.items() if name in fields)
        next(shown, self.paired).setFocus()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop_trial()

    def _edit(self, name: str, value: str | bool) -> None:
        self._draft = replace(self._draft, **{name: value})  # type: ignore[arg-type]
        self._check()
        self.edited.emit(self._draft)

    def _check(self) -> None:
        self._stop_trial()
        try:
            template = self._draft.template()
        except WorkbenchError as error:
            self._tell("error", str(error))
        else:
            self._tell("muted", "")
            if template.words or template.pattern:
                self._timer.start()

    def _try(self) -> None:
        work = partial(try_on_text, self._workspace.project, self._draft.template())
        said, failed = partial(self._tell, "good"), partial(self._tell, "error")
        self._workspace.jobs.start(Task(work, said, failed, key=_TRIAL))

    def _stop_trial(self) -> None:
        self._timer.stop()
        self._workspace.jobs.cancel(_TRIAL)

    def _tell(self, role: str, text: str) -> None:
        set_role(self.outcome, role)
        self.outcome.setText(text)

    def _choose_words(self) -> None:
        choose_file(
            self, "Load words", "Lists (*.txt *.csv *.tsv *.xlsx);;All files (*)", self._load_words
        )

    def _load_words(self, path: Path) -> None:
        try:
            lines = read_words(path)
        except WorkbenchError as error:
            self._tell("error", str(error))
            return
        both = replace(self._draft, words="\n".join([self._draft.words, *lines]))
        name = self._draft.name or path.stem
        self.show_draft(replace(both, words="\n".join(both.word_list()), name=name))
        self.edited.emit(self._draft)
