"""The import dialog: the files and how to read them, beside what that gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Slot
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QScrollArea,
    QStackedWidget,
    QTabBar,
)

from workbench.actions.transfer import importing
from workbench.actions.transfer.repeats import RepeatedText
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions
from workbench.formats.reading import find_files
from workbench.gui.jobs import Task
from workbench.gui.team.merge_dialog import merge_files
from workbench.gui.theme import MARGIN
from workbench.gui.transfer.file_list import FileList
from workbench.gui.transfer.file_start import FileStart
from workbench.gui.transfer.preview import Preview, PreviewCanvas, read_preview
from workbench.gui.transfer.read_form import ReadForm
from workbench.gui.transfer.work_dialog import WorkDialog
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.dialogs import confirm
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.file_choice import dropped_files
from workbench.gui.widgets.text import Label, button, menu_text, set_role, tooltip
from workbench.gui.workspace import Workspace, usual_ids

_PREVIEW = "preview import"
_PAUSE_MILLISECONDS = 150
_SPLITS = {
    "Neither train, dev nor test": None,
    "Train set": Split.TRAIN,
    "Dev set": Split.DEV,
    "Test set": Split.TEST,
}
_SPLIT_HELP = "Dev and test sentences are never trained on. Models are scored on them."
_MERGE_HELP = "Merging adds its tags to the text that is there. Importing gives you the text twice."
_MOST_NOTES = 3
_SIZE = QSize(1060, 650)


def import_files(workspace: Workspace, paths: Sequence[Path]) -> None:
    """Open the dialog on some files or folders. With none, it asks for them."""
    dialog = ImportDialog(workspace)
    dialog.open()
    dialog.add(paths)


class ImportDialog(WorkDialog):
    def __init__(self, workspace: Workspace) -> None:
        self.preview: Preview | None = None
        self._shared = ReadOptions()
        self._own: dict[Path, ReadOptions] = {}
        self._seen_notes: set[str] = set()
        self._layers_before = {layer.id for layer in workspace.layers}
        self.files = FileList()
        self.form = ReadForm([layer.name for layer in workspace.layers])
        self.for_all = QCheckBox("Read all the files this way")
        self.for_all.setChecked(True)
        self.split = QComboBox()
        self.split.setAccessibleName("Set")
        self.split.addItems(list(_SPLITS))
        self.split.setToolTip(tooltip(_SPLIT_HELP))
        self.tabs, self.canvas = QTabBar(), PreviewCanvas()
        self.tabs.setAccessibleName("Preview")
        self.tabs.setExpanding(False)
        self.lines = FileStart("The file as it is written")
        self.lines.setStyleSheet("border: none")
        self._views = QStackedWidget()
        self._views.addWidget(self.canvas)
        self._views.addWidget(self.lines)
        self.outcome, self.notes = Label(role="muted", wrap=True), Label(role="warning", wrap=True)
        self.empty = EmptyState(
            "tray-arrow-down",
            "Choose what to import, or drop it here",
            "Plain text, CoNLL-U, columns (CoNLL, TSV, CSV, Excel), word/TAG, vertical, JSON "
            "Lines, doccano, Prodigy, Label Studio or brat. You will see it before it is imported.",
            ("Choose files…", self.files.pick),
        )
        self.empty.button.setAutoDefault(True)  # so that Enter presses it
        self._stack = QStackedWidget()
        self._arrange()
        super().__init__(workspace, "Import", self._stack)
        self.setAcceptDrops(True)
        self.resize(workspace.window.size().boundedTo(self.sizeHint().expandedTo(_SIZE)))
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._read)
        self.files.picked.connect(self.add)
        self.files.currentRowChanged.connect(self._turn_to_file)
        self.files.itemChanged.connect(self._show_button)
        self.form.changed.connect(self._choose)
        self.for_all.toggled.connect(self._choose)
        self.tabs.currentChanged.connect(self._show_tab)
        self.finished.connect(lambda: workspace.jobs.cancel(_PREVIEW))
        self.empty.button.setFocus()
        self._show_button()

    @Slot(object)
    def add(self, paths: Sequence[Path]) -> None:
        if paths:
            self.workspace.start(Task(lambda _: find_files(paths), self._list, self.complain))

    def start(self, *, repeating: bool = False) -> None:
        workspace, split = self.workspace, _SPLITS[self.split.currentText()]
        files = [(path, self._options_for(path)) for path in self.files.wanted]
        project = workspace.project
        failed: list[Callable[[str], None]] = [self._refused]

        def work(progress: Progress) -> importing.Imported:
            try:
                return importing.import_files(
                    project, files, progress, split=split, repeating=repeating
                )
            except RepeatedText:
                failed[0] = partial(self._offer_merge, files)
                raise

        workspace.jobs.cancel(_PREVIEW)
        self._pause.stop()
        self.follow(workspace.long_edit("Importing", work, self._imported, lambda x: failed[0](x)))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self.job is None and bool(dropped_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.add(dropped_files(event.mimeData()))

    def _arrange(self) -> None:
        pick_folder = partial(self.files.pick, folder=True)
        adders = row(
            button("Add files…", self.files.pick, "link"),
            button("Add a folder…", pick_folder, "link"),
            None,
        )
        choices = QScrollArea(widgetResizable=True)
        choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        choices.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        choices.setWidget(panel(column(self.form, None)))
        split = row(Label("Put the sentences into"), (self.split, 1))
        left = panel(column(self.files, adders, (choices, 1), self.for_all, split, gap=6))
        left.setFixedWidth(350)
        card = panel(column(self.tabs, (self._views, 1), margin=(4, 4), gap=0), "card")
        right = column((card, 1), self.outcome, self.notes)
        folder = row(None, button("Choose a folder…", pick_folder, "link"), None)
        self._start = panel(column(None, self.empty, folder, None, gap=0))
        set_role(self._start, "card")
        self._stack.addWidget(self._start)
        self._stack.addWidget(panel(row(left, (right, 1), gap=MARGIN)))

    def _options_for(self, path: Path | None) -> ReadOptions:
        return self._own.get(path, self._shared) if path else self._shared

    def _list(self, paths: Sequence[Path]) -> None:
        if not self.closed:
            self._stack.setCurrentIndex(1)
            self.files.add(paths)
            self.for_all.setVisible(len(self.files.paths) > 1)
            self._turn_to_file()
            self._show_button()
            self.ok.setFocus()

    @Slot()
    def _turn_to_file(self) -> None:
        self.form.display(self._options_for(self.files.current))
        self._read()

    @Slot()
    def _choose(self) -> None:
        if self.for_all.isChecked():
            self._shared = self.form.options
            self._own.clear()
        elif path := self.files.current:
            self._own[path] = self.form.options
        self._pause.start()

    @Slot()
    def _read(self, problem: str = "") -> None:
        """`problem` is one that the import met, perhaps further on than a preview reads."""
        self._pause.stop()
        if (path := self.files.current) and not self.closed:
            options = replace(self._options_for(path), tokeniser=self.workspace.tokeniser.ready)
            work = partial(read_preview, path, options)
            self.workspace.start(Task(work, partial(self._show_preview, problem), key=_PREVIEW))

    def _show_preview(self, problem: str, preview: Preview) -> None:
        had_sentences = bool(self.preview and self.preview.sentences)
        self.preview = preview
        self._seen_notes.update(preview.notes)
        workbook = preview.options.format == "columns" and not preview.lines
        self.form.show_guesses(
            preview.options, preview.lines, workbook=workbook, names=preview.needs_names
        )
        if preview.needs_names and self.ok.hasFocus():
            self.form.texts["tag_names"].setFocus()
        self.lines.setPlainText(preview.lines)
        on_lines = had_sentences and self._views.currentWidget() is self.lines
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in [quoted(spec.name, 20)[1:-1] for spec in preview.layers] or ["Sentences"]:
                self.tabs.addTab(menu_text(title))
            if preview.lines:
                last = self.tabs.addTab("The file as written")
                self.tabs.setCurrentIndex(last if on_lines or not preview.sentences else 0)
        self._show_tab()
        self.outcome.setText(self._outcome(preview))
        self.outcome.setVisible(not preview.problem)
        more = len(preview.notes) - _MOST_NOTES
        rest = [f"And {counted(more, 'more note')}, shown after the import."] if more > 0 else []
        self._seen_notes.difference_update(preview.notes[_MOST_NOTES:])
        self.notes.setText("\n".join([*preview.notes[:_MOST_NOTES], *rest]))
        self.notes.setVisible(bool(preview.notes))
        self.complain(problem or preview.problem)

    @Slot()
    def _show_tab(self) -> None:
        preview, tab = self.preview, self.tabs.currentIndex()
        if preview is None:
            return
        if tab >= max(len(preview.layers), 1):
            self._views.setCurrentWidget(self.lines)
            return
        spec = preview.layers[tab] if preview.layers else None
        same = [layer for layer in self.workspace.layers if spec and layer.name == spec.name]
        self.canvas.display(
            preview, spec, self.workspace.project.tagsets.tags(*same) if same else ()
        )
        self._views.setCurrentWidget(self.canvas)

    def _outcome(self, preview: Preview) -> str:
        if not preview.sentences:
            return "There is no text in this file."
        present = {layer.name for layer in self.workspace.layers}
        old = [quoted(spec.name) for spec in preview.layers if spec.name in present]
        new = [
            f"{quoted(x.name)} ({x.kind.holds})" for x in preview.layers if x.name not in present
        ]
        parts = [
            f"{one if len(names) == 1 else several} {', '.join(names)}"
            for names, one, several in (
                (old, "the layer", "the layers"),
                (new, "a new layer", "new layers:"),
            )
            if names
        ]
        if not parts:
            return "The text comes in untagged."
        main, layer = preview.layers[0], self.workspace.layer
        words = f"Tags go to {' and to '.join(parts)}."
        if layer and layer.kind is main.kind and present.isdisjoint(s.name for s in preview.layers):
            words += f" To add them to {quoted(layer.name)} instead, choose it under Layer."
        return words

    @Slot()
    def _show_button(self) -> None:
        wanted = len(self.files.wanted)
        self.ok.setText(f"Import {counted(wanted, 'file')}" if self.files.count() > 1 else "Import")
        self.ok.setEnabled(wanted > 0)

    def _refused(self, message: str) -> None:
        """Turn to the file that the message names."""
        named = [path for path in self.files.wanted if message.startswith(path.name)]
        if named and self.files.current not in named:
            with QSignalBlocker(self.files):
                self.files.setCurrentRow(self.files.paths.index(named[0]))
            self.form.display(self._options_for(named[0]))
        told = message if "nothing was" in message.lower() else f"{message} Nothing was imported."
        self.complain(told)
        self._read(told)

    def _offer_merge(self, files: Sequence[tuple[Path, ReadOptions]], warning: str) -> None:
        def merge() -> None:
            self.done(QDialog.DialogCode.Rejected)
            merge_files(self.workspace, files)

        if not self.closed:
            offer = confirm(self, warning, _MERGE_HELP, "Merge…", merge)
            again = offer.buttons.addButton(
                "Import it again", QDialogButtonBox.ButtonRole.ActionRole
            )
            again.clicked.connect(offer.reject)
            again.clicked.connect(lambda: self.start(repeating=True))

    def _imported(self, imported: importing.Imported) -> None:
        workspace = self.workspace
        layers = [workspace.project.tagsets.layer(name) for name in imported.layers]
        if layers and workspace.layer not in layers:
            workspace.choose_layer(layers[0].id)
        if new := [id_ for id_ in usual_ids(layers)[1:] if id_ not in self._layers_before]:
            workspace.show_layers([*(layer.id for layer in workspace.shown), *new])
        workspace.navigation.go_to(imported.change.place)
        news = not self._seen_notes.issuperset(imported.notes)
        lead = "This was guessed, mended or left out. Undo takes the whole import back."
        self.conclude(imported.summary, lead, imported.notes if news else ())
