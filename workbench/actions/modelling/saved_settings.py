"""The training settings that the user last chose for each layer."""

from contextlib import suppress

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer
from workbench.store.project import Project
from workbench.tagging.settings import Settings


def saved_settings(project: Project, layer: Layer) -> Settings:
    """The defaults, if none were saved or they can't be read."""
    saved = project.recall(f"settings {layer.id}")
    with suppress(WorkbenchError):
        return Settings.from_json(saved) if isinstance(saved, str) else Settings()
    return Settings()


def save_settings(project: Project, layer: Layer, settings: Settings) -> None:
    with suppress(WorkbenchError):  # then the model can't be saved either, and says so
        project.remember(f"settings {layer.id}", settings.to_json())
