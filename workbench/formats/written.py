"""A sentence as it was written, and the same sentence split into other words."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from workbench.corpus.limits import MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import (
    UNSPACED_SCRIPTS,
    SplitBy,
    SplitText,
    Tokeniser,
    WrittenToken,
    lacks_spaces,
)
from workbench.formats.multiwords import multiword_tokens
from workbench.formats.source_data import Multiword, SourceData

_UNSPACED = re.compile(f"[{UNSPACED_SCRIPTS}\u3001-\u303f\uff01-\uff60]")
_CLOSING = re.compile(r"""[.,;:!?%…،؛؟։।]+|''|['’][^\W\d]{1,2}|n['’]t""", re.IGNORECASE)
_OPENING = re.compile(r"[¿¡$£#]|``|[^\W\d]+['’]")


def as_written(sentence: Sentence, spaces: Sequence[str] | None = None) -> SplitText:
    """With its multiword tokens as they were written, and without its closing spacing."""
    spaces = spaces or sentence.spaces or " " * len(sentence.tokens)
    multiwords = {multiword.start: multiword for multiword in multiword_tokens(sentence)}
    parts: list[str] = []
    tokens, first, offset = [], 0, 0
    while first < len(sentence.tokens):
        _, end, form = multiwords.get(first) or (first, first + 1, sentence.tokens[first])
        tokens.append(WrittenToken(offset, offset + len(form), sentence.tokens[first:end]))
        parts += form, spaces[end - 1]
        first, offset = end, offset + len(form) + len(spaces[end - 1])
    return SplitText("".join(parts[:-1]), tokens)


def as_raw_text(sentence: Sentence) -> SplitText:
    """The same, with spacing guessed if the file had a space after every token."""
    if sentence.spaces is not None and "" in sentence.spaces[:-1]:
        return as_written(sentence)
    tokens, spaces, quoting = sentence.tokens, [], False
    # A hyphen alone may have stood in a compound or been a dash, so sentences take turns.
    compounds = len(tokens) % 2 == 0
    for before, after in pairwise(tokens):
        quoting ^= before == '"'
        touching = (
            _UNSPACED.match(before[-1])
            or _UNSPACED.match(after)
            or _CLOSING.fullmatch(after)
            or _OPENING.fullmatch(before)
            or unicodedata.category(after[0]) in ("Pe", "Pf")
            or unicodedata.category(before[-1]) in ("Ps", "Pi")
            or (quoting and '"' in (before, after))
            or (compounds and not {before, after}.isdisjoint("-/"))
        )
        spaces.append("" if touching else " ")
    return as_written(sentence, [*spaces, " "])


def by_rule(text: str) -> SplitText:
    from workbench.corpus.text.token_rules import token_extents  # They are slow to compile.

    return SplitText(text, [WrittenToken(a, b, (text[a:b],)) for a, b in token_extents(text)])


def split_by_of(sentence: Sentence) -> SplitBy:
    """Where its tokens came from. For a sentence of release 1.0, it is judged from them."""
    if sentence.split_by is not None:
        return sentence.split_by
    return SplitBy.RULES if is_as_by_rule(sentence) else SplitBy.REPAIR


def is_as_by_rule(sentence: Sentence) -> bool:
    written = as_written(sentence)
    return written == by_rule(written.text)


def with_words(sentence: Sentence, split: SplitText, split_by: SplitBy) -> Sentence:
    """A sentence of raw text with other tokens, and no tags. `split` has its text as written."""
    tokens: list[str] = []
    spaces: list[str] = []
    multiwords = []
    following = [token.start for token in split.tokens[1:]]
    for (start, end, words), next_start in zip(split.tokens, [*following, None], strict=True):
        form = split.text[start:end]
        if len(words) > 1 or words[0] != form:
            multiwords.append(Multiword(len(tokens), len(tokens) + len(words), form))
            spaces += ["" if "".join(words) == form else " "] * (len(words) - 1)
        tokens += words
        spaces.append(split.text[end:next_start])
    spaces[-1] += sentence.spaces[-1] if sentence.spaces else " "
    source = sentence.source
    if source or multiwords:
        format_ = source.format if source else "text"
        source = replace(SourceData.of(sentence, format_), multiwords=multiwords).source(format_)
    return Sentence(tuple(tokens), {}, tuple(spaces), source, split_by=split_by)


def split_again(sentences: Sequence[Sentence], tokeniser: Tokeniser) -> list[Sentence]:
    """Untagged sentences of raw text, with the tokeniser's words unless those pass a limit."""
    found = tokeniser.split([as_written(sentence).text for sentence in sentences])
    return [
        with_words(sentence, split, SplitBy.TOKENISER) if _is_usable(split) else sentence
        for sentence, split in zip(sentences, found, strict=True)
    ]


def split_raw_text(text: str, mode: str, tokeniser: Tokeniser | None) -> list[Sentence]:
    """The rules find the sentences. A tokeniser finds their words, unless the mode does."""
    from workbench.corpus.text.tokenise import split_text  # Its rules are slow to compile.

    sentences = list(split_text(text, mode))
    by_rule = sentences and sentences[0].split_by is SplitBy.RULES
    return split_again(sentences, tokeniser) if tokeniser and by_rule else sentences


def needs_tokeniser(sentence: Sentence) -> bool:
    """Whether rules have split a script that has no spaces, and so can't have found its words."""
    return sentence.split_by is SplitBy.RULES and lacks_spaces(sentence.text)


def _is_usable(split: SplitText) -> bool:
    words = split.words
    return (
        0 < len(words) <= MAX_SENTENCE_TOKENS
        and split.tokens[0].start == 0
        and max(map(len, words)) <= MAX_TOKEN_CHARACTERS
    )
