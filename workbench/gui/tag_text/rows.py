"""A draft as the canvas and the Undo command see it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from workbench.actions.editing.draft import Draft
from workbench.actions.editing.tagsets import add_tag, tag_for
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated, Layer, Tag
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import Span
from workbench.gui.canvas.layered_rows import NO_LAYER, LayeredRows, OnLayers
from workbench.gui.workspace import Workspace


class DraftRows(LayeredRows):
    """The canvas's rows and its `TagEditor`. `show` puts the cursor on a row and token."""

    def __init__(
        self, workspace: Workspace, draft: Draft, show: Callable[[int, int], object]
    ) -> None:
        super().__init__(workspace)
        self._draft, self._show = draft, show
        self._decoded: dict[int, OnLayers] = {}

    def __len__(self) -> int:
        return len(self._draft.text)

    def on_layers(self, row: int) -> OnLayers:
        """Decoded when it is first drawn, so a long text costs no more than a short one."""
        if row not in self._decoded:
            found = self._draft.on_layers(row, self._workspace.models)
            # A job may have added or removed a layer that the workspace hasn't heard of yet.
            shown = [layer.id for layer in self._workspace.shown] or [NO_LAYER]
            self._decoded[row] = dict.fromkeys(shown, self._draft.annotated(None, row)) | found
        return self._decoded[row]

    def written(self, row: int) -> Sentence:
        return self._draft.text[row]

    def on_hidden_layer(self, row: int, layer: Layer) -> Annotated:
        return self._draft.annotated(layer, row)

    def row_of(self, sentence_id: int | None) -> int | None:
        return -1 - sentence_id if sentence_id and -len(self) <= sentence_id < 0 else None

    def number(self, row: int) -> int:
        return row + 1

    def heading(self, row: int) -> str:
        return ""

    def forget(self) -> None:
        """The text, the shown layers, a tagset or a model has changed."""
        self._decoded.clear()

    def set_tag(self, layer: Layer, seen: Annotated, start: int, end: int, tag: str) -> bool:
        return self._edit(
            lambda: self._draft.set_tag(layer, seen, start, end, self._in_tagset(layer, tag)), seen
        )

    def set_values(self, layer: Layer, seen: Annotated, start: int, values: Sequence[str]) -> bool:
        def edit() -> None:
            checked = [self._in_tagset(layer, value) for value in values]
            self._draft.set_values(layer, seen, start, checked)

        return self._edit(edit, seen)

    def change_span(
        self, layer: Layer, seen: Annotated, old: Span | None, new: Span | None
    ) -> bool:
        def edit() -> None:
            checked = new and replace(new, tag=self._in_tagset(layer, new.tag))
            self._draft.change_span(layer, seen, old, checked)

        return self._edit(edit, seen)

    def accept(self, seen: Mapping[Layer, Annotated], start: int, end: int) -> bool:
        return self._edit(lambda: self._draft.accept(seen, start, end), *seen.values())

    def accept_sentence(self, seen: Mapping[Layer, Annotated], cursor: int) -> bool:
        return self._edit(lambda: self._draft.accept_sentence(seen, cursor), *seen.values())

    def clear(self, layer: Layer, seen: Annotated, start: int, end: int) -> bool:
        return self._edit(lambda: self._draft.clear(layer, seen, start, end), seen)

    def next_step(self, back: bool) -> str:
        return self._draft.next_step(back)

    def turn(self, back: bool) -> None:
        step = self._draft.turn(back)
        self._decoded.pop(step.row, None)
        self._workspace.choose_layer(next(iter(step.codes)))
        self._show(step.row, step.token)
        self._workspace.status_changed.emit()

    def _in_tagset(self, layer: Layer, typed: str) -> str:
        """The label or value that was meant. What is new in it joins the project's tagset."""
        workspace, kind = self._workspace, layer.kind
        tag = tag_for(workspace.project, layer, typed)
        values = () if tag == kind.outside else kind.values_of(tag)
        for name in workspace.project.tagsets.codes(layer).missing(values):
            workspace.announce(add_tag(workspace.project, layer, Tag(name)))
        return tag

    def _edit(self, action: Callable[[], None], *seen: Annotated) -> bool:
        try:
            action()
        except WorkbenchError as error:
            self._workspace.notices.complain(str(error))
            return False
        self._decoded.pop(-1 - seen[0].id, None)
        self._workspace.status_changed.emit()
        return True
