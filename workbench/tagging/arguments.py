"""Checking what a program passes to a `Tagger`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain
from typing import Any, TypeGuard

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS, TAGS, LayerKind
from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import counted, quoted
from workbench.tagging.settings import OPTIONS, Settings


def checked_sentences(sentences: Iterable[Sequence[str]]) -> list[Sequence[str]]:
    if isinstance(sentences, str | bytes) or not isinstance(sentences, Iterable):
        raise WorkbenchError('Give a list of sentences, such as [["Dogs", "bark"]].')
    checked = [tokens if type(tokens) in (list, tuple) else _listed(tokens) for tokens in sentences]
    if (longest := max(map(len, checked), default=0)) > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"A sentence has {longest:,} tokens, and the limit is {MAX_SENTENCE_TOKENS:,}."
        )
    try:
        # Joining is the quickest way to learn that all are text, and that none can be too long.
        long = [tokens for tokens in checked if len("".join(tokens)) > MAX_TOKEN_CHARACTERS]
    except TypeError:
        wrong = next(t for t in chain.from_iterable(checked) if not isinstance(t, str))
        raise WorkbenchError(f"Tokens must be text, and {quoted(repr(wrong))} isn't.") from None
    for token in chain.from_iterable(long):
        if len(token) > MAX_TOKEN_CHARACTERS:
            raise WorkbenchError(
                f"The token {quoted(token)} is over {MAX_TOKEN_CHARACTERS:,} characters. Split it."
            )
    return checked


def _listed(tokens: object) -> list[str]:
    if not _is_list(tokens):
        raise WorkbenchError(
            f'A sentence is a list of tokens, such as ["Dogs", "bark"], and {quoted(str(tokens))} '
            "isn't one. Split it into tokens first."
        )
    return list(tokens)


def checked_tags(tags: object, sentences: Sequence[Sequence[str]]) -> tuple[LayerKind, list[Tags]]:
    """The tags of the sentences, and whether they are spans in IOB2 or stand alone."""
    given: list[Any] = list(tags) if _is_list(tags) else [None]
    if not all(map(_is_list, given)):
        raise WorkbenchError('Give a list of tags for each sentence, such as [["NOUN", None]].')
    known: list[Tags] = [tuple(row) for row in given]
    if len(known) != len(sentences):
        raise WorkbenchError(
            f"Give a list of tags for each sentence. You gave {counted(len(known), 'list')} for "
            f"{counted(len(sentences), 'sentence')}."
        )
    for index, (tokens, row) in enumerate(zip(sentences, known, strict=True)):
        if len(row) != len(tokens):
            raise WorkbenchError(
                f"The sentence at index {index} has {counted(len(tokens), 'token')} and "
                f"{counted(len(row), 'tag')}. Give None for a tag that is unknown."
            )
        for tag in row:
            if tag is not None and not (isinstance(tag, str) and tag):
                raise WorkbenchError(
                    f"The sentence at index {index} has the tag {tag!r:.40}. A tag is text that "
                    "isn't empty, or None if it is unknown."
                )
    values = {tag for row in known for tag in row if tag is not None}
    if not values:
        raise WorkbenchError("There are no tags to learn from. Give some that aren't None.")
    if values == {OUTSIDE} or not all(map(SPANS.is_valid, values)):
        return TAGS, known
    if SPANS.cannot_learn_from(filter(None, known)):
        raise WorkbenchError(
            "The tags have spans but nothing outside them, so a model would put every word in a "
            f"span. Give {OUTSIDE} to tokens that are known to be in none."
        )
    return SPANS, [_in_iob2(row) for row in known]


def checked_settings(given: Mapping[str, Any]) -> Settings:
    """Each setting may be a Python value, or text as `workbench train` takes it."""
    options = {option.name: option for option in OPTIONS}
    values = {}
    for name, value in given.items():
        if name not in (names := [*options, "encoder"]):
            close = get_close_matches(name, names, 1)
            hint = f"Did you mean {close[0]}?" if close else f"There are {', '.join(names)}."
            raise WorkbenchError(f"There is no setting {quoted(name)}. {hint}")
        if isinstance(value, os.PathLike):
            # A folder called `base` is then not taken for the encoder of that name.
            value = os.path.abspath(value)  # noqa: PTH100
        elif isinstance(value, np.generic):
            value = value.item()
        elif isinstance(value, list):
            value = tuple(value)
        if isinstance(value, str) and name in options:
            value = options[name].parse(value)
        if value is not None and (name, value) != ("encoder", "none"):
            values[name] = value
    if "tables" in values:
        values.setdefault("model", "hmm")
    return Settings(**values)


def _in_iob2(tags: Tags) -> Tags:
    """An `I-` that continues nothing starts a span. After an unknown tag, it may continue one."""
    mended = SPANS.well_formed(tags)
    return tuple(tags[k] if k and tags[k - 1] is None else tag for k, tag in enumerate(mended))


def _is_list(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set)
