"""The lexicon: each word with the analyses that it has on some layers, and how often. Long work."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workbench.actions.search.hits import Hits, hit_table
from workbench.actions.search.matching import Ranges, split_words
from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.sentences import Tags
from workbench.corpus.text.folding import folded
from workbench.formats.tables.plain_table import write_table
from workbench.store.project import Project
from workbench.store.search import blocks
from workbench.store.shown_values import UNKNOWN


@dataclass(frozen=True, slots=True)
class LexiconEntry:
    """A word, in any case, with one value for each layer."""

    number: int
    """Stands for it in `Lexicon.numbers`."""
    word: str
    """Its commonest spelling."""
    values: Tags
    count: int
    ambiguous: bool
    """Whether the word has another known value on some layer."""


@dataclass(frozen=True, slots=True, eq=False)
class Lexicon:
    """The analyses of a corpus, by word and then with the commonest first."""

    layers: tuple[Layer, ...]
    analyses: list[LexiconEntry]
    tokens: Hits
    numbers: NDArray[np.int32]
    """For each of `tokens`, its analysis."""

    def occurrences(self, analysis: LexiconEntry) -> Hits:
        return self.tokens.take(self.numbers == analysis.number)


def lexicon_layers(layers: Sequence[Layer]) -> tuple[Layer, ...]:
    """Those whose values belong to one word."""
    return tuple(layer for layer in layers if layer.kind.per_token)


def read_lexicon(
    project: Project, layers: Sequence[Layer], progress: Progress, *, suggestions: bool = False
) -> Lexicon:
    """Of the tokens that have gold, or if asked a suggestion, on any of these layers."""
    layers, outline = lexicon_layers(layers), project.text.outline()
    numbers: dict[tuple[str | None, ...], int] = {}
    spellings = Counter[tuple[int, str]]()
    tables, numbered = [], []
    for block in blocks(project, layers, progress, exact=True) if layers else ():
        shown = [block.shown[layer.id] for layer in layers]
        tags = [np.where(each.gold | suggestions, each.tags, UNKNOWN) for each in shown]
        starts = np.flatnonzero(np.any(tags, axis=0))
        words, spelt = (
            np.array(split_words(text), object)[starts] for text in (block.folded, block.exact)
        )
        values = (np.array(s.names, object)[t[starts]] for s, t in zip(shown, tags, strict=True))
        own = [numbers.setdefault(key, len(numbers)) for key in zip(words, *values, strict=True)]
        spellings.update(zip(own, spelt, strict=True))
        numbered.append(np.array(own, np.int32))
        tables.append(hit_table(block, Ranges(starts, starts + 1, np.zeros_like(starts))))
    return Lexicon(
        layers,
        _analyses(list(numbers), spellings),
        Hits(outline, np.concatenate([np.empty((0, 4), np.int32), *tables])),
        np.concatenate([np.empty(0, np.int32), *numbered]),
    )


def filtered(
    analyses: Sequence[LexiconEntry], typed: str, *, ambiguous: bool
) -> list[LexiconEntry]:
    """Those whose word starts with the text or that have it as a value, in any case."""
    wanted = folded(typed.strip())
    return [
        each
        for each in analyses
        if (each.ambiguous or not ambiguous)
        and (
            not wanted
            or folded(each.word).startswith(wanted)
            or any(value and folded(value) == wanted for value in each.values)
        )
    ]


def export_lexicon(
    path: Path, layers: Sequence[Layer], analyses: Sequence[LexiconEntry]
) -> list[str]:
    """Write a table with a row for each analysis. Returns notes on what had to be changed."""

    def rows() -> Iterator[Sequence[str]]:
        yield ["word", *(layer.name for layer in layers), "count"]
        for each in analyses:
            yield [each.word, *(value or "" for value in each.values), str(each.count)]

    refuse_projects([path])
    return write_table(path, rows(), "Lexicon")


def _analyses(
    keys: Sequence[tuple[str | None, ...]], spellings: Counter[tuple[int, str]]
) -> list[LexiconEntry]:
    """Each key is a folded word and then its values."""
    counts, words = [0] * len(keys), {}
    for (number, spelling), count in reversed(spellings.most_common()):
        counts[number] += count
        words[number] = spelling
    known = {(key[0], at, value) for key in keys for at, value in enumerate(key[1:]) if value}
    values_by_layer = Counter((word, at) for word, at, _ in known)
    ambiguous = {word for (word, _), count in values_by_layer.items() if count > 1}
    order = sorted(range(len(keys)), key=lambda n: (keys[n][0] or "", -counts[n]))
    return [
        LexiconEntry(n, words[n], keys[n][1:], counts[n], keys[n][0] in ambiguous) for n in order
    ]
