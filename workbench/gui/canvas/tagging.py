"""The keys that tag, for any canvas: Annotate saves what they make, and Tag text keeps it."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent

from workbench.corpus.records import Annotated
from workbench.corpus.wording import quoted
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command
from workbench.gui.keyboard import digit, hotkey_tag, typed_text
from workbench.gui.kinds import KindView, view_of
from workbench.gui.widgets.picker import pick_tag
from workbench.gui.workspace import Workspace


class TagEditor(Protocol):
    """Where the canvas sends tagging edits.

    Each method keeps gold, renews the sentence's suggestions, and returns False if it was refused.
    """

    def set_tag(self, seen: Annotated, start: int, end: int, tag: str) -> bool: ...

    def accept(self, seen: Annotated, start: int, end: int) -> bool: ...

    def accept_sentence(self, seen: Annotated, cursor: int) -> bool: ...

    def clear(self, seen: Annotated, start: int, end: int) -> bool: ...


class Tagging(QObject):
    """Turns keys and clicks on a canvas into edits, and moves the cursor on."""

    corrected = Signal(object, int)
    """A sentence as it now is, and a token that the user gave another tag than it showed."""
    ran_out = Signal()
    """There is no next sentence to go to."""

    def __init__(
        self,
        canvas: Canvas,
        workspace: Workspace,
        editor: TagEditor,
        ranked: Callable[[], list[str]],
    ) -> None:
        """`ranked` gives the tags for the cursor's token, likeliest first."""
        super().__init__(canvas)
        self._canvas = canvas
        self._workspace = workspace
        self._editor = editor
        self._ranked = ranked
        canvas.typed.connect(self._press)
        canvas.tag_wanted.connect(partial(self.choose, by_mouse=True))

    def commands(self) -> list[Command]:
        command = partial(Command, group="Tag", enabled=self.ready, within=self._canvas)
        return [
            command("Accept the suggestion", self.accept, "Space"),
            command("Accept the sentence", self.accept_sentence, "Return", repeats=False),
            command("Choose a tag…", self.choose, "/"),
            command("Clear the tag or span", self.clear, "Del Backspace"),
            command("Take the nth most likely tag", None, "1–9"),
            command("Find a tag by typing", None, "letters"),
            command("Set a tag that has a hotkey", None, "its hotkey"),
            command("Select tokens", None, "Shift+arrows"),
        ]

    def ready(self) -> bool:
        return self._canvas.sentence is not None

    @Slot(str)
    def set_tag(self, name: str, *, advance: bool = True) -> None:
        """On a span layer, a lone cursor in a span stands for the whole span."""
        if (seen := self._seen()) is None:
            return
        tokens = self._canvas.selection if self._canvas.selecting else self._whole(seen)
        if not self._editor.set_tag(seen, tokens.start, tokens.stop, name):
            return
        now = self._show(seen)
        if advance:
            self._advance(tokens)
        if len(tokens) == 1 and seen.shown[tokens.start] not in (None, now.gold[tokens.start]):
            self.corrected.emit(now, tokens.start)

    def accept(self) -> None:
        if seen := self._seen():
            tokens = self._whole(seen)
            if self._editor.accept(seen, tokens.start, tokens.stop):
                self._show(seen)
                self._advance(tokens)

    def accept_sentence(self) -> None:
        if (seen := self._seen()) and self._editor.accept_sentence(seen, self._canvas.token):
            self._next_sentence()

    def clear(self) -> None:
        canvas, tokens = self._canvas, self._canvas.selection
        if (seen := self._seen()) and self._editor.clear(seen, tokens.start, tokens.stop):
            self._show(seen)
            canvas.go(canvas.row, canvas.token)

    def choose(self, typed: str = "", *, by_mouse: bool = False) -> None:
        """Open the type-ahead, with the most likely tags first.

        After a drag or a click, the keys that tag at once still do.
        """
        workspace, canvas = self._workspace, self._canvas
        if canvas.sentence is None or not workspace.require_layer():
            return
        tags = {tag.name: tag for tag in self._view.choices(workspace.tags)}
        outside = self._view.kind.outside
        likely = [name for name in self._ranked() if name in tags and name != outside]
        ordered = [tags[name] for name in dict.fromkeys([*likely, *tags])]

        def take(name: str) -> None:
            if name in tags:
                self.set_tag(name)
            else:
                self._set_new_tag(name)

        picker = pick_tag(
            canvas.viewport(),
            ordered,
            take,
            anchor=canvas.cursor_area(),
            typed=typed,
            allow_new=True,
        )
        if by_mouse:
            picker.first_key = self._press_in_picker
        canvas.moved.connect(picker.dismiss)

    def _set_new_tag(self, name: str) -> None:
        """The user is told, as it may be a slip of the fingers. It counts as no correction."""
        workspace, before = self._workspace, len(self._workspace.tags)
        with QSignalBlocker(self):
            self.set_tag(name)
        if len(workspace.tags) > before:
            workspace.notices.say(
                f"{quoted(name)} is a new tag, and has been added to the tagset.",
                ("Open the tagset", partial(workspace.navigation.show_page, "Tagset")),
            )

    @Slot(object)
    def _press(self, event: QKeyEvent) -> None:
        text = typed_text(event)
        if not text:
            event.ignore()
        elif self._workspace.require_layer() and not self._tag_at_once(event):
            self.choose(text)

    def _press_in_picker(self, event: QKeyEvent) -> bool:
        if event.key() != Qt.Key.Key_Delete:
            return self._tag_at_once(event)
        self.clear()
        return True

    def _tag_at_once(self, event: QKeyEvent) -> bool:
        """Obey a hotkey or a digit. False if it is neither."""
        if name := hotkey_tag(event, self._workspace.tags):
            self.set_tag(name)
        elif number := digit(typed_text(event)):
            for name in self._ranked()[number - 1 : number]:
                self.set_tag(name)
        else:
            return False
        return True

    def _seen(self) -> Annotated | None:
        """The cursor's sentence, if there is one and a layer to tag it on."""
        sentence = self._canvas.sentence
        return sentence if sentence and self._workspace.require_layer() else None

    @property
    def _view(self) -> KindView:
        return view_of(self._workspace.layer)

    def _whole(self, seen: Annotated) -> range:
        return self._view.whole_units(seen, self._canvas.selection)

    def _show(self, seen: Annotated) -> Annotated:
        """Mark the suggestions that an edit has changed, and return the sentence as it is now."""
        canvas = self._canvas
        now = canvas.sentence or seen
        pairs = enumerate(zip(seen.suggested, now.suggested, strict=False))
        canvas.mark(seen.id, [index for index, (old, new) in pairs if old and new and old != new])
        canvas.moved.emit()
        return now

    def _advance(self, tokens: range) -> None:
        canvas, sentence = self._canvas, self._canvas.sentence
        if sentence and tokens.stop < len(sentence.tokens):
            canvas.go(canvas.row, tokens.stop)
        elif sentence and self._view.waits_for_enter(sentence):
            canvas.go(canvas.row, tokens[-1])
        else:
            self._next_sentence()

    def _next_sentence(self) -> None:
        canvas = self._canvas
        if canvas.row + 1 < len(canvas.rows):
            canvas.go(canvas.row + 1, first_open(canvas.rows.sentence(canvas.row + 1)))
        else:
            canvas.go(canvas.row, canvas.token)
            self.ran_out.emit()


def first_open(sentence: Annotated) -> int:
    """The first token that isn't gold, or else the very first."""
    return 0 if sentence.done else sentence.gold.index(None)
