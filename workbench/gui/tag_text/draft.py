"""Typed text with the tags that the user has given it, until it is added to the corpus."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from workbench.actions.editing.tagsets import add_tag, tag_for
from workbench.actions.modelling.retag import with_suggestions
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Annotated, Layer, Tag
from workbench.corpus.sentences import Sentence, Tags
from workbench.corpus.spans import OUTSIDE, well_formed
from workbench.corpus.wording import quoted
from workbench.gui.workspace import Workspace


@dataclass(frozen=True, slots=True)
class _Step:
    title: str
    row: int
    token: int
    layer_id: int
    codes: list[int]


class Draft:
    """The rows of a canvas, its pen, and its undo steps.

    Gold is held in the project's codes, so it follows a tag that is renamed, merged or deleted.
    """

    def __init__(self, workspace: Workspace, show: Callable[[int, int], object]) -> None:
        self._workspace = workspace
        self._show = show
        self.text: list[Sentence] = []
        self.gold: dict[int, list[list[int]]] = {}
        """For each layer's id, the codes of each sentence."""
        self._decoded: dict[int, Annotated] = {}
        self._steps: dict[bool, list[_Step]] = {True: [], False: []}

    def __len__(self) -> int:
        return len(self.text)

    def sentence(self, row: int) -> Annotated:
        """Decoded when it is first drawn, so a long text costs no more than a short one."""
        if row not in self._decoded:
            tokens, model = self.text[row].tokens, self._workspace.model
            gold, unknown = self._gold(self._workspace.layer, row), (None,) * len(tokens)
            bare = Annotated(-1 - row, tokens, gold, unknown, (0.0,) * len(tokens))
            self._decoded[row] = with_suggestions(model, [bare])[0] if model else bare
        return self._decoded[row]

    def number(self, row: int) -> int:
        return row + 1

    def heading(self, row: int) -> str:
        return ""

    def forget(self) -> None:
        """The layer, its tagset or its model has changed."""
        self._decoded.clear()

    def rewrite(self, text: list[Sentence]) -> None:
        """Take the text as it now is. The tokens before and after the change keep their gold."""
        old, new = ([token for each in part for token in each.tokens] for part in (self.text, text))
        before = _common(old, new)
        after = _common(old[before:][::-1], new[before:][::-1])
        for layer_id, by_sentence in self.gold.items():
            codes = list(chain.from_iterable(by_sentence))
            middle = [0] * (len(new) - before - after)
            kept = iter([*codes[:before], *middle, *codes[len(codes) - after :]])
            self.gold[layer_id] = [list(islice(kept, len(each.tokens))) for each in text]
        if [each.tokens for each in text] != [each.tokens for each in self.text]:
            self._steps = {True: [], False: []}
            self.forget()
        self.text = text

    def restore(self, saved: Any) -> None:
        """Take back what `gold` held, if it fits the text."""
        lengths = [len(sentence.tokens) for sentence in self.text]
        try:
            gold = {int(key): [list(map(int, row)) for row in rows] for key, rows in saved.items()}
        except (AttributeError, TypeError, ValueError, OverflowError):
            return
        self.gold = {key: rows for key, rows in gold.items() if list(map(len, rows)) == lengths}
        self.forget()

    def sentences(self) -> list[Sentence]:
        """With their gold on every layer."""
        layers = self._workspace.layers
        return [
            replace(sentence, tags={layer.name: self._gold(layer, row) for layer in layers})
            for row, sentence in enumerate(self.text)
        ]

    def set_tag(self, seen: Annotated, start: int, end: int, tag: str) -> bool:
        workspace, layer = self._workspace, self._layer
        try:
            tag = tag_for(workspace.project, layer, tag)
        except WorkbenchError as error:
            workspace.notices.complain(str(error))
            return False
        known = {each.name for each in workspace.tags} | ({OUTSIDE} if workspace.spans else set())
        if tag not in known and not workspace.edit(add_tag, workspace.project, layer, Tag(tag)):
            return False
        gold = layer.kind.tagged(seen.gold, start, end, tag)
        return self._keep(f"Tag {_words(seen, start, end)} as {tag}", seen, start, gold)

    def accept(self, seen: Annotated, start: int, end: int) -> bool:
        gold = self._layer.kind.accepted(seen.gold, seen.suggested, start, end)
        return self._keep(f"Accept {_words(seen, start, end)}", seen, start, gold)

    def accept_sentence(self, seen: Annotated, cursor: int) -> bool:
        gold = self._layer.kind.finished(seen.gold, seen.suggested)
        return self._keep(f"Accept sentence {-seen.id}", seen, cursor, gold)

    def clear(self, seen: Annotated, start: int, end: int) -> bool:
        gold = self._layer.kind.cleared(seen.gold, seen.suggested, start, end)
        return self._keep(f"Clear {_words(seen, start, end)}", seen, start, gold)

    def next_step(self, back: bool) -> str:
        return self._steps[back][-1].title if self._steps[back] else ""

    def turn(self, back: bool) -> None:
        step = self._steps[back].pop()
        self._steps[not back].append(self._swap(step))
        self._workspace.choose_layer(step.layer_id)
        self._show(step.row, step.token)
        self._workspace.status_changed.emit()

    @property
    def _layer(self) -> Layer:
        assert self._workspace.layer is not None
        return self._workspace.layer

    def _gold(self, layer: Layer | None, row: int) -> Tags:
        if layer is None or layer.id not in self.gold:
            return (None,) * len(self.text[row].tokens)
        tags = self._workspace.project.tagsets.codes(layer).decode(self.gold[layer.id][row])
        return well_formed(tags) if layer.kind is SPANS else tags

    def _keep(self, title: str, seen: Annotated, token: int, gold: Tags) -> bool:
        if gold != seen.gold:
            codes = self._workspace.project.tagsets.codes(self._layer).encode(gold)
            step = self._swap(_Step(title, -1 - seen.id, token, self._layer.id, codes))
            self._steps = {True: [*self._steps[True], step], False: []}
            self._workspace.status_changed.emit()
        return True

    def _swap(self, step: _Step) -> _Step:
        if step.layer_id not in self.gold:
            self.gold[step.layer_id] = [[0] * len(each.tokens) for each in self.text]
        rows = self.gold[step.layer_id]
        old, rows[step.row] = rows[step.row], step.codes
        self._decoded.pop(step.row, None)
        return replace(step, codes=old)


def _common(first: Sequence[str], second: Sequence[str]) -> int:
    """How many tokens they start with alike."""
    unlike = (
        at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other
    )
    return next(unlike, min(len(first), len(second)))


def _words(seen: Annotated, start: int, end: int) -> str:
    return quoted(" ".join(seen.tokens[start:end]), 30)
