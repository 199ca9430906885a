"""Copies the selected sentences as aligned examples, for a paper or a handout."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.wording import counted
from workbench.formats.examples import as_gb4e, as_html, as_text
from workbench.gui.canvas.cursor import CursorView
from workbench.gui.canvas.layered_rows import LayeredRows
from workbench.gui.commands import Command
from workbench.gui.workspace import Workspace

_MOST_SENTENCES = 200


class Copying:
    """Copies what is shown: the shown layers, with suggestions where there is no gold."""

    def __init__(self, workspace: Workspace, canvas: CursorView, rows: LayeredRows) -> None:
        self._workspace, self._canvas, self._rows = workspace, canvas, rows

    def commands(self) -> list[Command]:
        canvas = self._canvas
        command = partial(
            Command, group="Edit", enabled=lambda: bool(canvas.sentence), within=canvas
        )
        return [
            command("Copy as a table", partial(self._copy, latex=False), "Ctrl+C", divided=True),
            command("Copy as LaTeX (gb4e)", partial(self._copy, latex=True), "Ctrl+Shift+C"),
        ]

    def _copy(self, *, latex: bool) -> None:
        workspace, rows = self._workspace, self._canvas.selected_rows
        if len(rows) > _MOST_SENTENCES:
            workspace.notices.complain(
                f"At most {_MOST_SENTENCES} sentences can be copied. Export them instead."
            )
            return
        layers = [LayerSpec(layer.name, layer.kind) for layer in workspace.shown]
        examples = list(map(self._example, rows))
        sentences, data = [sentence for sentence, _ in examples], QMimeData()
        data.setText((as_gb4e if latex else as_text)(sentences, layers))
        if not latex:
            data.setHtml(as_html(sentences, layers))
        QGuiApplication.clipboard().setMimeData(data)
        words = len(self._canvas.selection)
        what = counted(words, "word") if words > 1 else counted(len(rows), "sentence")
        suggested = sum(count for _, count in examples)
        caution = f", with {counted(suggested, 'suggestion')} not yet accepted" if suggested else ""
        workspace.notices.say(f"Copied {what} as {'LaTeX' if latex else 'a table'}{caution}.")

    def _example(self, row: int) -> tuple[Sentence, int]:
        """A sentence or its selected words, and how many of the values are suggestions."""
        sentence, tokens = self._rows.written(row), self._canvas.selection
        part = slice(tokens.start, tokens.stop) if len(tokens) > 1 else slice(None)
        if len(tokens) > 1:
            sentence = Sentence(sentence.tokens[part])
        seen = self._rows.seen(row)
        tags = {
            layer.name: layer.kind.well_formed(each.shown[part]) for layer, each in seen.items()
        }
        suggested = sum(
            value is not None for each in seen.values() for value in each.suggested[part]
        )
        return replace(sentence, tags=tags), suggested
