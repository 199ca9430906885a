"""Choosing a feature set, and changing its templates."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QMenu, QWidget

from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.gui.commands import Command, Keys
from workbench.gui.theme import MARGIN, icon
from workbench.gui.train_dialog.drafts import TemplateDraft
from workbench.gui.train_dialog.option_form import AUTOMATIC
from workbench.gui.train_dialog.template_form import TemplateForm
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.text import Label, button, menu_text, set_role, tooltip
from workbench.gui.workspace import Workspace
from workbench.tagging.features.templates import (
    KINDS,
    MAX_TEMPLATES,
    FeatureSet,
    load_feature_set,
    presets,
)

_TOML = "Feature sets (*.toml);;All files (*)"
_CUSTOM = "custom"


class FeatureEditor(QWidget):
    """The Features tab. Editing a preset makes a set of the user's own, offered beside them."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._folder = workspace.project.path.parent
        self._drafts: list[TemplateDraft] = []
        self._own: tuple[str, list[TemplateDraft]] = (_CUSTOM, [])
        self.choice = QComboBox()
        self.choice.setAccessibleName("Feature set")
        self.choice.setFixedWidth(220)
        self.choice.addItem(AUTOMATIC)
        for name in presets():
            self.choice.addItem(name[:1].upper() + name[1:], name)
        self._own_index = self.choice.count()
        self.load = button("Load…", self._choose_file, icon_name="folder-open-outline")
        self.save = button("Save…", self._name_file, icon_name="content-save-outline")
        self.templates = QListWidget()
        self.templates.setAccessibleName("Templates")
        self.templates.setIconSize(QSize(16, 16))
        self.templates.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add = button("Add", lambda: None, icon_name="plus")
        self.add.setMenu(self._kinds_menu())
        self.remove = button("Remove", self._remove, icon_name="minus")
        self.form = TemplateForm(workspace)
        self.message = Label(role="muted", wrap=True)
        self.message.hide()
        listing = column((self.templates, 1), row(self.add, self.remove, None))
        self.setLayout(
            column(
                MARGIN - 4,
                row(Label("Feature set"), self.choice, None, self.load, self.save),
                self.message,
                (row((listing, 3), (self.form, 5), gap=MARGIN + 4), 1),
            )
        )
        Keys(self, [Command("Remove", self._remove, "Del", within=self.templates)])
        self.choice.activated.connect(self._choose)
        self.templates.currentRowChanged.connect(self._show_current)
        self.templates.itemChanged.connect(self._switch)
        self.form.edited.connect(self._take)

    def fill(self, features: FeatureSet | None) -> None:
        if features is None:
            self._choose(0)
        elif presets().get(features.name) == features:
            self._choose(self.choice.findData(features.name))
        else:
            self._keep(
                features.name, [TemplateDraft.of(template) for template in features.templates]
            )
            self._choose(self._own_index)

    def features(self) -> FeatureSet | None:
        """`None` leaves the choice to training. Raises if a template can't be used."""
        return self._built() if self.choice.currentIndex() else None

    def _built(self) -> FeatureSet:
        if self.choice.currentIndex() != self._own_index:
            return presets()[self.choice.currentData() or "default"]
        templates = []
        for draft in self._drafts:
            try:
                templates.append(draft.template())
            except WorkbenchError as error:
                raise WorkbenchError(f"{draft.title}: {error}") from None
        return FeatureSet(self._own[0], tuple(templates))

    def _kinds_menu(self) -> QMenu:
        menu = QMenu(self, toolTipsVisible=True)
        typed = [name for name, kind in KINDS.items() if "name" in kind.fields]
        for names in (typed, [name for name in KINDS if name not in typed]):
            menu.addSeparator()
            for name in names:
                action = menu.addAction(menu_text(KINDS[name].title))
                action.setToolTip(tooltip(KINDS[name].help))
                action.triggered.connect(partial(self._add, name))
        return menu

    def _choose(self, index: int) -> None:
        self.choice.setCurrentIndex(index)
        own = index == self._own_index
        self._drafts = (
            self._own[1] if own else [TemplateDraft.of(t) for t in self._built().templates]
        )
        self._list(0)
        self._tell("", "")
        self.changed.emit()

    def _keep(self, name: str, drafts: list[TemplateDraft]) -> None:
        self._own = (name, drafts)
        if self.choice.count() == self._own_index:
            self.choice.addItem("")
        self.choice.setItemText(self._own_index, "Custom" if name == _CUSTOM else name)
        self.choice.setCurrentIndex(self._own_index)

    def _edited(self) -> None:
        own = self.choice.currentIndex() == self._own_index
        self._keep(self._own[0] if own else _CUSTOM, self._drafts)
        self._tell("", "")
        self.changed.emit()

    def _list(self, current: int) -> None:
        self.templates.blockSignals(True)
        self.templates.clear()
        for draft in self._drafts:
            item = QListWidgetItem(self.templates)
            item.setCheckState(Qt.CheckState.Checked if draft.enabled else Qt.CheckState.Unchecked)
            self._describe(item, draft)
        self.templates.setCurrentRow(min(current, len(self._drafts) - 1))
        self.templates.blockSignals(False)
        self.add.setEnabled(len(self._drafts) < MAX_TEMPLATES)
        self.remove.setEnabled(len(self._drafts) > 1)
        self._show_current()

    def _describe(self, item: QListWidgetItem, draft: TemplateDraft) -> None:
        blocked = self.templates.blockSignals(True)
        item.setText(" · ".join(filter(None, (draft.title, draft.summary))))
        try:
            draft.template()
            item.setData(Qt.ItemDataRole.DecorationRole, None)
        except WorkbenchError:
            item.setIcon(icon("alert-circle-outline", "bad"))
        self.templates.blockSignals(blocked)

    def _show_current(self) -> None:
        self.form.show_draft(self._drafts[self.templates.currentRow()])

    def _take(self, draft: TemplateDraft) -> None:
        self._drafts[self.templates.currentRow()] = draft
        self._describe(self.templates.currentItem(), draft)
        self._edited()

    def _switch(self, item: QListWidgetItem) -> None:
        index, on = self.templates.row(item), item.checkState() == Qt.CheckState.Checked
        self.templates.setCurrentRow(index)
        self._take(replace(self._drafts[index], enabled=on))
        self._show_current()

    def _add(self, kind: str, _checked: bool = False) -> None:
        self._drafts.append(TemplateDraft(kind))
        self._list(len(self._drafts))
        self._edited()
        self.form.focus_first()

    def _remove(self) -> None:
        if len(self._drafts) > 1:
            index = self.templates.currentRow()
            del self._drafts[index]
            self._list(index)
            self._edited()

    def _tell(self, role: str, text: str) -> None:
        set_role(self.message, role)
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _choose_file(self) -> None:
        choose_file(self, "Load a feature set", _TOML, self._load)

    def _load(self, path: Path) -> None:
        try:
            self.fill(load_feature_set(path))
        except WorkbenchError as error:
            self._tell("error", str(error))

    def _name_file(self) -> None:
        try:
            save = partial(self._save, self._built())
        except WorkbenchError as error:
            self._tell("error", str(error))
        else:
            choose_file(self, "Save the feature set", _TOML, save, self._folder / "features.toml")

    def _save(self, features: FeatureSet, path: Path) -> None:
        own = self.choice.currentIndex() == self._own_index
        try:
            refuse_projects([path])
            with replacing(path) as stream:
                named = replace(features, name=path.stem) if own else features
                stream.write(named.to_toml().encode())
        except WorkbenchError as error:
            self._tell("error", str(error))
            return
        if own:
            self._keep(path.stem, self._drafts)
            self.changed.emit()
        self._tell("good", f"Saved as {path.name}.")
