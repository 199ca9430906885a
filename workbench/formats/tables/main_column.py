"""Choosing the main layer among a table's columns of tags: the last one that is plausible."""

import re
from collections.abc import Sequence

from workbench.corpus.spans import OUTSIDE
from workbench.formats.schemes import guess_scheme
from workbench.formats.tables.column_contents import FILLERS
from workbench.formats.tables.levels import are_chunks

NESTED = "has spans inside those of another"

_NESTED_NAME = re.compile(r"(?i)nest|inner|embedded|(?<![a-z])meto(?![a-z])|fine-comp")
_PREDICTED_NAME = re.compile(r"(?i)(?:y_)?pred(?:s|icted|ictions?)?(?:[_ ](?:tag|label)s?)?")
_LINK = re.compile(r"Q[0-9]+|NIL|--NME--|https?://\S+|/m/\w+")
_MARKS = {"yes", "no", "y", "n", "space", "nospace", "newline", "true", "false", "0", "1"}
_NEARLY_ALL = 0.9  # Annotators' slips leave a few nested spans outside any other.
_FEWEST_WORDS = 12  # Fewer tags may all happen to differ.
_FEWEST_ROWS = 4  # In fewer, any column may happen to have one value.


def main_column(
    tags: Sequence[int],
    columns: Sequence[list[str]],
    names: Sequence[str],
    sentences: Sequence[int],
    token: int,
) -> tuple[int, str]:
    """The column, and why it isn't the last if it isn't. `sentences` numbers each row's."""
    spans = [i for i in tags if has_spans(columns[i])]
    if all(i < token for i in tags) and spans and not names[token]:
        return spans[-1], ""  # The table is in reverse, with the tokens last.
    doubts = {i: _doubt(i, spans, columns, names[i], sentences, token) for i in tags}
    plausible = [i for i in tags if not doubts[i]]
    if not plausible:
        plausible = [i for i in tags if not FILLERS.issuperset(columns[i])] or [tags[-1]]
    # HIPE's files have six columns of entities, and its task is this one.
    main = next((i for i in plausible if names[i] == "NE-COARSE-LIT"), plausible[-1])
    return main, "" if main == tags[-1] else doubts[tags[-1]]


def _doubt(
    index: int,
    spans: Sequence[int],
    columns: Sequence[list[str]],
    name: str,
    sentences: Sequence[int],
    token: int,
) -> str:
    column = columns[index]
    values = set(column) - FILLERS
    if not values:
        return "is empty"
    if _PREDICTED_NAME.fullmatch(name):
        return "is named as a model's predictions"
    if guess_scheme([list(values)]) != "none":
        outer = [i for i in spans if i < index and not are_chunks(columns[i])]
        if outer and (
            _NESTED_NAME.search(name) or any(_lies_within(column, columns[i]) for i in outer)
        ):
            return "has no spans" if values == {OUTSIDE} else NESTED
        return ""  # With nothing but O it is still the column that other files of the corpus fill.
    if all(map(_LINK.fullmatch, values - {OUTSIDE})):
        return "has links to a knowledge base"
    filled = [
        (number, cell) for number, cell in zip(sentences, column, strict=True) if cell in values
    ]
    count = len({number for number, _ in filled})
    # Universal NER has the annotator's name beside each span, and a dash elsewhere.
    marked = [cell in values for cell in column]
    beside = any(marked == [cell != OUTSIDE for cell in columns[i]] for i in spans)
    if beside and "-" in column and len(set(filled)) == count:
        return "has only a name beside each span"
    if len(filled) >= _FEWEST_ROWS and len(filled) * 2 > len(column):
        if len(values) == 1:
            return "has one value throughout"
        if len(set(filled)) == count and len(filled) >= 2 * count:
            return "has one value for each sentence"
    if len(values) >= max(len(filled) * _NEARLY_ALL, _FEWEST_WORDS) and all(map(_is_word, values)):
        return "has words, which seldom come again as tags do"
    # In English some tags are spelt like their words, such as "to".
    same = {a for a, b in zip(column, columns[token], strict=True) if a == b and not a.isascii()}
    if sum(map(str.isalpha, same)) >= max(2, len(values) / 4):
        return "often repeats the word, as a reading does"
    marks = {value.casefold() for value in values}
    if marks <= _MARKS and "spac" in "".join([name.casefold(), *marks]):
        return "marks spacing"
    return ""


def _is_word(cell: str) -> bool:
    return cell[1:].islower() or not any(map(str.isalnum, cell[1:]))


def has_spans(column: Sequence[str]) -> bool:
    values = set(column) - FILLERS - {OUTSIDE}
    return guess_scheme([list(values)]) != "none"


def _lies_within(inner: Sequence[str], outer: Sequence[str]) -> bool:
    blank = {OUTSIDE, *FILLERS}
    covered = [
        cell not in blank for mine, cell in zip(inner, outer, strict=True) if mine not in blank
    ]
    fewer = len(covered) < sum(cell not in blank for cell in outer)
    return fewer and sum(covered) >= len(covered) * _NEARLY_ALL
