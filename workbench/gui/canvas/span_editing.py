"""Adding, retyping, resizing and removing one span among those that nest."""

from dataclasses import replace
from functools import partial

from workbench.actions.editing.overlapping import add_further_layer, further_layer_for
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import OUTSIDE, Span, to_spans
from workbench.corpus.wording import quoted
from workbench.gui.canvas.layered_rows import LayeredRows
from workbench.gui.canvas.tag_editor import TagEditor
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command
from workbench.gui.inspector.wording import isolated
from workbench.gui.notices import Notice
from workbench.gui.workspace import Workspace


class SpanEditing:
    """No span is lost to another in silence. One that would cross is offered a second layer."""

    def __init__(
        self, workspace: Workspace, canvas: Canvas, rows: LayeredRows, editor: TagEditor
    ) -> None:
        self._workspace, self._canvas, self._rows, self._editor = workspace, canvas, rows, editor
        canvas.span_resized.connect(self._resize)

    def commands(self) -> list[Command]:
        def move(end: str, side: str, keys: str) -> Command:
            run = partial(self._move_end, end == "start", 1 if side == "right" else -1)
            title = f"Move the span's {end} {side}"
            return Command(
                title,
                run,
                keys,
                "Tag",
                self.has_span,
                self._canvas,
                submenu="Move an end of the span",
                occasional=True,
            )

        return [
            move("end", "right", "Alt+Right"),
            move("end", "left", "Alt+Left"),
            move("start", "right", "Alt+Shift+Right"),
            move("start", "left", "Alt+Shift+Left"),
        ]

    def has_span(self) -> bool:
        return self._canvas.picked is not None

    def retype(self, layer: Layer, seen: Annotated, span: Span, label: str | None) -> bool:
        """No label removes it. So does "outside", but a span alone then becomes gold outside."""
        spans = [s for s in to_spans(seen.shown) if s.start < span.end and span.start < s.end]
        if label == OUTSIDE and spans == [span]:
            return self._editor.set_tag(layer, seen, span.start, span.end, label)
        new = replace(span, tag=label) if label and label != OUTSIDE else None
        return self._editor.change_span(layer, seen, span, new)

    def tell_of_retyping(
        self, layer: Layer, seen: Annotated, old: Span, token: int, label: str
    ) -> None:
        """A tag typed on one word of a longer gold span may have been meant for that word alone."""
        if (
            old.end - old.start == 1
            or label in (old.tag, OUTSIDE)
            or old not in to_spans(seen.gold)
        ):
            return

        def mark_inside() -> None:
            if (row := self._row_of(seen)) is not None:
                self._workspace.choose_layer(layer.id)
                now = self._rows.sentence(row)
                if self._editor.change_span(layer, now, replace(old, tag=label), old):
                    self._add_on(layer, seen, Span(token, token + 1, label))

        words = isolated(f"Changed {_named(seen, old)} to {label}.")
        offer = isolated(f"Mark only {quoted(seen.tokens[token], 20)}, inside it"), mark_inside
        self._workspace.notices.post(Notice(words, offer, until_edit=True))

    def add(self, layer: Layer, seen: Annotated, tokens: range, label: str | None) -> bool:
        """Beside any that has the same ends."""
        if label is None or label == OUTSIDE:
            return False
        new = Span(tokens.start, tokens.stop, label)
        return not self._crosses(layer, seen, new) and self._editor.change_span(
            layer, seen, None, new
        )

    def mark(self, layer: Layer, seen: Annotated, tokens: range, label: str | None) -> bool:
        """For selected tokens. A span that has just these is given the new type."""
        start, end = tokens.start, tokens.stop
        if label is None:
            return self._editor.clear(layer, seen, start, end)
        if label != OUTSIDE and self._crosses(layer, seen, Span(start, end, label)):
            return False
        if not self._editor.set_tag(layer, seen, start, end, label):
            return False
        now = self._in_view(layer, seen)
        lost = [s for s in to_spans(seen.gold) if now and s not in to_spans(now.gold)]
        if lost and label == OUTSIDE:
            names = ", ".join(_named(seen, span) for span in lost[:3])
            self._workspace.notices.say(isolated(f"Removed {names}{', …' * (len(lost) > 3)}."))
        elif lost:
            words = isolated(f"Changed {_named(seen, lost[0])} to {label}.")
            keep = "Keep both", partial(self._add_on, layer, seen, lost[0])
            self._workspace.notices.post(Notice(words, keep, until_edit=True))
        return True

    def _move_end(self, is_start: bool, rightwards: int) -> None:
        canvas = self._canvas
        if (span := canvas.picked) and canvas.sentence:
            step = -rightwards if canvas.layout_of(canvas.row).rtl else rightwards
            start, end = span.start + step * is_start, span.end + step * (not is_start)
            if 0 <= start < end <= len(canvas.sentence.tokens):
                self._resize(span, range(start, end))

    def _resize(self, old: Span, tokens: range) -> None:
        """It stays picked, also if its new ends put it inside another span or around one."""
        layer, seen = self._workspace.layer, self._canvas.sentence
        if layer is None or seen is None:
            return
        new = replace(old, start=tokens.start, end=tokens.stop)
        if new != old and new in to_spans(seen.gold):
            self._workspace.notices.say(isolated(f"There is {_named(seen, new)} already."))
            new = old
        elif new != old and (
            self._crosses(layer, seen, new, but=old)
            or not self._editor.change_span(layer, seen, old, new)
        ):
            new = old
        self._pick(new)

    def _pick(self, span: Span) -> None:
        canvas = self._canvas
        canvas.go(canvas.row, min(max(canvas.token, span.start), span.end - 1))
        if span in canvas.spans:
            canvas.go(canvas.row, canvas.token, level=canvas.spans.index(span))

    def _crosses(self, layer: Layer, seen: Annotated, new: Span, but: Span | None = None) -> bool:
        """Whether it would cross a gold span. If so, the user is offered a further layer for it."""
        other = next((s for s in to_spans(seen.gold) if s != but and new.crosses(s)), None)
        if other is None:
            return False
        words = (
            f"{_named(seen, new)} would cross {_named(seen, other)}. "
            "Spans on one layer can nest, but not partly overlap."
        )
        offer = "Mark it on a second layer", partial(self._add_on_further_layer, layer, seen, new)
        self._workspace.notices.post(Notice(isolated(words), offer, lasting=True, until_edit=True))
        return True

    def _add_on_further_layer(self, layer: Layer, seen: Annotated, span: Span) -> None:
        workspace, project = self._workspace, self._workspace.project
        if (row := self._row_of(seen)) is None or layer not in workspace.shown:
            return
        further = further_layer_for(project, layer, span, partial(self._rows.gold_on, row))
        if further is None:
            if not workspace.edit(add_further_layer, project, layer):
                return
            further = workspace.layers[-1]
        ids = [each.id for each in workspace.shown]
        if further.id not in ids:
            ids.insert(ids.index(layer.id) + 1, further.id)
        workspace.show_layers(ids, further.id)
        self._add_on(further, seen, span)

    def _add_on(self, layer: Layer, seen: Annotated, span: Span) -> None:
        """For the button of a notice, by when the cursor may have moved."""
        if (row := self._row_of(seen)) is None:
            return
        self._workspace.choose_layer(layer.id)
        self._canvas.go(row, span.start)
        now = self._in_view(layer, seen)
        if now and self._editor.change_span(layer, now, None, span):
            self._pick(span)
        self._canvas.setFocus()

    def _row_of(self, seen: Annotated) -> int | None:
        row = self._rows.row_of(seen.id)
        if row is None or self._rows.sentence(row).tokens != seen.tokens:
            self._workspace.notices.complain("That sentence has changed or is no longer listed.")
            return None
        return row

    def _in_view(self, layer: Layer, seen: Annotated) -> Annotated | None:
        """The sentence as it now is, if the cursor is still in it."""
        here = self._canvas.sentence
        return self._rows.seen(self._canvas.row).get(layer) if here and here.id == seen.id else None


def _named(sentence: Annotated, span: Span) -> str:
    return f"{span.tag} {quoted(' '.join(sentence.tokens[span.start : span.end]), 30)}"
