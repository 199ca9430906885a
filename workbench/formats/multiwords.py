"""Multiword tokens: one written token that stands for several words, as `del` does for `de el`.

A project's tokens are the words. How they were written is in the sentence's source.
"""

import re

from workbench.corpus.sentences import Sentence
from workbench.formats.conllu.block import CONLLU, RANGE, ConlluBlock
from workbench.formats.source_data import Multiword, SourceData

_MAY_HAVE_RANGE = re.compile(r"-[0-9]+[\t\r\n]")


def multiword_tokens(sentence: Sentence) -> list[Multiword]:
    source = sentence.source
    if source is None:
        return []
    if source.format != CONLLU:
        return (
            SourceData.of(sentence, source.format).multiwords if "multiwords" in source.data else []
        )
    block = ConlluBlock.of(sentence) if _MAY_HAVE_RANGE.search(source.data) else None
    found: list[Multiword] = []
    for row in block.rows if block else ():
        if ends := RANGE.fullmatch(row.cells.get("ID", "")):
            start, end = int(ends[1]) - 1, int(ends[2])
            if (found[-1].end if found else 0) <= start < end <= len(sentence.tokens):
                found.append(Multiword(start, end, row.cells["FORM"]))
    return found


def written_text(sentence: Sentence) -> str:
    """The sentence with its multiword tokens as they were written."""
    tokens, spaces = list(sentence.tokens), list(sentence.spaces or " " * len(sentence.tokens))
    for start, end, form in reversed(multiword_tokens(sentence)):
        tokens[start:end] = [form]
        del spaces[start : end - 1]
    return Sentence(tuple(tokens), spaces=tuple(spaces)).text
