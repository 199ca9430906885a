"""The keys that tag, for any canvas: Annotate saves what they make, and Tag text keeps it."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent

from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import Span, is_flat
from workbench.corpus.wording import quoted
from workbench.gui.canvas.advancing import Advancing
from workbench.gui.canvas.layered_rows import LayeredRows
from workbench.gui.canvas.span_editing import SpanEditing
from workbench.gui.canvas.tag_editor import TagEditor
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command
from workbench.gui.interlinear.layout import Analysis
from workbench.gui.keyboard import digit, hotkey_tag, typed_text
from workbench.gui.kinds import view_of
from workbench.gui.kinds.view import EditRequest, ValueSources
from workbench.gui.workspace import Workspace


class _Target(NamedTuple):
    """The cells that an edit is meant for. An editor keeps them while the cursor moves away."""

    layer: Layer
    seen: Annotated
    tokens: range
    span: Span | None = None
    """The picked span, whose tokens these are."""
    adding: bool = False
    """A tag makes a further span, and leaves any that has the same ends."""


class Tagging(QObject):
    """Turns keys and clicks on a canvas into edits, and moves the cursor on."""

    corrected = Signal(object, object, int)
    """A layer, a sentence as it now is, and a token that was given another tag than it showed."""

    def __init__(
        self,
        workspace: Workspace,
        canvas: Canvas,
        rows: LayeredRows,
        editor: TagEditor,
        sources: ValueSources,
    ) -> None:
        super().__init__(canvas)
        self._workspace, self._canvas, self._rows = workspace, canvas, rows
        self._editor, self._sources = editor, sources
        self.advancing = Advancing(canvas)
        self.spans = SpanEditing(workspace, canvas, rows, editor)
        canvas.finish_wanted.connect(partial(self.accept_sentence, every_layer=True))
        canvas.typed.connect(self._press)
        canvas.composed.connect(self.choose)

    def commands(self) -> list[Command]:
        command = partial(Command, group="Tag", enabled=self.ready, within=self._canvas)
        everywhere = partial(self.accept_sentence, every_layer=True)
        return [
            command("Accept the suggestion", self.accept, "Space"),
            command("Accept the sentence", self.accept_sentence, "Return", repeats=False),
            command("Accept the word on every shown layer", self.accept_word, "Shift+Space"),
            command(
                "Accept the sentence on every shown layer",
                everywhere,
                "Shift+Return",
                repeats=False,
            ),
            command("Choose a tag…", self.choose, "/", divided=True),
            command("Clear the tag or span", self.clear, "Del Backspace"),
            command(
                "Add a span over the same words…",
                partial(self.choose, adding=True),
                "+ Shift++",
                enabled=self._can_add_span,
                occasional=True,
            ),
            command("Take the nth most likely tag", None, "1–9"),
            command("Find a tag by typing", None, "letters"),
            command("Set a tag that has a hotkey", None, "its hotkey"),
            command("Select tokens", None, "Shift+arrows"),
        ]

    def ready(self) -> bool:
        return self._canvas.sentence is not None

    def change(self, change: ValueChange, *, advance: bool) -> None:
        """Edit the selected cells. On a span layer, a lone cursor stands for the picked span."""
        if target := self._target():
            self._change(target, change, advance)

    def accept(self) -> None:
        if target := self._target():
            layer, seen = target.layer, target.seen
            tokens = view_of(layer).whole_units(seen, target.tokens)
            before = self._analysis()
            if self._editor.accept({layer: seen}, tokens.start, tokens.stop):
                self._show(before)
                self.advancing.past_cell(tokens)

    def accept_word(self) -> None:
        if self._target():
            before, tokens = self._analysis(), self._canvas.selection
            if self._editor.accept(self._rows.seen(self._canvas.row), tokens.start, tokens.stop):
                self._show(before)
                self.advancing.past_words(tokens)

    def accept_sentence(self, *, every_layer: bool = False) -> None:
        if target := self._target():
            seen = self._rows.seen(self._canvas.row) if every_layer else {target.layer: target.seen}
            if self._editor.accept_sentence(seen, self._canvas.token):
                self.advancing.past_sentence()

    def clear(self) -> None:
        if target := self._target():
            self._change(target, lambda _: None, advance=False)
            self._canvas.go(self._canvas.row, self._canvas.token, level=0)

    def choose(self, typed: str = "", *, by_mouse: bool = False, adding: bool = False) -> None:
        """Open the layer's editor. After a drag or a click, the keys that tag at once still do."""
        workspace, canvas = self._workspace, self._canvas
        if (target := self._target()) is None:
            return
        if adding:
            target = target._replace(span=None, adding=True)
        request = EditRequest(
            over=canvas.viewport(),
            column=canvas.cursor_area(),
            cell=canvas.area_of(canvas.row, canvas.token, canvas.tier),
            rtl=canvas.layout_of(canvas.row).rtl,
            word=target.seen.tokens[canvas.token],
            value=target.seen.shown[canvas.token],
            typed=typed,
            tags=workspace.tags,
            sources=self._sources,
            take=partial(self._change, target),
        )
        picker = view_of(target.layer).open_editor(request)
        if by_mouse and target.layer.kind.values_are_tags:
            picker.first_key = self._press_in_picker
        for signal in (canvas.moved, workspace.layer_changed):
            signal.connect(picker.leave)

    def _change(self, target: _Target, change: ValueChange, advance: bool) -> None:
        layer, seen, tokens, workspace = target.layer, target.seen, target.tokens, self._workspace
        if workspace.project.closed:
            return
        before, known = self._analysis(), len(workspace.tags_of(layer))
        changed = [change(value) for value in seen.shown[tokens.start : tokens.stop]]
        values = [value for value in changed if value is not None]
        if not self._write(target, values):
            return
        self._show(before)
        now, token = self._canvas.sentence, self._canvas.token
        if advance:
            self.advancing.past_cell(tokens)
        if added := workspace.tags_of(layer)[known:]:
            # It may be a slip of the fingers, so it counts as no correction.
            noun = view_of(layer).noun
            workspace.notices.say(
                f"{quoted(added[0].name)} is a new {noun}, and has been added to the tagset.",
                ("Open the tagset", partial(workspace.navigation.show_page, "Tagset")),
            )
        elif values and now and layer.kind.values_are_tags and len(tokens) == 1:
            was, is_now = seen.shown[tokens.start], now.gold[tokens.start]
            if was not in (None, is_now) and is_flat([was, is_now]):
                self.corrected.emit(layer, now, tokens.start)
        if target.span and values and token in tokens:
            self.spans.tell_of_retyping(layer, seen, target.span, token, values[0])

    def _write(self, target: _Target, values: Sequence[str]) -> bool:
        """No values clear the cells."""
        (layer, seen, tokens, span, adding), label = target, next(iter(values), None)
        if span:
            return self.spans.retype(layer, seen, span, label)
        if not layer.kind.per_token:
            return (self.spans.add if adding else self.spans.mark)(layer, seen, tokens, label)
        if label is None:
            return self._editor.clear(layer, seen, tokens.start, tokens.stop)
        if len(set(values)) == 1:
            return self._editor.set_tag(layer, seen, tokens.start, tokens.stop, label)
        return self._editor.set_values(layer, seen, tokens.start, values)

    def _can_add_span(self) -> bool:
        return self.spans.has_span() and all(tag.hotkey != "+" for tag in self._workspace.tags)

    @Slot(object)
    def _press(self, event: QKeyEvent) -> None:
        text = typed_text(event)
        if not text:
            event.ignore()
        elif (layer := self._workspace.require_layer()) and not (
            layer.kind.values_are_tags and self._tag_at_once(event)
        ):
            self.choose(text)

    def _press_in_picker(self, event: QKeyEvent) -> bool:
        if event.key() != Qt.Key.Key_Delete:
            return self._tag_at_once(event)
        self.clear()
        return True

    def _tag_at_once(self, event: QKeyEvent) -> bool:
        """Obey a hotkey or a digit. False if it is neither."""
        name, number = hotkey_tag(event, self._workspace.tags), digit(typed_text(event))
        if not name and number:
            name = next(iter(self._sources.ranked()[number - 1 :]), None)
        if name:
            self.change(lambda _: name, advance=True)
        return bool(name or number)

    def _target(self) -> _Target | None:
        """The picked span or else the selection, if there is a layer to tag it on."""
        canvas, seen = self._canvas, self._canvas.sentence
        if seen is None or (layer := self._workspace.require_layer()) is None:
            return None
        if span := canvas.picked:
            return _Target(layer, seen, range(span.start, span.end), span)
        return _Target(layer, seen, canvas.selection, adding=canvas.level > 0)

    def _analysis(self) -> Analysis | None:
        return self._rows.analysis(self._canvas.row) if self.ready() else None

    def _show(self, before: Analysis | None) -> None:
        """Mark the suggestions that an edit has changed, on every tier."""
        if before and (now := self._analysis()):
            changed = [
                (tier, token)
                for tier, (old, new) in enumerate(zip(before.tiers, now.tiers, strict=False))
                for token, pair in enumerate(zip(old.suggested, new.suggested, strict=False))
                if all(pair) and pair[0] != pair[1]
            ]
            self._canvas.mark(now.sentence.id, changed)
        self._canvas.moved.emit()
