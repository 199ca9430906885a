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
from workbench.corpus.spans import LEVEL, NOTHING_INSIDE
from workbench.corpus.wording import counted, quoted
from workbench.formats.conllu.block import CONLLU
from workbench.formats.conllu.repair import join_trees, merged_head, retokenise, split_tree
from workbench.formats.escaping import one_line
from workbench.formats.multiwords import multiword_tokens as multiword_tokens
from workbench.formats.multiwords import written_text
from workbench.formats.source_data import Multiword, SourceData

_SPAN_START = re.compile(f"(?<![^{LEVEL}])B-")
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
    """The first part keeps the token's tag and features, and a span covers all the parts.

    Its lemma and other text become unknown, since they were those of another word.
    """
    return _with_source(sentence, _split(sentence, index, parts, layers), index, index + 1)


def make_multiword(
    sentence: Sentence, index: int, words: Sequence[str], layers: Sequence[LayerSpec]
) -> Sentence:
    """Split a token into the words that it stands for, and keep the text as it was written."""
    new = _split(sentence, index, words, layers)
    form, end = sentence.tokens[index], index + len(words)
    is_new = not any(x.start <= index < x.end for x in multiword_tokens(sentence))
    if is_new and len(form.split()) > 1:
        raise WorkbenchError(
            f"{quoted(form)} has a space, which a multiword token can't. Split it."
        )
    if sentence.source and sentence.source.format == CONLLU:
        source = retokenise(sentence, new, index, index + 1, as_multiword=True)
    else:
        format = sentence.source.format if sentence.source else "text"
        kept = _followed(SourceData.of(sentence, format), index, index + 1, len(words))
        if is_new:
            kept = replace(kept, multiwords=sorted([*kept.multiwords, Multiword(index, end, form)]))
        source = kept.source(format)
    new, spaces = replace(new, source=source), _spaces(new)
    for start, end, form in multiword_tokens(new):
        # As when it is imported: "do" "n't" spell "don't", but "de" "le" would not read as "du".
        gap = "" if "".join(new.tokens[start:end]) == form else " "
        spaces[start : end - 1] = [gap] * (end - start - 1)
    return replace(new, spaces=_packed(spaces))


def undo_multiword(sentence: Sentence, index: int, layers: Sequence[LayerSpec]) -> Sentence:
    """Make one token again, as it was written, of the multiword token that this word is in."""
    _check_index(sentence, index)
    for start, end, _ in multiword_tokens(sentence):
        if start <= index < end:
            return merge_tokens(sentence, start, end, layers)
    raise WorkbenchError(f"{quoted(sentence.tokens[index])} isn't part of a multiword token.")


def _split(
    sentence: Sentence, index: int, parts: Sequence[str], layers: Sequence[LayerSpec]
) -> Sentence:
    _check_index(sentence, index)
    parts = [_checked_token(part) for part in parts]
    if len(parts) < 2:
        raise WorkbenchError("A token is split into two parts or more. Say where to split it.")
    _check_length(len(sentence.tokens) + len(parts) - 1)
    tags = {}
    for name, old, kind in _layers(sentence, layers):
        first = old[index] if kind.has_tagset else None
        rest = None if kind.per_token else first and _SPAN_START.sub("I-", first)
        tags[name] = (*old[:index], first, *[rest] * (len(parts) - 1), *old[index + 1 :])
    spaces = _spaces(sentence)
    spaces[index:index] = _gaps(sentence.tokens[index], parts)
    tokens = (*sentence.tokens[:index], *parts, *sentence.tokens[index + 1 :])
    return Sentence(tokens, tags, _packed(spaces))


def merge_tokens(sentence: Sentence, start: int, end: int, layers: Sequence[LayerSpec]) -> Sentence:
    """Make one token of those from `start` up to `end`, with the spacing that was between them.

    It keeps a tag or features that they agree on, and joins the first span that any was in.
    """
    _check_index(sentence, start)
    if end - start < 2:
        raise WorkbenchError("Choose two tokens or more to merge.")
    _check_index(sentence, end - 1)
    spaces = _spaces(sentence)
    inside = [x for x in multiword_tokens(sentence) if start <= x.start and x.end <= end]
    written = SourceData(
        multiwords=[Multiword(a - start, b - start, form) for a, b, form in inside]
    )
    merged = Sentence(sentence.tokens[start:end], {}, tuple(spaces[start:end]), written.source(""))
    text = one_line(written_text(merged))
    head = merged_head(sentence, start, end)
    tags = {
        name: _merged(old, start, end, kind, head) for name, old, kind in _layers(sentence, layers)
    }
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
        head = replace(head, multiwords=[x for x in kept.multiwords if x.end <= before])
        tail = replace(
            tail, multiwords=_moved([x for x in kept.multiwords if x.start >= before], -before)
        )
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
    formats.sort(key=lambda format: format == "text")  # That holds nothing but multiword tokens.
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
    multiwords = multiword_tokens(first) + _moved(multiword_tokens(second), len(first.tokens))
    before = one.before + one.after + other.before if formats[0] == "vertical" else one.before
    kept = SourceData(
        before, other.after, columns, other.fields | one.fields, multiwords=multiwords
    )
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


def _merged(tags: Tags, start: int, end: int, kind: LayerKind, head: int | None) -> Tags:
    merged = tags[start:end]
    known = [tag for tag in merged if tag not in (None, kind.outside)]
    if kind.per_token:
        tag = known[0] if len(set(known)) == 1 and kind.has_tagset else None
        if head is not None and tags[head] is None:
            tag = None  # That of a dependent, such as PUNCT, wouldn't suit the head's relation.
    else:
        tag = next(iter(known), None if None in merged else kind.outside)
        for other in filter(None, known):  # It joins the spans inside that one too.
            around = (tag or "").removesuffix(NOTHING_INSIDE)
            if other.startswith(going_on := _SPAN_START.sub("I-", around) + LEVEL):
                tag = around + LEVEL + other.removeprefix(going_on)
    return kind.well_formed((*tags[:start], tag, *tags[end:]))


def _cells_changed(kept: SourceData, change: Callable[[list[str]], list[str]]) -> SourceData:
    return replace(kept, columns={name: change(cells) for name, cells in kept.columns.items()})


def _with_source(old: Sentence, new: Sentence, start: int, end: int) -> Sentence:
    """`new`, which differs from `old` in the tokens from `start` up to `end`, with its source."""
    if old.source is None:
        return new
    if old.source.format == CONLLU:
        return replace(new, source=retokenise(old, new, start, end))
    count = end - start + len(new.tokens) - len(old.tokens)
    kept = _followed(SourceData.of(old, old.source.format), start, end, count)
    spelt = {
        x.form for x in multiword_tokens(old) if x.form == "".join(old.tokens[x.start : x.end])
    }
    for at, (first, last, form) in enumerate(kept.multiwords):
        if form in spelt:
            kept.multiwords[at] = Multiword(first, last, "".join(new.tokens[first:last]))
    return replace(new, source=_with_text_comment(kept, new).source(old.source.format))


def _followed(kept: SourceData, start: int, end: int, count: int) -> SourceData:
    """After the tokens from `start` up to `end` have become `count` others."""
    shift, added = count - (end - start), [""] * (count - 1)
    around = [
        x._replace(end=x.end + shift) for x in kept.multiwords if x.start <= start and end <= x.end
    ]
    multiwords = [
        *(x for x in kept.multiwords if x.end <= start),
        *(x for x in around if x.end - x.start > 1),
        *_moved([x for x in kept.multiwords if x.start >= end], shift),
    ]
    kept = _cells_changed(kept, lambda cells: [*cells[: start + 1], *added, *cells[end:]])
    return replace(kept, multiwords=multiwords)


def _moved(multiwords: Sequence[Multiword], shift: int) -> list[Multiword]:
    return [Multiword(start + shift, end + shift, form) for start, end, form in multiwords]


def _with_text_comment(kept: SourceData, sentence: Sentence) -> SourceData:
    """With its `# text` comment, if the tokens no longer spell that, made from them."""
    comment = one_line(f"# text = {written_text(replace(sentence, source=kept.source('')))}")
    texts = [line for line in kept.before if line.startswith("# text =")]
    stale = [line for line in texts if "".join(line.split()) != "".join(comment.split())]
    return replace(kept, before=[comment if line in stale else line for line in kept.before])
