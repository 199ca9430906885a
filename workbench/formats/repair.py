"""Mending tokens and sentence breaks, so that tags, spacing and the source file's data follow.

Tokens are counted from 0.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS, LayerKind
from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence, Source, Tags
from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import CONLLU
from workbench.formats.conllu.repair import join_trees, retokenise, split_tree, written_form
from workbench.formats.escaping import one_line
from workbench.formats.source_data import SourceData

_NOT_IN_A_TOKEN = re.compile("[\0\t\r\n\ud800-\udfff]")


def edit_token(sentence: Sentence, index: int, text: str) -> Sentence:
    """Spell a token differently. It keeps its tags."""
    _check_index(sentence, index)
    tokens = (*sentence.tokens[:index], _checked_token(text), *sentence.tokens[index + 1 :])
    if tokens == sentence.tokens:
        return sentence
    return _with_source(sentence, replace(sentence, tokens=tokens), index, index + 1)


def split_token(
    sentence: Sentence, index: int, parts: Sequence[str], layers: Sequence[LayerSpec]
) -> Sentence:
    """The first part keeps the token's tag, and a span covers all the parts."""
    _check_index(sentence, index)
    parts = [_checked_token(part) for part in parts]
    if len(parts) < 2:
        raise WorkbenchError("A token is split into two parts or more. Say where to split it.")
    _check_length(len(sentence.tokens) + len(parts) - 1)
    tags = {}
    for name, old, kind in _layers(sentence, layers):
        rest = None if kind.per_token else old[index]
        if rest not in (None, kind.outside):
            rest = kind.values_of(kind.label(rest or ""))[-1]
        tags[name] = (*old[: index + 1], *[rest] * (len(parts) - 1), *old[index + 1 :])
    spaces = _spaces(sentence)
    spaces[index:index] = _gaps(sentence.tokens[index], parts)
    tokens = (*sentence.tokens[:index], *parts, *sentence.tokens[index + 1 :])
    return _with_source(sentence, Sentence(tokens, tags, _packed(spaces)), index, index + 1)


def merge_tokens(sentence: Sentence, start: int, end: int, layers: Sequence[LayerSpec]) -> Sentence:
    """Make one token of those from `start` up to `end`, with the spacing that was between them.

    It keeps a tag that they agree on, and joins the first span that any of them was in.
    """
    _check_index(sentence, start)
    if end - start < 2:
        raise WorkbenchError("Choose two tokens or more to merge.")
    _check_index(sentence, end - 1)
    spaces = _spaces(sentence)
    merged = Sentence(sentence.tokens[start:end], spaces=tuple(spaces[start:end]))
    text = written_form(sentence, start, end) or one_line(merged.text)
    tags = {name: _merged(old, start, end, kind) for name, old, kind in _layers(sentence, layers)}
    del spaces[start : end - 1]
    tokens = (*sentence.tokens[:start], _checked_token(text), *sentence.tokens[end:])
    return _with_source(sentence, Sentence(tokens, tags, _packed(spaces)), start, end)


def split_sentence(
    sentence: Sentence, before: int, layers: Sequence[LayerSpec]
) -> tuple[Sentence, Sentence]:
    """Start a new sentence at the token `before`. A span across the break becomes two."""
    _check_index(sentence, before)
    if before == 0:
        raise WorkbenchError("The sentence starts at this token already.")
    first, second = (
        Sentence(
            sentence.tokens[part],
            {name: kind.well_formed(old[part]) for name, old, kind in _layers(sentence, layers)},
            _packed(_spaces(sentence)[part]),
        )
        for part in (slice(before), slice(before, None))
    )
    sources: Sequence[Source | None] = (None, None)
    if sentence.source and sentence.source.format == CONLLU:
        sources = split_tree(sentence, first, second)
    elif sentence.source:
        format = sentence.source.format
        kept = SourceData.of(sentence, format)
        head = replace(_cells_changed(kept, lambda cells: cells[:before]), after=[])
        tail = replace(_cells_changed(kept, lambda cells: cells[before:]), before=[])
        sources = _with_text_comment(head, first).source(format), tail.source(format)
    return replace(first, source=sources[0]), replace(second, source=sources[1])


def join_sentences(first: Sentence, second: Sentence, layers: Sequence[LayerSpec]) -> Sentence:
    """Make one sentence of two. Spans that come to touch stay apart."""
    _check_length(len(first.tokens) + len(second.tokens))
    names = dict.fromkeys([*first.tags, *second.tags])
    spaces = _spaces(first)
    spaces[-1] = one_line(spaces[-1])
    joined = Sentence(
        first.tokens + second.tokens,
        {name: first.tags_on(name) + second.tags_on(name) for name in names},
        _packed(spaces + _spaces(second)),
    )
    formats = [part.source.format for part in (first, second) if part.source]
    if CONLLU in formats:
        return replace(joined, source=join_trees(first, second, joined))
    if not formats:
        return joined
    one, other = SourceData.of(first, formats[0]), SourceData.of(second, formats[0])
    columns = {
        name: one.columns.get(name, [""] * len(first.tokens))
        + other.columns.get(name, [""] * len(second.tokens))
        for name in one.columns | other.columns
    }
    before = one.before + one.after + other.before if formats[0] == "vertical" else one.before
    kept = SourceData(before, other.after, columns, other.fields | one.fields)
    return replace(joined, source=_with_text_comment(kept, joined).source(formats[0]))


def _check_index(sentence: Sentence, index: int) -> None:
    if not 0 <= index < len(sentence.tokens):
        length = counted(len(sentence.tokens), "token")
        raise WorkbenchError(f"There is no token {index + 1}: the sentence has {length}.")


def _check_length(tokens: int) -> None:
    if tokens > MAX_SENTENCE_TOKENS:
        raise WorkbenchError(
            f"That would make a sentence of {tokens:,} tokens. The most is {MAX_SENTENCE_TOKENS:,}."
        )


def _checked_token(text: str) -> str:
    if not text.strip():
        raise WorkbenchError("A token can't be empty. To be rid of it, merge it with a neighbour.")
    text = text.strip(" \t\r\n")
    if len(text) > MAX_TOKEN_CHARACTERS:
        raise WorkbenchError(
            f"{quoted(text)} has {len(text):,} characters. "
            f"The most for a token is {MAX_TOKEN_CHARACTERS:,}."
        )
    if _NOT_IN_A_TOKEN.search(text):
        raise WorkbenchError("A token can't hold a tab, a line break or a null character.")
    return text


def _layers(sentence: Sentence, layers: Sequence[LayerSpec]) -> list[tuple[str, Tags, LayerKind]]:
    kinds = {layer.name: layer.kind for layer in layers}
    return [(name, sentence.tags_on(name), kinds.get(name, TAGS)) for name in sentence.tags]


def _spaces(sentence: Sentence) -> list[str]:
    return list(sentence.spaces or [" "] * len(sentence.tokens))


def _packed(spaces: list[str]) -> tuple[str, ...] | None:
    return None if spaces.count(" ") == len(spaces) else tuple(spaces)


def _gaps(token: str, parts: Sequence[str]) -> list[str]:
    """The spacing that the token had between its parts, or spaces if they don't spell it."""
    gaps, rest = [], token
    for part in parts:
        gap, found, rest = rest.partition(part)
        if not found or gap.strip():
            return [" "] * (len(parts) - 1)
        gaps.append(gap)
    return gaps[1:]


def _merged(tags: Tags, start: int, end: int, kind: LayerKind) -> Tags:
    merged = tags[start:end]
    known = [tag for tag in merged if tag not in (None, kind.outside)]
    if kind.per_token:
        tag = known[0] if len(set(known)) == 1 else None
    else:
        tag = next(iter(known), None if None in merged else kind.outside)
    return kind.well_formed((*tags[:start], tag, *tags[end:]))


def _cells_changed(kept: SourceData, change: Callable[[list[str]], list[str]]) -> SourceData:
    return replace(kept, columns={name: change(cells) for name, cells in kept.columns.items()})


def _with_source(old: Sentence, new: Sentence, start: int, end: int) -> Sentence:
    """`new`, which differs from `old` in the tokens from `start` up to `end`, with its source."""
    if old.source is None:
        return new
    if old.source.format == CONLLU:
        return replace(new, source=retokenise(old, new, start, end))
    added = [""] * (len(new.tokens) - len(old.tokens))
    kept = SourceData.of(old, old.source.format)
    kept = _cells_changed(kept, lambda cells: [*cells[: start + 1], *added, *cells[end:]])
    return replace(new, source=_with_text_comment(kept, new).source(old.source.format))


def _with_text_comment(kept: SourceData, sentence: Sentence) -> SourceData:
    """With its `# text` comment, if the tokens no longer spell that, made from them."""
    comment = one_line(f"# text = {sentence.text}")
    texts = [line for line in kept.before if line.startswith("# text =")]
    stale = [line for line in texts if "".join(line.split()) != "".join(comment.split())]
    return replace(kept, before=[comment if line in stale else line for line in kept.before])
