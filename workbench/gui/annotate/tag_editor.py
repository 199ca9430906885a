"""Tags the project: each key is one saved edit."""

from collections.abc import Callable, Mapping, Sequence

from workbench.actions.editing import annotate
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import Span
from workbench.gui.workspace import Workspace
from workbench.store.history import Change


class ProjectTagEditor:
    """The `TagEditor` of the Annotate page."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def set_tag(self, layer: Layer, seen: Annotated, start: int, end: int, tag: str) -> bool:
        return self._edit(annotate.set_tag, layer, seen, start, end, tag)

    def set_values(self, layer: Layer, seen: Annotated, start: int, values: Sequence[str]) -> bool:
        return self._edit(annotate.set_values, layer, seen, start, values)

    def change_span(
        self, layer: Layer, seen: Annotated, old: Span | None, new: Span | None
    ) -> bool:
        return self._edit(annotate.change_span, layer, seen, old, new)

    def accept(self, seen: Mapping[Layer, Annotated], start: int, end: int) -> bool:
        return self._edit(annotate.accept_on_layers, seen, start, end)

    def accept_sentence(self, seen: Mapping[Layer, Annotated], cursor: int) -> bool:
        return self._edit(annotate.accept_sentence_on_layers, seen, cursor)

    def clear(self, layer: Layer, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(annotate.clear, layer, seen, start, end)

    def _edit(self, action: Callable[..., Change], *details: object) -> bool:
        workspace = self._workspace
        return workspace.edit(action, workspace.project, *details, workspace.models) is not None
