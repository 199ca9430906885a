"""The brackets and rules that some well-known corpora put among their `word/TAG` items."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from workbench.formats.io.input_file import InputFile

Items = tuple[int, list[str]]
"""The items of a line or of a sentence, with the line on which they start."""

SENTENCE_MARK = re.compile(r"(?<!\S)(?:</?[sp]>|###/###)(?!\S)")
MARKUP_LINE = re.compile(r"\s*+(?:</?[A-Za-z]\w*+(?: \w+=[^<>]*+)?>|###/###)\s*+")
"""A line such as `<Sentence id=4>`, in a file that has an end tag."""

_RULE = re.compile("={20,}")
_CLOSER = re.compile(r".+/(?:''|\)|-RRB-)")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z]+)\][a-z]+")


def is_penn(lines: Sequence[list[str]]) -> bool:
    """Whether it is laid out as the Penn Treebank's tagged files, with a line for each chunk."""
    chunks = sum(len(items) > 2 and (items[0], items[-1]) == ("[", "]") for items in lines)
    rules = sum(len(items) == 1 and bool(_RULE.fullmatch(items[0])) for items in lines)
    bare = sum("/" not in item for items in without_layout(lines) for item in items)
    return (chunks > 1 or min(chunks, rules) > 0) and bare < chunks


def without_layout(lines: Iterable[list[str]]) -> Iterator[list[str]]:
    for items in lines:
        notice = bool(items) and items[0].startswith("*x*")
        yield [i for i in items if not (notice or i in ("[", "]") or _RULE.fullmatch(i))]


def penn_sentences(lines: Iterable[Items], file: InputFile) -> Iterator[Items]:
    """A sentence ends at a rule, or at the tag `.` and the closing marks after it."""
    first, sentence, stopped = 1, list[str](), False
    for number, items in lines:
        stopped = stopped or any(map(_RULE.fullmatch, items))
        for item in next(without_layout([items])):
            if stopped and not (_CLOSER.fullmatch(item) or item.endswith("/.")):
                if sentence:
                    yield first, sentence
                sentence, stopped = [], False
            first = first if sentence else number
            sentence.append(item)
            stopped = stopped or item.endswith("/.")
        file.check_sentence(first, len(sentence))
    if sentence:
        yield first, sentence


def marked_sentences(lines: Iterable[Items], file: InputFile) -> Iterator[Items]:
    """`<s>` and `</s>` end a sentence, as a line does."""
    for number, items in lines:
        for is_mark, run in groupby(items, lambda item: bool(SENTENCE_MARK.fullmatch(item))):
            if is_mark:
                file.notes.on_line(number, "Marks such as <s> were read as sentence breaks")
            else:
                yield number, list(run)


def without_compounds(items: list[str]) -> list[str]:
    """Reads `[a/n b/n]nt`, as the People's Daily corpus marks a name, as `a/n b/n`."""
    plain, opened = list(items), None
    for index, item in enumerate(items):
        if item[0] == "[" and "/" in item[2:]:
            opened = index
        if opened is not None and opened < index and (end := _COMPOUND_END.fullmatch(item)):
            plain[opened], plain[index], opened = items[opened][1:], end[1], None
    return plain
