"""A draft as the canvas and the Undo command see it."""

from collections.abc import Callable

from workbench.actions.editing.draft import Draft
from workbench.actions.editing.tagsets import add_tag, tag_for
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated, Tag
from workbench.gui.kinds import view_of
from workbench.gui.workspace import Workspace


class DraftRows:
    """The canvas's `SentenceRows` and `TagEditor`. `show` puts the cursor on a row and token."""

    def __init__(
        self, workspace: Workspace, draft: Draft, show: Callable[[int, int], object]
    ) -> None:
        self._workspace, self._draft, self._show = workspace, draft, show
        self._decoded: dict[int, Annotated] = {}

    def __len__(self) -> int:
        return len(self._draft.text)

    def sentence(self, row: int) -> Annotated:
        """Decoded when it is first drawn, so a long text costs no more than a short one."""
        if row not in self._decoded:
            workspace = self._workspace
            self._decoded[row] = self._draft.annotated(workspace.layer, row, workspace.model)
        return self._decoded[row]

    def number(self, row: int) -> int:
        return row + 1

    def heading(self, row: int) -> str:
        return ""

    def forget(self) -> None:
        """The text, the layer, its tagset or its model has changed."""
        self._decoded.clear()

    def set_tag(self, seen: Annotated, start: int, end: int, tag: str) -> bool:
        workspace, layer = self._workspace, self._workspace.layer
        assert layer is not None
        try:
            tag = tag_for(workspace.project, layer, tag)
        except WorkbenchError as error:
            workspace.notices.complain(str(error))
            return False
        known = any(each.name == tag for each in view_of(layer).choices(workspace.tags))
        if not known and not workspace.edit(add_tag, workspace.project, layer, Tag(tag)):
            return False
        return self._edit(self._draft.set_tag, seen, start, end, tag)

    def accept(self, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(self._draft.accept, seen, start, end)

    def accept_sentence(self, seen: Annotated, cursor: int) -> bool:
        return self._edit(self._draft.accept_sentence, seen, cursor)

    def clear(self, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(self._draft.clear, seen, start, end)

    def next_step(self, back: bool) -> str:
        return self._draft.next_step(back)

    def turn(self, back: bool) -> None:
        step = self._draft.turn(back)
        self._decoded.pop(step.row, None)
        self._workspace.choose_layer(step.layer_id)
        self._show(step.row, step.token)
        self._workspace.status_changed.emit()

    def _edit(self, action: Callable[..., None], seen: Annotated, *details: object) -> bool:
        action(self._workspace.layer, seen, *details)
        self._decoded.pop(-1 - seen.id, None)
        self._workspace.status_changed.emit()
        return True
