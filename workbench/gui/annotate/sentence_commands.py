"""The commands that flag sentences, note on them, put them in a set, and look after documents."""

from collections.abc import Callable, Sequence
from functools import partial

from workbench.actions.editing import documents
from workbench.corpus.records import Annotated, Split
from workbench.corpus.wording import counted, quoted
from workbench.gui.annotate.rows import CorpusRows
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command
from workbench.gui.widgets.dialogs import ask_text
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.workspace import Workspace

_SETS = {
    Split.TRAIN: ("Train set", "always learned from"),
    Split.DEV: ("Dev set", "never learned from; models are scored on it"),
    Split.TEST: ("Test set", "never learned from; kept for a final score"),
    None: ("Neither train, dev nor test", "learned from, but for a small held-out share"),
}


class SentenceCommands:
    def __init__(self, workspace: Workspace, canvas: Canvas, rows: CorpusRows) -> None:
        self._workspace = workspace
        self._project = workspace.project
        self._canvas = canvas
        self._rows = rows

    def commands(self) -> list[Command]:
        """Those for the sentence come first."""
        canvas = self._canvas
        command = partial(Command, group="Text", enabled=lambda: canvas.sentence is not None)

        def flagged() -> bool:
            return bool(canvas.sentence and canvas.sentence.flagged)

        def put(what: str, ids: Callable[[], Sequence[int]], keys: str = "") -> Command:
            return command(
                f"Put {what} in a set…",
                lambda: self._choose_set(ids()),
                keys,
                submenu="Train, dev and test sets",
            )

        return [
            command(
                "Flag the sentence",
                self._flag,
                "Ctrl+B",
                checked=flagged,
                divided=True,
                repeats=False,
            ),
            command("Note on the sentence…", self._note, "Ctrl+Shift+N"),
            put("the sentence", lambda: [self._seen().id], "Ctrl+Shift+S"),
            put(
                "the document",
                lambda: documents.sentences_of(self._project, self._seen().document_id),
            ),
            put("all listed sentences", lambda: self._rows.ids.tolist()),
            command("Rename the document…", self._rename, submenu="Document"),
            command("Delete the document", self._delete, submenu="Document"),
        ]

    def _seen(self) -> Annotated:
        return self._rows.sentence(self._canvas.row)

    def _flag(self) -> None:
        seen = self._seen()
        self._workspace.edit(documents.set_flag, self._project, seen.id, not seen.flagged)

    def _note(self) -> None:
        seen = self._seen()

        def keep(note: str) -> None:
            self._workspace.announce(documents.set_note(self._project, seen.id, note))

        prompt = "A note on this sentence. Leave it empty to remove it."
        ask_text(self._canvas, "Note", prompt, " ".join(seen.note.splitlines()), "Keep", keep)

    def _choose_set(self, ids: Sequence[int]) -> None:
        def put(split: Split | None) -> None:
            work = partial(documents.set_split, self._project, ids, split)
            self._workspace.long_edit("Moving sentences", work)

        choices = [
            Choice(name, partial(put, split), about) for split, (name, about) in _SETS.items()
        ]
        Picker(
            self._canvas, f"The set for {counted(len(ids), 'sentence')}", partial(matching, choices)
        )

    def _rename(self) -> None:
        id_ = self._seen().document_id

        def rename(name: str) -> None:
            self._workspace.announce(documents.rename_document(self._project, id_, name))

        name = self._rows.document_name(id_)
        ask_text(self._canvas, "Rename the document", "Name", name, "Rename", rename)

    def _delete(self) -> None:
        workspace, id_ = self._workspace, self._seen().document_id
        size = counted(len(documents.sentences_of(self._project, id_)), "sentence")
        words = f"Deleted the document {quoted(self._rows.document_name(id_))}, with its {size}."
        work = partial(documents.delete_document, self._project, id_)
        workspace.long_edit("Deleting the document", work, partial(workspace.undoing.offer, words))
