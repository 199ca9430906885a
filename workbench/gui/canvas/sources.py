"""What is known of the cell under the cursor, for the editors of every kind."""

from workbench.actions.editing.values import values_of_word
from workbench.actions.modelling.explain import by_label, ranked_tags
from workbench.corpus.sentences import NO_TAG
from workbench.gui.canvas.cursor import CursorView
from workbench.gui.canvas.layered_rows import LayeredRows
from workbench.gui.inspector.panel import Inspector
from workbench.gui.workspace import Workspace


class CursorSources:
    """The `ValueSources` of a canvas."""

    def __init__(
        self, workspace: Workspace, canvas: CursorView, rows: LayeredRows, inspector: Inspector
    ) -> None:
        self._workspace, self._canvas = workspace, canvas
        self._rows, self._inspector = rows, inspector

    def ranked(self) -> list[str]:
        """From the inspector's answer if it has one: with many tags, asking again is slow."""
        workspace, seen, token = self._workspace, self._canvas.sentence, self._canvas.token
        if seen is None or workspace.layer is None:
            return []
        level = self._canvas.level
        model, answer, likely = workspace.model, self._inspector.answer, {}
        if answer and answer.explanation and answer.question.model is model:
            asked = answer.question
            about = asked.sentence, asked.sentence.earlier, asked.index, asked.level
            if about == (seen, seen.earlier, token, level):
                model, likely = (
                    None,
                    by_label(workspace.layer.kind, answer.explanation.distribution),
                )
        rest = ranked_tags(workspace.project, workspace.layer, seen, token, model, level)
        return [name for name in dict.fromkeys([*likely, *rest]) if name != NO_TAG]

    def usual(self) -> list[str]:
        layer, canvas = self._workspace.layer, self._canvas
        tags = self._rows.parts_of_speech(canvas.row, layer)
        return self._rows.rules.on(layer).usual(next(iter(tags[canvas.token :]), None))

    def earlier(self) -> list[str]:
        workspace, seen = self._workspace, self._canvas.sentence
        if seen is None or workspace.layer is None:
            return []
        return values_of_word(workspace.project, workspace.layer, seen.tokens[self._canvas.token])
