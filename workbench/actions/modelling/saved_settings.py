"""The training settings that the user last chose for each layer."""

from contextlib import suppress
from dataclasses import replace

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


def keep_encoder(project: Project, layer: Layer, encoder: str | None) -> None:
    """Make it the layer's choice, for the window and the command line alike."""
    saved = saved_settings(project, layer)
    if saved.encoder != encoder:
        save_settings(project, layer, _with_encoder(saved, encoder) or Settings(encoder=encoder))


def with_layers_encoder(project: Project, layer: Layer, settings: Settings) -> Settings:
    """With the encoder that was chosen for the layer earlier, if these settings can take one."""
    return _with_encoder(settings, saved_settings(project, layer).encoder) or settings


def _with_encoder(settings: Settings, encoder: str | None) -> Settings | None:
    with suppress(WorkbenchError):
        return replace(settings, encoder=encoder)
    return None
