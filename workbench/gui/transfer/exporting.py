"""The export dialog."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QLineEdit,
)

from workbench.actions.transfer.exporting import (
    Exported,
    export_columns,
    export_corpus,
    usual_format,
)
from workbench.actions.transfer.origin_layers import has_origins, holds_origins
from workbench.actions.transfer.trial_export import trial_export
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import EXPORT_FORMATS, FORMATS, WRITE_SCHEMES, WriteOptions
from workbench.formats.writing import files_written, format_for
from workbench.gui.annotate.filter_bar import SHOWN
from workbench.gui.jobs import Task
from workbench.gui.theme import MARGIN
from workbench.gui.transfer.column_form import ColumnForm
from workbench.gui.transfer.file_start import FileStart, first_lines
from workbench.gui.transfer.work_dialog import WorkDialog
from workbench.gui.widgets.boxes import panel, row
from workbench.gui.widgets.file_choice import file_dialog
from workbench.gui.widgets.text import Label, button, menu_text, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids
from workbench.store.views import Selection, Show

_TRIAL, _PLAN = "try export", "plan columns"
_LAYERS_ACROSS = 4
_BEGINNING_HEIGHT = 112
_SENTENCES = {**SHOWN, "With any gold": Selection(Show.TAGGED)}
_SUGGESTIONS_HELP = "Where there is no gold, write the model's tag. The file can't tell them apart."


@dataclass(frozen=True, slots=True)
class _Variety:
    """A format, or one of its varieties."""

    format: str
    extension: str
    separator: str | None = None


_VARIETIES = {
    "columns": {
        "Columns, with tabs (TSV)": _Variety("columns", ".tsv", "tab"),
        "Columns, with spaces (CoNLL)": _Variety("columns", ".conll", "space"),
        "Columns, with commas (CSV)": _Variety("columns", ".csv", "comma"),
        "Columns, with semicolons (CSV)": _Variety("columns", ".csv", "semicolon"),
        "Excel workbook": _Variety("columns", ".xlsx"),
    },
    "span-table": {
        "Table of spans (CSV)": _Variety("span-table", ".csv", "comma"),
        "Table of spans (Excel)": _Variety("span-table", ".xlsx"),
    },
    "slash": {
        "word/TAG": _Variety("slash", ".pos", "slash"),
        "word_TAG": _Variety("slash", ".pos", "underscore"),
        "word|TAG": _Variety("slash", ".pos", "bar"),
    },
}
_BY_TITLE = {
    title: kind
    for name, each in EXPORT_FORMATS.items()
    for title, kind in _VARIETIES.get(name, {each.title: _Variety(name, each.extension)}).items()
}


def export(workspace: Workspace) -> None:
    ExportDialog(workspace).open()


def _box(name: str, items: list[str]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMaxVisibleItems(16)
    box.addItems(items)
    return box


class ExportDialog(WorkDialog):
    def __init__(self, workspace: Workspace) -> None:
        project = workspace.project
        self._documents = project.views.documents(None)
        self._count: int | None = None
        self.format = _box("Format", list(_BY_TITLE))
        self.scheme = _box("Spans as", list(WRITE_SCHEMES.values()))
        self.layers = {layer: QCheckBox(menu_text(layer.name[:40])) for layer in workspace.layers}
        ticks = QGridLayout()
        for number, tick in enumerate(self.layers.values()):
            tick.setChecked(True)
            ticks.addWidget(tick, *divmod(number, _LAYERS_ACROSS))
        ticks.setColumnStretch(_LAYERS_ACROSS, 1)
        ticks.setHorizontalSpacing(MARGIN)
        self.columns = ColumnForm(workspace.layers)
        self.sentences = _box("Sentences", list(_SENTENCES))
        names = [document.name or "Untitled" for document in self._documents]
        self.document = _box("Documents", ["All documents", *names])
        self.suggestions = QCheckBox("Write suggestions where there is no gold")
        self.suggestions.setToolTip(tooltip(_SUGGESTIONS_HELP))
        self.origins = QCheckBox("Write who set each value, and how")
        self.file = QLineEdit()
        self.file.setAccessibleName("File")
        self.limits, self.outcome = Label(role="muted", wrap=True), Label(role="muted", wrap=True)
        self.warning = Label(role="warning", wrap=True)
        self.beginning = FileStart("How the file will begin")
        self.beginning.setFixedHeight(_BEGINNING_HEIGHT)

        self._form = form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.setSpacing(10)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("Format", self.format)
        form.addRow("Spans as", self.scheme)
        form.addRow("Layers", ticks)
        form.addRow("Columns", self.columns)
        form.addRow("", self.limits)
        form.addRow("", self.suggestions)
        form.addRow("", self.origins)
        form.addRow("From", self.document)
        form.addRow("Sentences", self.sentences)
        form.addRow("", self.outcome)
        form.addRow("Preview", self.beginning)
        form.addRow("File", row((self.file, 1), button("Choose…", self._choose_file)))
        form.addRow("", self.warning)
        super().__init__(workspace, "Export", panel(form))
        self.setMinimumWidth(620)
        form.setRowVisible(ticks, bool(self.layers))
        form.setRowVisible(self.suggestions, bool(self.layers))
        form.setRowVisible(self.document, len(self._documents) > 1)
        self._recall()

        self.format.currentIndexChanged.connect(self._follow_format)
        self.columns.changed.connect(self._try_out)
        self.file.textChanged.connect(self._describe)
        self.file.textEdited.connect(self._follow_name)
        for tick in (*self.layers.values(), self.suggestions, self.origins):
            tick.toggled.connect(self._try_out)
        for box in (self.scheme, self.sentences, self.document):
            box.currentIndexChanged.connect(self._try_out)
        self.finished.connect(lambda: workspace.jobs.cancel(_TRIAL))
        self.finished.connect(lambda: workspace.jobs.cancel(_PLAN))
        self._try_out()
        self.format.setFocus()

    def start(self) -> None:
        workspace, target, options = self.workspace, self._target, self._options
        project, layers, select = workspace.project, self._chosen_layers, self._selector()
        with_suggestions, with_origins = self.suggestions.isChecked(), self._with_origins

        def work(progress: Progress) -> Exported:
            return export_corpus(
                project,
                target,
                progress,
                options=options,
                layers=layers,
                ids=select(),
                with_suggestions=with_suggestions,
                with_origins=with_origins,
            )

        done = partial(self._exported, target)
        self.follow(workspace.start(Task(work, done, self.complain, title="Exporting")))

    @property
    def _variety(self) -> _Variety:
        return _BY_TITLE[self.format.currentText()]

    @property
    def _has_columns(self) -> bool:
        return bool(self.layers) and "columns" in FORMATS[self._variety.format].write_options

    @property
    def _offers_origins(self) -> bool:
        return holds_origins(self._variety.format) and has_origins(self.workspace.project)

    @property
    def _with_origins(self) -> bool:
        return self._offers_origins and self.origins.isChecked()

    @property
    def _options(self) -> WriteOptions:
        scheme = list(WRITE_SCHEMES)[self.scheme.currentIndex()]
        columns = self.columns.columns if self._has_columns else ()
        return WriteOptions(self._variety.format, scheme, self._variety.separator, columns=columns)

    @property
    def _target(self) -> Path:
        """A bare name goes beside the project, and gets the format's extension if it has none."""
        typed = os.path.expanduser(self.file.text().strip())  # noqa: PTH111 (never raises)
        path = self.workspace.project.path.parent / typed
        # Only its extension makes a workbook.
        bare = not path.suffix or (self._variety.extension == ".xlsx" and path.suffix != ".xlsx")
        return Path(f"{path}{self._variety.extension}") if bare else path

    @property
    def _chosen_layers(self) -> list[Layer]:
        """If the format holds only one, the layer on screen is preferred."""
        layers = [layer for layer, tick in self.layers.items() if tick.isChecked()]
        if not FORMATS[self._variety.format].several_layers:
            layers.sort(key=lambda layer: layer != self.workspace.layer)
        return layers

    def _selector(self) -> partial[Ids]:
        number = self.document.currentIndex()
        document_id = self._documents[number - 1].id if number else None
        selection = replace(_SENTENCES[self.sentences.currentText()], document_id=document_id)
        return partial(self.workspace.project.views.ids, self.workspace.layer, selection)

    def _recall(self) -> None:
        project, preferences = self.workspace.project, self.workspace.preferences
        # Features, lemmas and glosses each have their place in CoNLL-U.
        analysed = any(not layer.kind.values_are_tags for layer in self.layers)
        usual = "conllu" if analysed else usual_format(project)
        self.format.setCurrentText(FORMATS[usual].title)
        self.format.setCurrentText(preferences.get("export-format", ""))
        self.scheme.setCurrentText(preferences.get("export-scheme", ""))
        # A project is often named after the file that it was made from, and lies beside it.
        fresh = project.path.with_name(f"{project.path.stem}-export{self._variety.extension}")
        self.file.setText(preferences.get("export-file", str(fresh)))

    def _choose_file(self) -> None:
        dialog = file_dialog(self, "Export to", folder=str(self._target.parent))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # this dialog warns of it
        dialog.selectFile(self._target.name)
        dialog.fileSelected.connect(self.file.setText)
        dialog.fileSelected.connect(self._follow_name)
        dialog.open()

    @Slot()
    def _follow_format(self) -> None:
        path = Path(self.file.text().strip())
        if path.suffix:
            self.file.setText(str(path.with_suffix(self._variety.extension)))
        self._try_out()

    @Slot()
    def _follow_name(self) -> None:
        """An extension that belongs to another format chooses it."""
        path = Path(self.file.text().strip())
        suffix, named = path.suffix.lower(), format_for(path)
        titles = [title for title, kind in _BY_TITLE.items() if kind.extension == suffix]
        titles.sort(key=lambda title: _BY_TITLE[title].format != self._variety.format)
        if not titles and suffix not in FORMATS[self._variety.format].extensions:
            titles = [title for title, kind in _BY_TITLE.items() if kind.format == named]
        # Any format may be saved as .txt or .json.
        if titles and suffix not in (self._variety.extension, ".txt", ".json"):
            with QSignalBlocker(self.format):
                self.format.setCurrentText(titles[0])
            self._try_out()

    @Slot()
    def _try_out(self) -> None:
        project, layers, select = self.workspace.project, self._chosen_layers, self._selector()
        self.columns.list_layers(layers)
        self._form.setRowVisible(self.columns, self._has_columns)
        self._form.setRowVisible(self.origins, self._offers_origins)
        if self._has_columns:
            plan = Task(
                lambda _: export_columns(project, layers, select()),
                self.columns.show_planned,
                key=_PLAN,
            )
            self.workspace.start(plan)
        choices = self._options, layers, select, self.suggestions.isChecked(), self._with_origins
        work = partial(trial_export, project, *choices)
        self._count = None
        self.workspace.start(Task(work, self._show_trial, self.beginning.setPlainText, key=_TRIAL))
        self._describe()

    def _show_trial(self, trial: tuple[int, str]) -> None:
        self._count, text = trial
        self.beginning.setPlainText(first_lines(text.split("\n")))
        self._describe()

    @Slot()
    def _describe(self) -> None:
        format_, layers, layer = (
            FORMATS[self._variety.format],
            self._chosen_layers,
            self.workspace.layer,
        )
        spans = any(not each.kind.per_token for each in layers)
        self._form.setRowVisible(self.scheme, spans and "scheme" in format_.write_options)
        limits = ""
        if layers and not (format_.token_layers or format_.span_layers):
            limits = "This format holds no tags."
        elif len(layers) > 1 and not format_.several_layers:
            limits = "This format holds one layer. Leave only that one ticked."
        elif spans and not all(format_.holds(each.kind) for each in layers):
            limits = "This format holds spans. The other layers are left out."
        self.limits.setText(limits)
        self._form.setRowVisible(self.limits, bool(limits))

        by_gold = _SENTENCES[self.sentences.currentText()].show not in (Show.ALL, Show.FLAGGED)
        going_by = f", going by the layer {quoted(layer.name)}" if layer and by_gold else ""
        count = self._count
        self.outcome.setText("…" if count is None else counted(count, "sentence") + going_by)

        named = bool(self.file.text().strip())
        written = files_written(self._target, self._options) if named else []
        taken = [path.name for path in written if os.path.isfile(path)]  # noqa: PTH113 (never raises)
        self.warning.setText(f"This replaces {' and '.join(taken)}.")
        self._form.setRowVisible(self.warning, bool(taken))
        self.ok.setText("Replace" if taken else "Export")
        self.ok.setEnabled(named and count != 0 and self.job is None)

    def _exported(self, target: Path, exported: Exported) -> None:
        preferences = self.workspace.preferences
        preferences.set("export-format", self.format.currentText())
        preferences.set("export-scheme", self.scheme.currentText())
        preferences.set("export-file", str(target))
        summary = f"Exported {counted(exported.sentences, 'sentence')} to {target.name}."
        lead = "Not everything could go into the file. The project itself is unchanged."
        self.conclude(summary, lead, exported.notes)
