"""What the tabs of the Models page have in common."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from workbench.actions.modelling.model_facts import ModelFacts
from workbench.actions.modelling.models import ProjectModel, load_model
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.gui.models.async_panel import Unusable
from workbench.gui.models.pictures import KINDS, Picture, save_picture
from workbench.gui.theme import tag_colour
from workbench.gui.train_dialog.dialog import choose_settings
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.text import button
from workbench.gui.workspace import Workspace
from workbench.store.models import StoredModel
from workbench.tagging.settings import Settings


@dataclass(frozen=True, slots=True)
class ListedModel:
    stored: StoredModel
    facts: ModelFacts
    active: bool
    kind: LayerKind

    @property
    def identity(self) -> int:
        """The same for each of the models that Keep learning puts in one another's place."""
        return -1 if self.stored.automatic and not self.stored.chosen else self.stored.id


@dataclass(frozen=True, slots=True)
class ModelSelection:
    """The selected model, with its layer and that layer's other models."""

    layer: Layer
    entries: Sequence[ListedModel]
    entry: ListedModel
    edits: int
    """Goes up with every edit."""
    tagset_edits: int

    @property
    def identity(self) -> Hashable:
        return self.layer.id, self.entry.identity

    @property
    def name(self) -> str:
        return self.entry.stored.name


class ModelView(QWidget):
    title = ""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setAccessibleName(self.title)
        self.subject: ModelSelection

    @staticmethod
    def suits(kind: LayerKind) -> bool:
        """Whether a model of such a layer has anything to show here."""
        return True

    def show_subject(self, subject: ModelSelection) -> None:
        """Called while the view is shown, whenever anything may have changed."""
        self.subject = subject
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def picture(self) -> Picture | None:
        """The plot on show, if there is one."""
        return None

    def save_plot(self) -> None:
        if self.picture() is not None:
            suggested = self.workspace.project.path.with_name(f"{self.title}.png")
            choose_file(self, "Save the plot", KINDS, self._save, suggested)

    def save_button(self) -> QPushButton:
        return button("Save plot…", self.save_plot, icon_name="image-outline")

    def train_with(self, settings: Settings) -> None:
        """Open the Train dialog on these settings."""
        chosen = choose_settings(self.workspace, settings)
        if chosen is not None and not self.workspace.project.closed:
            self.workspace.train(chosen)

    def tag_colours(self) -> Callable[[str], str]:
        tags = {tag.name: tag for tag in self.workspace.tags}
        return lambda name: tag_colour(tags.get(name))

    def with_models(
        self, work: Callable[..., Any], *entries: ListedModel
    ) -> Callable[[Progress], Any]:
        """Long work that calls `work(*models, progress)`, by default with the selected model."""
        ids = [entry.stored.id for entry in entries or [self.subject.entry]]
        return partial(self._load, work, self.subject.layer, ids, self.workspace.suggesting.newest)

    def _load(
        self,
        work: Callable[..., Any],
        layer: Layer,
        ids: Sequence[int],
        at_hand: ProjectModel | None,
        progress: Progress,
    ) -> Any:
        project = self.workspace.project
        self.workspace.warm_up.wait(progress)
        progress.stage("Reading the model")
        try:
            models = [
                at_hand if at_hand and at_hand.id == id_ else load_model(project, layer, id_)
                for id_ in ids
            ]
        except WorkbenchError as error:
            kept = {stored.id for stored in project.models.on(layer)}
            return Unusable(str(error)) if kept.issuperset(ids) else None
        # A model that is gone has been replaced, and the page is about to hear of it.
        return work(*models, progress) if all(models) else None

    def _save(self, path: Path) -> None:
        try:
            if picture := self.picture():
                save_picture(picture, path)
                self.workspace.notices.say(f"Saved the plot as {path.name}.")
        except WorkbenchError as error:
            self.workspace.notices.complain(str(error))
