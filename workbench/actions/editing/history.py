"""Undo and redo."""

from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.corpus.progress import Progress
from workbench.store.history import Change
from workbench.store.project import Project


def undo(
    project: Project, models: LoadedModels = None, progress: Progress | None = None
) -> Change | None:
    """`None` if there is nothing to undo."""
    change = project.history.undo(progress)
    return change and redecode(project, models, change)


def redo(
    project: Project, models: LoadedModels = None, progress: Progress | None = None
) -> Change | None:
    change = project.history.redo(progress)
    return change and redecode(project, models, change)
