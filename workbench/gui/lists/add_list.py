"""The dialog that adds a list, and shows beforehand where it matches."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QFormLayout

from workbench.actions.editing import lists
from workbench.actions.editing.lists import ListFile, ListMatches
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.jobs import Task
from workbench.gui.lists.match_table import MatchTable, show_matches
from workbench.gui.notices import Action
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role
from workbench.gui.workspace import Workspace

_READ = "read a list"
_FILES = "Lists (*.txt *.csv *.tsv *.xlsx);;All files (*)"
_NAMED_TAGS = 8


def choose_list(workspace: Workspace) -> None:
    title = "Add a list: one phrase a line, or a table of phrase and tag"
    choose_file(workspace.window, title, _FILES, lambda path: AddList(workspace, path).open())


class AddList(Dialog):
    """`import_instead` is for a dropped file, which only looks like a list."""

    def __init__(
        self, workspace: Workspace, path: Path, import_instead: Callable[[], object] | None = None
    ) -> None:
        self._workspace, self._path = workspace, path
        self._read: tuple[ListFile, ListMatches] | None = None
        own = [layer for layer in workspace.layers if lists.takes_lists(layer)]
        self._layers: list[Layer | None] = [*own, None]
        self.layer, self.tag = QComboBox(), QComboBox(editable=True)
        self.layer.setAccessibleName("Layer")
        self.layer.addItems([f"{layer.name}  ·  {layer.kind.holds}" for layer in own])
        self.layer.addItem(f"{lists.new_layer_name(workspace.project)}  ·  a new layer of spans")
        self.layer.setCurrentIndex(self._layers.index(self._usual_layer()))
        self.tag.setAccessibleName("Tag")
        self.tag.setCompleter(None)  # type: ignore[arg-type]
        self.summary, self.table = Label("Reading…", wrap=True), MatchTable()
        self.notes, self.effect = Label(role="warning", wrap=True), Label(role="muted", wrap=True)
        self._own_tags = Label(wrap=True)
        self._one_tag = button("Give them all one tag", partial(self._start, True), "link")
        self._form = QFormLayout()
        self._form.addRow("Layer", self.layer)
        self._form.addRow("Tags", row((self._own_tags, 1), self._one_tag))
        self._form.addRow("Tag", self.tag)
        self._form.setRowVisible(1, False)
        super().__init__(
            workspace.window,
            "Add a list",
            ElidedLabel(path.name, "heading"),
            self.summary,
            (self.table, 1),
            self.notes,
            self._form,
            self.effect,
            verb="Add the list",
            decided=self._add,
        )
        if import_instead:
            other = button("Import it as text instead…", partial(self._leave, import_instead))
            self.buttons.addButton(other, self.buttons.ButtonRole.ResetRole)
        self.resize(720, 520)
        self.notes.hide()
        self.layer.currentIndexChanged.connect(self._follow_layer)
        self.finished.connect(lambda: workspace.jobs.cancel(_READ))
        self._follow_layer()
        self.tag.setFocus()
        self._start(False)

    @property
    def _layer(self) -> Layer | None:
        return self._layers[self.layer.currentIndex()]

    def _usual_layer(self) -> Layer | None:
        """One of spans, or one of tags if the file is named for one of them."""
        workspace = self._workspace
        for layer in filter(None, (workspace.layer, *self._layers)):
            if layer in self._layers and (not layer.kind.per_token or self._named_tag(layer)):
                return layer
        return None

    def _named_tag(self, layer: Layer | None) -> str | None:
        stem, tags = self._path.stem.upper(), self._workspace.tags_of(layer)
        return next(
            (t.name for t in tags if t.name.upper() in (stem, stem.removesuffix("S"))), None
        )

    def _start(self, one_tag: bool) -> None:
        project, path = self._workspace.project, self._path

        def work(progress: Progress) -> tuple[ListFile, ListMatches]:
            file = lists.read_list_file(path, progress, one_tag=one_tag, project=project)
            return file, lists.find_matches(project, file.entries, progress)

        self.ok.setEnabled(False)
        self._workspace.start(Task(work, self._show, self._refuse, key=_READ))

    def _refuse(self, message: str) -> None:
        set_role(self.summary, "error")
        self.summary.setText(message)

    def _show(self, read: tuple[ListFile, ListMatches]) -> None:
        file, found = self._read = read
        set_role(self.summary, "" if found.matched else "warning")
        self.summary.setText(found.summary)
        self.table.show_examples(found.examples, with_tags=bool(file.own_tags))
        notes, tags = list(file.notes), file.own_tags
        if tags and file.first_untagged:
            notes.append(
                f"Phrases with no tag, as in line {file.first_untagged:,}, get the one below."
            )
        self.notes.setText(" ".join(notes))
        self.notes.setVisible(bool(notes))
        more = f" and {len(tags) - _NAMED_TAGS:,} more" if len(tags) > _NAMED_TAGS else ""
        self._own_tags.setText(", ".join(tag[:30] for tag in tags[:_NAMED_TAGS]) + more)
        self._form.setRowVisible(1, bool(tags))
        self._form.setRowVisible(self.tag, bool(file.first_untagged))
        self.ok.setEnabled(True)
        (self.tag if file.first_untagged else self.ok).setFocus()

    @Slot()
    def _follow_layer(self) -> None:
        workspace, layer = self._workspace, self._layer
        self.tag.clear()
        self.tag.addItems([tag.name for tag in workspace.tags_of(layer)])
        self.tag.setEditText(self._named_tag(layer) or self._path.stem.upper())
        if field := self.tag.lineEdit():
            field.selectAll()
        trained = layer is not None and workspace.project.models.active_id(layer) is not None
        self.effect.setText(
            "Its matches become suggestions at once, never gold. "
            f"{'The next training' if trained else 'A model'} learns how far to trust them."
        )

    def _leave(self, instead: Callable[[], object]) -> None:
        self.reject()
        instead()

    def _add(self) -> None:
        if self._read is None:
            raise WorkbenchError("The list hasn't been read yet.")
        workspace, (file, found) = self._workspace, self._read
        change = lists.add_list(workspace.project, self._layer, file, self.tag.currentText())
        workspace.announce(change)
        workspace.choose_layer(change.place.layer_id)
        workspace.navigation.focus_wanted.emit()
        name = file.entries.name
        show: Action = "Show the matches", partial(show_matches, workspace, name, found.places)
        words = f"Added the list {quoted(name)}: {found.summary}"
        workspace.notices.say(words, show if found.places else None)
