"""The dialog that deals sentences among people, and writes a project for each."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
)

from workbench.actions.team.dealing import deal
from workbench.actions.team.handing_out import (
    Part,
    PartOptions,
    checked_people,
    hand_out,
    part_path,
)
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import counted
from workbench.gui.annotate.listing import selected
from workbench.gui.transfer.work_dialog import WorkDialog
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.file_choice import file_dialog
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, button, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids
from workbench.store.history import Change
from workbench.store.views import Selection, Show

_ALL, _UNFINISHED, _DOCUMENTS = "All sentences", "The unfinished sentences", "Chosen documents"
_COMMAS = re.compile("[,;，、،]")
_USUAL_SHARE = 10
_LIST_HEIGHT = 104
_GOLD_HELP = "Leave it out to have sentences tagged afresh, such as for measuring agreement."


class HandOutDialog(WorkDialog):
    """Chooses the sentences and the people, and shows who would get what."""

    def __init__(self, workspace: Workspace, listed: Mapping[str, Ids]) -> None:
        project = workspace.project
        self._listed = {
            f"The {counted(len(ids), 'sentence')} listed on the {page} page": ids
            for page, ids in listed.items()
        }
        self._documents = project.views.documents(None)
        self._out = project.assignments.out()
        self._parts: list[Part] = []
        self.sentences = QComboBox()
        self.sentences.addItems([*self._listed, _UNFINISHED, _ALL])
        self.documents = QListWidget()
        if len(self._documents) > 1:
            self.sentences.addItem(_DOCUMENTS)
        for document in self._documents:
            item = QListWidgetItem(document.name or "Untitled", self.documents)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.documents.setUniformItemSizes(True)
        self.documents.setFixedHeight(_LIST_HEIGHT)
        self.not_out = QCheckBox("Leave out those that are out already")
        self.not_out.setChecked(True)
        self.people = QLineEdit(placeholderText="Names, with commas between")
        self.keep = QCheckBox("Keep an equal share for myself")
        self.share = QSpinBox(suffix="%", maximum=100, singleStep=5, value=_USUAL_SHARE)
        self.whole = QCheckBox("Keep documents whole")
        self.gold, self.models = QCheckBox("The gold so far"), QCheckBox("The models")
        self.gold.setChecked(True)
        self.gold.setToolTip(tooltip(_GOLD_HELP))
        self.models.setEnabled(any(map(project.models.active_id, workspace.layers)))
        self.folder = QLineEdit(str(project.path.resolve().parent))
        self.table, self.outcome = Table("Who gets what"), Label(role="muted", wrap=True)
        self.table.setMinimumHeight(_LIST_HEIGHT + 16)
        super().__init__(
            workspace, "Hand out", panel(column(self._arrange(), (self.table, 1), self.outcome))
        )
        self.setMinimumWidth(640)
        self.sentences.currentIndexChanged.connect(self._deal)
        self.documents.itemChanged.connect(self._deal)
        self.share.valueChanged.connect(self._deal)
        for field in self.people, self.folder:
            field.textChanged.connect(self._deal)
        for tick in self.not_out, self.whole, self.keep:
            tick.toggled.connect(self._deal)
        if not len(self._chosen()):
            self.sentences.setCurrentText(_ALL)
        self._deal()
        self.people.setFocus()

    def start(self) -> None:
        self._deal()
        if self._parts:
            options = PartOptions(self.gold.isChecked(), self.models.isChecked())
            work = partial(hand_out, self.workspace.project, self._parts, options)
            self.follow(self.workspace.long_edit("Handing out", work, self._done, self.complain))

    def _arrange(self) -> QFormLayout:
        self._form = form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.setSpacing(10)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for widget, name in (
            (self.sentences, "Sentences"),
            (self.documents, "Documents"),
            (self.people, "People"),
            (self.share, "Share that everybody gets"),
            (self.folder, "Folder"),
        ):
            widget.setAccessibleName(name)
        form.addRow("People", row((self.people, 1), self.keep))
        form.addRow("Sentences", self.sentences)
        form.addRow("", self.documents)
        form.addRow("", self.not_out)
        purpose = Label("of them, to measure agreement", "muted")
        form.addRow("Everybody gets", row(self.share, purpose, None, self.whole))
        form.addRow("With", row(self.gold, 8, self.models, None))
        form.addRow("Folder", row((self.folder, 1), button("Choose…", self._choose_folder)))
        form.setRowVisible(self.not_out, len(self._out) > 0)
        return form

    def _chosen(self) -> Ids:
        outline, source = self.workspace.project.text.outline(), self.sentences.currentText()
        if source == _UNFINISHED:
            ids = selected(self.workspace, Selection(Show.UNFINISHED))
        elif source == _DOCUMENTS:
            states = map(self.documents.item, range(self.documents.count()))
            pairs = zip(self._documents, states, strict=True)
            ticked = [one.id for one, item in pairs if item.checkState() is Qt.CheckState.Checked]
            ids = outline.ids[np.isin(outline.document_ids, ticked)]
        else:
            ids = self._listed.get(source, outline.ids)
        return ids[~np.isin(ids, self._out)] if self.not_out.isChecked() else ids

    @Slot()
    def _deal(self) -> None:
        self._form.setRowVisible(self.documents, self.sentences.currentText() == _DOCUMENTS)
        typed = [name for name in _COMMAS.split(self.people.text()) if name.strip()]
        is_dealt = len(typed) != 1 or self.keep.isChecked()
        self.share.setEnabled(is_dealt)
        self.whole.setEnabled(is_dealt and len(self._documents) > 1)
        self._parts, tokens = [], list[int]()
        try:
            tokens = self._plan(checked_people(typed))
        except WorkbenchError as error:
            self.outcome.setText(str(error))
        parts = self._parts
        columns = [
            Column("Person", lambda n: parts[n].person, 150),
            Column("Sentences", lambda n: f"{len(parts[n].ids):,}", 90, number=True),
            Column("Tokens", lambda n: f"{tokens[n]:,}", 90, number=True),
            Column("File", lambda n: parts[n].path.name),
        ]
        self.table.fill(columns, range(len(parts)))
        self.ok.setEnabled(bool(parts))

    def _plan(self, people: list[str]) -> list[int]:
        """Fills `_parts`, and returns how many tokens each has."""
        project, ids = self.workspace.project, self._chosen()
        if len(ids) and not people:
            raise WorkbenchError(f"Name the people who will share {counted(len(ids), 'sentence')}.")
        share, whole = self.share.value() / 100, self.whole.isChecked()
        own = int(self.keep.isChecked() and len(people) > 0)  # The first hand stays here.
        dealt = deal(project, ids, own + len(people), share, whole_documents=whole)
        folder = project.path.parent / self.folder.text().strip()
        try:
            if not folder.is_dir():
                raise WorkbenchError(f"There is no folder {folder}.")
            parts: list[Part] = []
            for person, hand in zip(people, dealt.hands[own:], strict=True):
                path = part_path(project, folder, person, [part.path for part in parts])
                parts.append(Part(path, hand, person))
        except OSError as error:
            raise WorkbenchError(f"Can't use {folder}: {error.strerror or error}.") from error
        self._parts = parts
        shared = f" Everybody gets the same {dealt.shared:,} of them." if dealt.shared else ""
        kept = f" Your own share is {len(dealt.hands[0]):,}." if own else ""
        self.outcome.setText(f"{counted(len(ids), 'sentence')} in all.{shared}{kept}")
        return list(dealt.tokens[own:])

    def _choose_folder(self) -> None:
        dialog = file_dialog(self, "A folder for the parts", folder=self.folder.text())
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda name: self.folder.setText(str(Path(name))))
        dialog.open()

    def _done(self, change: Change) -> None:
        first, parts = self._parts[0].path, len(self._parts)
        what = first.name if parts == 1 else counted(parts, "project")
        words = f"Wrote {what} to {first.parent}. When work comes back, choose File > Merge."
        self.conclude(words, "", ())
