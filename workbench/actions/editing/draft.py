"""Typed text with the tags that the user has given it, until it is added to the corpus."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from workbench.actions.editing.annotate import quoted_words
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.retag import with_suggestions
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Sentence, Tags
from workbench.store.history import Change
from workbench.store.project import Project

DRAFT_MEMORY = "typed text"


@dataclass(frozen=True, slots=True)
class DraftStep:
    """An edit of a draft, with the codes that its sentence has on the other side of it."""

    title: str
    row: int
    token: int
    layer_id: int
    codes: list[int]


class Draft:
    """Sentences outside the corpus, with gold and undo steps of their own.

    Gold is held in the project's codes, so it follows a tag that is renamed, merged or deleted.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self.text: list[Sentence] = []
        self.gold: dict[int, list[list[int]]] = {}
        """For each layer's id, the codes of each sentence."""
        self._steps: dict[bool, list[DraftStep]] = {True: [], False: []}
        """Those to undo, under `True`, and those to redo."""

    def annotated(self, layer: Layer | None, row: int, model: ProjectModel | None) -> Annotated:
        """Its id is `-1 - row`, which no sentence of the project has."""
        tokens = self.text[row].tokens
        unknown, sure = (None,) * len(tokens), (0.0,) * len(tokens)
        bare = Annotated(-1 - row, tokens, self._gold(layer, row), unknown, sure)
        return with_suggestions(model, [bare])[0] if model else bare

    def rewrite(self, text: list[Sentence]) -> bool:
        """Take the new text, and say if its tokens differ. Those around a change keep gold."""
        old, new = ([token for each in part for token in each.tokens] for part in (self.text, text))
        before = _common(old, new)
        after = _common(old[before:][::-1], new[before:][::-1])
        for layer_id, by_sentence in self.gold.items():
            codes = list(chain.from_iterable(by_sentence))
            middle = [0] * (len(new) - before - after)
            kept = iter([*codes[:before], *middle, *codes[len(codes) - after :]])
            self.gold[layer_id] = [list(islice(kept, len(each.tokens))) for each in text]
        differs = [each.tokens for each in text] != [each.tokens for each in self.text]
        if differs:
            self._steps = {True: [], False: []}
        self.text = text
        return differs

    def restore(self, saved: Any) -> None:
        """Take back what `gold` held, if it fits the text."""
        lengths = [len(sentence.tokens) for sentence in self.text]
        try:
            gold = {int(key): [list(map(int, row)) for row in rows] for key, rows in saved.items()}
        except (AttributeError, TypeError, ValueError, OverflowError):
            return
        self.gold = {key: rows for key, rows in gold.items() if list(map(len, rows)) == lengths}

    def sentences(self) -> list[Sentence]:
        """With their gold on every layer."""
        layers = self._project.tagsets.layers()
        return [
            replace(sentence, tags={layer.name: self._gold(layer, row) for layer in layers})
            for row, sentence in enumerate(self.text)
        ]

    def set_tag(self, layer: Layer, seen: Annotated, start: int, end: int, tag: str) -> None:
        """The tag must be in the tagset."""
        gold = layer.kind.tagged(seen.gold, start, end, tag)
        self._keep(f"Tag {quoted_words(seen, start, end)} as {tag}", layer, seen, start, gold)

    def accept(self, layer: Layer, seen: Annotated, start: int, end: int) -> None:
        gold = layer.kind.accepted(seen.gold, seen.suggested, start, end)
        self._keep(f"Accept {quoted_words(seen, start, end)}", layer, seen, start, gold)

    def accept_sentence(self, layer: Layer, seen: Annotated, cursor: int) -> None:
        gold = layer.kind.finished(seen.gold, seen.suggested)
        self._keep(f"Accept sentence {-seen.id}", layer, seen, cursor, gold)

    def clear(self, layer: Layer, seen: Annotated, start: int, end: int) -> None:
        gold = layer.kind.cleared(seen.gold, seen.suggested, start, end)
        self._keep(f"Clear {quoted_words(seen, start, end)}", layer, seen, start, gold)

    def next_step(self, back: bool) -> str:
        return self._steps[back][-1].title if self._steps[back] else ""

    def turn(self, back: bool) -> DraftStep:
        """Undo the last step, or redo the next, and return it."""
        step = self._steps[back].pop()
        self._steps[not back].append(self._swap(step))
        return step

    def _gold(self, layer: Layer | None, row: int) -> Tags:
        if layer is None or layer.id not in self.gold:
            return (None,) * len(self.text[row].tokens)
        codes = self._project.tagsets.codes(layer)
        return layer.kind.well_formed(codes.decode(self.gold[layer.id][row]))

    def _keep(self, title: str, layer: Layer, seen: Annotated, token: int, gold: Tags) -> None:
        if gold != seen.gold:
            codes = self._project.tagsets.codes(layer).encode(gold)
            step = self._swap(DraftStep(title, -1 - seen.id, token, layer.id, codes))
            self._steps = {True: [*self._steps[True], step], False: []}

    def _swap(self, step: DraftStep) -> DraftStep:
        if step.layer_id not in self.gold:
            self.gold[step.layer_id] = [[0] * len(each.tokens) for each in self.text]
        rows = self.gold[step.layer_id]
        old, rows[step.row] = rows[step.row], step.codes
        return replace(step, codes=old)


def _common(first: Sequence[str], second: Sequence[str]) -> int:
    """How many tokens they start with alike."""
    unlike = (
        at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other
    )
    return next(unlike, min(len(first), len(second)))


def remember_draft(project: Project, memory: object) -> Change:
    """Keep a draft in the project, so that a crash doesn't lose it. It is no undo step."""
    project.remember(DRAFT_MEMORY, memory)
    return Change("", Place(), frozenset(), frozenset())
