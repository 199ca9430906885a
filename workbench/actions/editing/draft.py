"""Typed text with the tags that the user has given it, until it is added to the corpus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from workbench.actions.editing.annotate import quoted_words
from workbench.actions.modelling.list_suggestions import with_list_suggestions
from workbench.actions.modelling.models import LoadedModels, in_order
from workbench.actions.modelling.retag import with_all_suggestions
from workbench.actions.modelling.vectors import cached_vectors, vectors_for
from workbench.corpus import span_edits
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place
from workbench.corpus.sentences import Sentence, Tags, Tokens
from workbench.corpus.spans import Span
from workbench.store.history import Change
from workbench.store.project import Project

DRAFT_MEMORY = "typed text"

_Code = int | str


@dataclass(frozen=True, slots=True)
class DraftStep:
    """An edit of a draft, with the codes that its sentence has on the other side of it."""

    title: str
    row: int
    token: int
    codes: Mapping[int, list[_Code]]
    """By layer id. Undo leads to the first."""


class Draft:
    """Sentences outside the corpus, with gold and undo steps of their own.

    Gold is held in the project's codes, so it follows a tag that is renamed, merged or deleted.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self.text: list[Sentence] = []
        self.gold: dict[int, list[list[_Code]]] = {}
        """For each layer's id, the codes of each sentence."""
        self._steps: dict[bool, list[DraftStep]] = {True: [], False: []}
        """Those to undo, under `True`, and those to redo."""

    @property
    def has_gold(self) -> bool:
        return any(any(codes) for rows in self.gold.values() for codes in rows)

    def annotated(self, layer: Layer | None, row: int) -> Annotated:
        """With no suggestions. Its id is `-1 - row`, which no sentence of the project has."""
        tokens = self.text[row].tokens
        unknown, sure = (None,) * len(tokens), (0.0,) * len(tokens)
        return Annotated(-1 - row, tokens, self._gold(layer, row), unknown, sure)

    def on_layers(self, row: int, models: LoadedModels) -> dict[int, Annotated]:
        """By layer id, with the suggestions of models and lists. It never waits for an encoder."""
        project = self._project
        found = {
            layer.id: with_list_suggestions(project, layer, self.annotated(layer, row))
            for layer in project.tagsets.layers()
        }
        return with_all_suggestions(models, found)

    def rewrite(self, text: list[Sentence]) -> bool:
        """Take the new text, and say if its tokens differ. Those around a change keep gold."""
        old, new = ([token for each in part for token in each.tokens] for part in (self.text, text))
        before = _common(old, new)
        after = _common(old[before:][::-1], new[before:][::-1])
        for layer_id, by_sentence in self.gold.items():
            codes = list(chain.from_iterable(by_sentence))
            middle: list[_Code] = [0] * (len(new) - before - after)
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
            gold = {
                int(key): [[c if isinstance(c, str) else int(c) for c in row] for row in rows]
                for key, rows in saved.items()
            }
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
        """What it needs must be in the tagset."""
        title = f"Tag {quoted_words(seen, start, end)} as {layer.kind.spoken_label(tag)}"
        self._keep(title, seen, start, {layer: layer.kind.tagged(seen.gold, start, end, tag)})

    def set_values(self, layer: Layer, seen: Annotated, start: int, values: Sequence[str]) -> None:
        title = f"Tag {quoted_words(seen, start, start + len(values))}"
        self._keep(title, seen, start, {layer: layer.kind.with_values(seen.gold, start, values)})

    def change_span(
        self, layer: Layer, seen: Annotated, old: Span | None, new: Span | None
    ) -> None:
        """With no `old` it is added, and with no `new` removed. Raises `CrossingSpans`."""
        if span := new or old:
            words = quoted_words(seen, span.start, span.end)
            title = f"Tag {words} as {span.tag}" if new else f"Remove {span.tag} from {words}"
            gold = span_edits.changed(seen.gold, seen.suggested, old, new)
            self._keep(title, seen, span.start, {layer: gold})

    def accept(self, seen: Mapping[Layer, Annotated], start: int, end: int) -> None:
        gold = {
            layer: layer.kind.accepted(each.gold, each.suggested, start, end)
            for layer, each in seen.items()
        }
        sentence = next(iter(seen.values()))
        self._keep(f"Accept {quoted_words(sentence, start, end)}", sentence, start, gold)

    def accept_sentence(self, seen: Mapping[Layer, Annotated], cursor: int) -> None:
        gold = {
            layer: layer.kind.finished(each.gold, each.suggested) for layer, each in seen.items()
        }
        sentence = next(iter(seen.values()))
        self._keep(f"Accept sentence {-sentence.id}", sentence, cursor, gold)

    def clear(self, layer: Layer, seen: Annotated, start: int, end: int) -> None:
        gold = layer.kind.cleared(seen.gold, seen.suggested, start, end)
        self._keep(f"Clear {quoted_words(seen, start, end)}", seen, start, {layer: gold})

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

    def _keep(self, title: str, seen: Annotated, token: int, gold: Mapping[Layer, Tags]) -> None:
        row, codes_of = -1 - seen.id, self._project.tagsets.codes
        if row >= len(self.text) or self.text[row].tokens != seen.tokens:
            raise WorkbenchError("The text has changed since it was shown, so nothing was tagged.")
        if any(values != self._gold(layer, row) for layer, values in gold.items()):
            codes = {layer.id: codes_of(layer).encode(values) for layer, values in gold.items()}
            step = self._swap(DraftStep(title, row, token, codes))
            self._steps = {True: [*self._steps[True], step], False: []}

    def _swap(self, step: DraftStep) -> DraftStep:
        old = {}
        for layer_id, codes in step.codes.items():
            rows = self.gold.setdefault(layer_id, [[0] * len(each.tokens) for each in self.text])
            old[layer_id], rows[step.row] = rows[step.row], codes
        return replace(step, codes=old)


def _common(first: Sequence[str], second: Sequence[str]) -> int:
    """How many tokens they start with alike."""
    unlike = (
        at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other
    )
    return next(unlike, min(len(first), len(second)))


def encode_draft(models: LoadedModels, sentences: Sequence[Tokens], progress: Progress) -> bool:
    """Put the vectors that the models need in the cache, and say if any were missing. Long work."""
    encoded = False
    for encoder in {model.model.needs.encoder for model in in_order(models)}:
        if encoder and any(found is None for found in cached_vectors(encoder, sentences)):
            vectors_for(encoder, sentences, progress)
            encoded = True
    return encoded


def remember_draft(project: Project, memory: object) -> Change:
    """Keep a draft in the project, so that a crash doesn't lose it. It is no undo step."""
    project.remember(DRAFT_MEMORY, memory)
    return Change("", Place(), frozenset(), frozenset())
