"""Tags the project: each key is one saved edit."""

from collections.abc import Callable

from workbench.actions.editing import annotate
from workbench.corpus.records import Annotated
from workbench.gui.workspace import Workspace
from workbench.store.history import Change


class ProjectTagEditor:
    """The `TagEditor` of the Annotate page."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def set_tag(self, seen: Annotated, start: int, end: int, tag: str) -> bool:
        return self._edit(annotate.set_tag, seen, start, end, tag, self._workspace.model)

    def accept(self, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(annotate.accept, seen, start, end, self._workspace.model)

    def accept_sentence(self, seen: Annotated, cursor: int) -> bool:
        return self._edit(annotate.accept_sentence, seen, cursor)

    def clear(self, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(annotate.clear, seen, start, end, self._workspace.model)

    def _edit(self, action: Callable[..., Change], *details: object) -> bool:
        workspace = self._workspace
        return workspace.edit(action, workspace.project, workspace.layer, *details) is not None
