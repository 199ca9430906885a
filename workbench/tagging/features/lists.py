"""Lists of phrases as features. Each adds a column: where a token stands in an entry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from workbench.corpus.limits import MAX_LAYER_LISTS
from workbench.corpus.text.phrases import PhraseList, Phrases, longest_first, phrase_key
from workbench.corpus.wording import quoted
from workbench.tagging.batch import Batch
from workbench.tagging.container import Container, damaged
from workbench.tagging.features.layers import UNKNOWN
from workbench.tagging.features.templates import FeatureSet

_FIRST, _LATER = "B", "I"
"""A value is one of these and the entry's tag. Model files hold values, so they never change."""


@dataclass(frozen=True, slots=True)
class ListField:
    """A list that a model carries: one of its layer's, or that of a `word_list` template."""

    entries: PhraseList
    template: int | None = None
    """Which template of the feature set it stands for."""

    def describe(self, value: str) -> str:
        """To follow "word" or "next word"."""
        name, tags = self.entries.name, set(self.entries.tags)
        where = f"the list {quoted(name)}" if name else "the word list"
        as_tag = f" as {value[1:]}" if len(tags) > 1 else ""
        return f"{'is in' if value[:1] == _FIRST else 'continues a phrase in'} {where}{as_tag}"


@lru_cache(maxsize=8)
def _phrases_of(words: tuple[str, ...]) -> Phrases:
    return Phrases([map(phrase_key, words)])


def _template_field(features: FeatureSet, number: int) -> ListField:
    template = features.templates[number]
    return ListField(PhraseList(template.name, ("",), _phrases_of(template.words)), number)


def lists_of(features: FeatureSet, lists: Sequence[PhraseList]) -> tuple[ListField, ...]:
    """For training. A template of single words needs no column: it is a property of the word."""
    listing = (n for n, template in enumerate(features.templates) if template.enabled)
    own = (_template_field(features, n) for n in listing if features.templates[n].words)
    return (*(field for field in own if field.entries.phrases.has_phrases), *map(ListField, lists))


def with_lists(
    batch: Batch, sentences: Sequence[Sequence[str]], fields: Sequence[ListField]
) -> Batch:
    """The batch of these sentences, with a column of values for each list."""
    if not fields:
        return batch
    number = {UNKNOWN: len(batch.words) + len(batch.values) + 1}
    columns = np.full((len(fields), len(batch.numbers)), number[UNKNOWN], np.int32)

    def numbered(value: str) -> int:
        return number.setdefault(value, number[UNKNOWN] + len(number))

    for column, field in zip(columns, fields, strict=True):
        for at, tokens in zip(batch.offsets.tolist(), sentences, strict=False):
            for start, end, group in longest_first(field.entries.find(tokens)):
                tag = field.entries.tags[group]
                column[at + start] = numbered(f"{_FIRST}{tag}")
                column[at + start + 1 : at + end] = numbered(f"{_LATER}{tag}")
    values = [*batch.values, *number]
    return replace(batch, columns=np.concatenate([batch.columns, columns]), values=values)


def save_lists(container: Container, fields: Sequence[ListField]) -> None:
    """A template's words are in the model's settings already."""
    listed: list[object] = []
    for place, field in enumerate(fields):
        entries = field.entries
        listed.append([entries.name, entries.tags] if field.template is None else field.template)
        if field.template is None:
            container.arrays[f"list_{place}"] = np.frombuffer(entries.phrases.packed, np.uint8)
    container.header["lists"], container.version = listed, max(container.version, 2)


def load_lists(container: Container, features: FeatureSet) -> tuple[ListField, ...]:
    """The reverse of `save_lists`."""
    listed = container.value("lists", list) if "lists" in container.header else []
    container.require(len(listed) <= MAX_LAYER_LISTS + len(features.templates))
    fields = []
    for place, entry in enumerate(listed):
        match entry:
            case int(number) if 0 <= number < len(features.templates):
                fields.append(_template_field(features, number))
            case [str(name), list(tags)] if all(isinstance(tag, str | None) for tag in tags):
                packed = container.integers(f"list_{place}", np.uint8, (None,), 0, 256)
                try:
                    phrases = Phrases.unpack(packed.tobytes())
                except ValueError:
                    raise damaged() from None
                container.require(phrases.groups == len(tags))
                fields.append(ListField(PhraseList(name, tuple(tags), phrases)))
            case _:
                raise damaged()
    return tuple(fields)
