"""The commands that mend tokens and sentences."""

from collections.abc import Callable
from functools import partial

from workbench.actions.editing import repair
from workbench.actions.editing.documents import delete_sentences
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Annotated
from workbench.corpus.wording import quoted
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command
from workbench.gui.widgets.dialogs import ask_text
from workbench.gui.workspace import Workspace
from workbench.store.history import Change


class RepairCommands:
    def __init__(self, workspace: Workspace, canvas: Canvas) -> None:
        self._workspace = workspace
        self._project = workspace.project
        self._canvas = canvas
        self._words_of: dict[str, str] = {}
        """What each multiword token was last split into, to offer that again."""

    def commands(self) -> list[Command]:
        canvas = self._canvas
        command = partial(Command, group="Text", enabled=lambda: canvas.sentence is not None)

        def mergeable() -> bool:
            return bool(
                canvas.sentence and canvas.selection.start + 1 < len(canvas.sentence.tokens)
            )

        return [
            command("Edit the token…", self.edit_token, "F2", divided=True),
            command("Split the token…", self._split_token, "Ctrl+/"),
            command("Merge tokens", self._merge_tokens, "Ctrl+M", enabled=mergeable, repeats=False),
            command("Split into a multiword token…", self._make_multiword, "Ctrl+Shift+M"),
            command(
                "Rejoin the multiword token",
                self._undo_multiword,
                "Ctrl+Shift+J",
                enabled=lambda: self._multiword_start() is not None,
                occasional=True,
                repeats=False,
            ),
            command(
                "Start a new sentence here",
                self._split_sentence,
                "Ctrl+Return",
                enabled=lambda: canvas.token > 0,
                divided=True,
            ),
            command("Join with the next sentence", self._join, "Ctrl+J", repeats=False),
            command("Delete the sentence", self._delete, "Ctrl+Del", within=canvas, repeats=False),
        ]

    def edit_token(self) -> None:
        workspace, seen, index = self._workspace, self._seen(), self._canvas.token

        def change(text: str) -> None:
            workspace.announce(
                repair.edit_token(self._project, seen.id, index, text, workspace.models)
            )

        ask_text(self._canvas, "Edit the token", "Its text", seen.tokens[index], "Change", change)

    def _split_token(self) -> None:
        prompt = "Type a space wherever {} should be split"
        self._ask_parts(repair.split_as_typed, "Split the token", prompt, {}, select=False)

    def _make_multiword(self) -> None:
        prompt = "Type the words that {} stands for, with spaces. The text stays as it is written."
        title = "Split into a multiword token"
        self._ask_parts(repair.make_multiword, title, prompt, self._words_of, select=True)

    def _ask_parts(
        self,
        action: Callable[..., Change],
        title: str,
        prompt: str,
        earlier: dict[str, str],
        *,
        select: bool,
    ) -> None:
        workspace, seen, index = self._workspace, self._seen(), self._canvas.token

        def split(text: str) -> None:
            parts = [part for part in text.split(" ") if part]
            if len(parts) < 2:
                raise WorkbenchError("Type a space at the spot where the token should be split.")
            workspace.announce(action(self._project, seen.id, index, parts, workspace.models))
            earlier[word] = text

        word = seen.tokens[index]
        prompt, start = prompt.format(quoted(word)), earlier.get(word, word)
        ask_text(self._canvas, title, prompt, start, "Split", split, select=select)

    def _multiword_start(self) -> int | None:
        """Of the multiword token that the cursor is in."""
        canvas = self._canvas
        multiwords = canvas.rows.analysis(canvas.row).multiwords if canvas.sentence else ()
        return next((start for start, end, _ in multiwords if start <= canvas.token < end), None)

    def _undo_multiword(self) -> None:
        workspace, canvas, start = self._workspace, self._canvas, self._multiword_start()
        at = self._seen().id, canvas.token
        if workspace.edit(repair.undo_multiword, self._project, *at, workspace.models):
            canvas.go(canvas.row, start or 0)

    def _merge_tokens(self) -> None:
        """The selected tokens, or else the cursor's and the next."""
        workspace, canvas, tokens = self._workspace, self._canvas, self._canvas.selection
        ends = tokens.start, max(tokens.stop, tokens.start + 2)
        if workspace.edit(
            repair.merge_tokens, self._project, self._seen().id, *ends, workspace.models
        ):
            canvas.go(canvas.row, tokens.start)

    def _split_sentence(self) -> None:
        workspace, canvas = self._workspace, self._canvas
        at = self._seen().id, canvas.token
        if workspace.edit(repair.split_sentence, self._project, *at, workspace.models):
            canvas.go(canvas.row + 1)

    def _join(self) -> None:
        workspace = self._workspace
        workspace.edit(repair.join_with_next, self._project, self._seen().id, workspace.models)

    def _delete(self) -> None:
        workspace, seen = self._workspace, self._seen()
        if change := workspace.edit(delete_sentences, self._project, [seen.id]):
            self._canvas.go(self._canvas.row)
            workspace.undoing.offer(f"Deleted {quoted(' '.join(seen.tokens))}.", change)

    def _seen(self) -> Annotated:
        return self._canvas.rows.sentence(self._canvas.row)
