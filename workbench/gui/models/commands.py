"""Choosing, renaming, exporting and deleting the selected model."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from workbench.actions.modelling.models import (
    MODEL_EXTENSION,
    choose_model,
    delete_model,
    load_model,
    rename_model,
)
from workbench.actions.modelling.pipelines import export_model
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.commands import Command
from workbench.gui.jobs import Task
from workbench.gui.models.model_list import ModelList
from workbench.gui.models.view import ListedModel
from workbench.gui.widgets.dialogs import ask_text, confirm
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.workspace import Workspace


class ModelCommands:
    def __init__(self, workspace: Workspace, models: ModelList) -> None:
        self._workspace, self._models = workspace, models

        def command(
            title: str, run: Callable[[Layer, ListedModel], None], keys: str, icon: str
        ) -> Command:
            return Command(title, partial(self._run, run), keys, "Model", self._any, models, icon)

        choose = command("Make the model active", self._choose, "Return", "pin-outline")
        self.choose = replace(choose, enabled=self._may_choose, divided=True)
        self.use_newest = Command(
            "Use the newest model",
            partial(self._run, lambda layer, _: self._activate(layer, None)),
            group="Model",
            enabled=lambda: any(entry.stored.chosen for entry in models.entries),
        )
        self.rename = command("Rename the model…", self._rename, "F2", "pencil-outline")
        self.export = command("Export the model…", self._export, "", "export-variant")
        self.delete = command("Delete the model…", self._delete, "Del", "trash-can-outline")
        self.commands = [self.choose, self.use_newest, self.rename, self.export, self.delete]

    def _any(self) -> bool:
        return self._models.entry is not None

    def _may_choose(self) -> bool:
        return self._models.entry is not None and not self._models.entry.stored.chosen

    def _run(self, action: Callable[[Layer, ListedModel], None]) -> None:
        layer, entry = self._workspace.layer, self._models.entry
        try:
            if layer and entry:
                action(layer, entry)
        except WorkbenchError as error:
            self._workspace.notices.complain(str(error))

    def _current_id(self, layer: Layer, entry: ListedModel) -> int:
        """The model's id, or that of the one that Keep learning has since put in its place."""
        stored = self._workspace.project.models.on(layer)
        same = [each.id for each in stored if each.id == entry.stored.id]
        successors = [each.id for each in stored if entry.stored.automatic and each.automatic]
        if not same and not successors:
            raise WorkbenchError(f"The model {quoted(entry.stored.name)} is no longer there.")
        return (same or successors)[0]

    def _choose(self, layer: Layer, entry: ListedModel) -> None:
        self._activate(layer, self._current_id(layer, entry))

    def _activate(self, layer: Layer, id_: int | None) -> None:
        choose_model(self._workspace.project, layer, id_)
        self._workspace.reload_models()

    def _rename(self, layer: Layer, entry: ListedModel) -> None:
        def rename(name: str) -> None:
            rename_model(self._workspace.project, self._current_id(layer, entry), name)
            self._workspace.reload_models()

        kept = " Once it has one, Keep learning won't replace it." if entry.stored.automatic else ""
        prompt = f"Give the model a name.{kept}"
        ask_text(self._models, "Rename the model", prompt, entry.stored.name, "Rename", rename)

    def _export(self, layer: Layer, entry: ListedModel) -> None:
        workspace = self._workspace

        def write(path: Path, progress: Progress) -> str:
            workspace.warm_up.wait(progress)
            model = None
            while model is None:
                progress.stage("Reading the model")
                model = load_model(workspace.project, layer, self._current_id(layer, entry))
            progress.stage("Writing the model")
            export_model(self._workspace.project, model, path)
            return f"Exported {quoted(model.stored.name)} to {path.name}."

        def start(path: Path) -> None:
            workspace.start(
                Task(partial(write, path), workspace.notices.say, title="Exporting the model")
            )

        stem = re.sub(r'[<>:"/\\|?*]+', " ", entry.stored.name)[:60].strip(" .") or "model"
        suggested = workspace.project.path.with_name(stem + MODEL_EXTENSION)
        choose_file(
            self._models, "Export the model", f"Models (*{MODEL_EXTENSION})", start, suggested
        )

    def _delete(self, layer: Layer, entry: ListedModel) -> None:
        def delete() -> None:
            delete_model(self._workspace.project, self._current_id(layer, entry))
            self._workspace.reload_models()

        consequence = "This can't be undone. Your gold tags stay as they are."
        if entry.active and len(self._models.entries) > 1:
            consequence += " The newest of the other models becomes the active one."
        elif entry.active:
            consequence += " Its suggestions go with it."
        confirm(self._models, f"Delete {quoted(entry.stored.name)}?", consequence, "Delete", delete)
