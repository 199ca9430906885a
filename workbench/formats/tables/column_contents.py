"""Telling from its cells what a column holds. Columns are counted from 0."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from workbench.formats.schemes import guess_scheme
from workbench.formats.tables.column_names import is_usual_tag
from workbench.formats.value_columns import are_features, are_lemmas, text_layer_named

FILLERS = {"", "_", "-", "*", "--", "-X-"}
NO_SPACE = {"NoSpaceAfter", "SpaceAfter=No"}
END_OF_SENTENCE = {"EndOfSentence", "PySBDSegment"}

_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?(?:E[+-][0-9]+)?")
_SHAPE = re.compile(r"[Xxd\W]+")
_ID_NAME = re.compile(r"(?i)(?:tweet|post|comment|review|message|line|example)[ _-]?id$")
_TEXT_NAME = re.compile(r"(?i)text|sentence|tweet|utterance")
_WHOLE_NUMBER = re.compile(r"(\d{1,9})(?:[.,]0+)?")


def whole_number(cell: str) -> int | None:
    match = _WHOLE_NUMBER.fullmatch(cell)
    return int(match[1]) if match else None


def counts_up(column: Sequence[str]) -> bool:
    """Whether it goes 1, 2, 3, perhaps from 0, and perhaps starting again."""
    numbers = [number for cell in column if (number := whole_number(cell)) is not None]
    if not numbers or len(numbers) * 10 < len(column) * 9:
        return False
    steps = sum(b == a + 1 for a, b in pairwise(numbers))
    restarts = sum(b <= min(a, 1) for a, b in pairwise(numbers))
    repeats = sum(a == b for a, b in pairwise(numbers))
    return (steps + restarts) * 10 >= (len(numbers) - 1) * 9 and steps > repeats


def restarts(column: Sequence[str]) -> bool:
    numbers = [number for cell in column if (number := whole_number(cell)) is not None]
    return any(b < a for a, b in pairwise(numbers)) or (len(numbers) < 100 and numbers[0] <= 1)


def _id_runs(column: Sequence[str]) -> int:
    """How many stretches of one id the column has, or 0 if it doesn't hold ids."""
    ids = [value for value, _ in groupby(filter(None, column))]
    if not column or not column[0] or len(set(ids)) < len(ids) or len(ids) == len(column):
        return 0
    return len(ids) if all(any(map(str.isdigit, value)) for value in ids) else 0


def token_column(
    columns: Sequence[list[str]], roles: Sequence[str | None], free: Sequence[int]
) -> int:
    """The first that could be words. One that numbers, groups or tags them can't."""
    if named := [i for i in free if roles[i] == "token"]:
        return min(named, key=lambda i: "".join(columns[i]).count(" ") > len(columns[i]))
    if (
        len(columns) == 2
        and len(free) == 2
        and not counts_up(columns[0])
        and not _id_runs(columns[0])
    ):
        known = are_known_tags(columns[0]) and any(map(str.islower, "".join(columns[1])))
        return int(
            _are_tags_of(columns[0], columns[1]) or (known and not are_known_tags(columns[1]))
        )
    if len(columns) == 2 and len(free) == 2 and all(map(is_usual_tag, columns[1])):
        return 0
    filled = [i for i in free if roles[i] is None and not FILLERS.issuperset(columns[i])]
    possible = [i for i in filled if not (_id_runs(columns[i]) or counts_up(columns[i]))]
    likely = [
        i
        for i in possible
        if not (all(map(_NUMBER.fullmatch, columns[i])) or are_ids(columns[i]))
        and (len(set(columns[i])) > 1 or len(columns[i]) < 5)
    ]
    words = [i for i in likely if not are_known_tags(columns[i])]
    if words and words[0] != likely[0]:
        return words[0]
    if len(likely) > 1 and _are_tags_of(columns[likely[0]], columns[likely[1]]):
        return likely[1]
    # Numbers or codes are the tokens after all, if what follows them can only be tags.
    if likely and likely[0] < len(columns) - 1 and not "".join(columns[likely[0]]).isupper():
        return likely[0]
    return (possible or free)[0]


def are_ids(column: Sequence[str]) -> bool:
    """Such as `w1`, `w2` or `3-1`, `3-2`."""
    shapes = {re.sub("[0-9]+", "0", cell) for cell in column}
    return len(column) > 2 and len(shapes) == 1 and "0" in shapes.pop()


def are_known_tags(column: Sequence[str]) -> bool:
    """Whether they are span tags, features, or mostly well-known parts of speech."""
    cells = [cell for cell in column if cell not in FILLERS]
    usual = sum(is_usual_tag(cell.upper()) for cell in cells) * 2 > len(cells)
    return usual or guess_scheme([cells]) != "none" or are_features(cells)


def _are_tags_of(tags: Sequence[str], words: Sequence[str]) -> bool:
    if guess_scheme([words]) != "none":
        return False
    if len(set(tags)) > 1 and guess_scheme([tags]) != "none":
        return True
    lower = [sum(any(map(str.islower, cell)) for cell in column) for column in (tags, words)]
    return not lower[0] and lower[1] * 2 > len(words) and len(set(tags)) < len(set(words))


def sentence_column(
    columns: Sequence[list[str]],
    roles: Sequence[str | None],
    free: Sequence[int],
    token: int,
    blocks: int,
) -> int | None:
    if named := [i for i in free if roles[i] == "sentence" and any(columns[i])]:
        return named[0]
    runs = {i: _id_runs(columns[i]) for i in free if roles[i] in (None, "index")}
    # After the tokens, a lone column of this kind is more likely their tags.
    placed = [i for i in runs if i < token or roles[i] or (len(free) > 1 and runs[i] > 1)]
    best = max(placed, key=runs.__getitem__, default=None)
    # Ids that span several blocks of rows are those of documents.
    return best if best is not None and runs[best] and runs[best] * 2 > blocks else None


def grouping_column(
    columns: Sequence[list[str]], names: Sequence[str], free: Sequence[int], blocks: int
) -> int | None:
    """One that stays the same through each sentence: an id of letters, or the sentence's text."""
    for i in free:
        values = [value for value, _ in groupby(columns[i])]
        in_runs = blocks < len(values) <= len(columns[i]) // 2 and all(values)
        are_texts = sum(value.count(" ") > 1 for value in values) * 2 > len(values)
        if in_runs and (_ID_NAME.search(names[i]) or (are_texts and _TEXT_NAME.search(names[i]))):
            return i
    return None


def tag_columns(
    columns: Sequence[list[str]],
    roles: Sequence[str | None],
    free: Sequence[int],
    token: int,
    names: Sequence[str],
) -> list[int]:
    words = columns[token]
    free = [i for i in free if roles[i] in (None, "tag") and not text_layer_named(names[i])]
    not_ids = [i for i in free if roles[i] or i > token or names[i] or not _id_runs(columns[i])]
    found = [i for i in not_ids if roles[i] or holds_tags(columns[i], words, bool(names[i]))]
    if any(i > token for i in found):
        found = [i for i in found if i > token or names[i]]
    return (
        found
        or [
            i for i in free if i > token and set(columns[i]) != {"-"} and not has_flags(columns[i])
        ][-1:]
    )


def has_flags(column: Sequence[str]) -> bool:
    """Whether it says where spaces are missing or sentences end, as MISC does in HIPE's files."""
    items = {item for cell in set(column) for item in cell.split("|")}
    return not items.isdisjoint(NO_SPACE | END_OF_SENTENCE | {"SpaceAfter=Yes"})


def holds_tags(column: Sequence[str], words: Sequence[str], named: bool) -> bool:
    pairs = [(cell, word) for cell, word in zip(column, words, strict=True) if cell not in FILLERS]
    if not pairs:
        return named and "_" in column
    cells = [cell for cell, _ in pairs]
    if guess_scheme([cells]) != "none" or are_features(cells):
        return True
    if {cell.casefold() for cell in cells} <= {"true", "false"} or has_flags(cells):
        return False
    if column.count("-") * 2 > len(column) or all(map(_NUMBER.fullmatch, cells)):
        return False
    numbered = are_ids(cells) and counts_up([re.sub("[^0-9]", "", cell) for cell in cells])
    if numbered or (
        "xx" in "".join(cells) and all(map(_SHAPE.fullmatch, cells))
    ):  # spaCy's word shapes
        return False
    lemmas = are_lemmas(column, words)
    remarks = sum(" " in cell for cell in cells) * 2 > len(cells)
    constant = len(cells) > 10 and len(set(cells[1:])) == 1
    constant = constant and (cells[-1].islower() or not any(map(str.isalnum, cells[-1])))
    if named:
        # Tags such as "proper noun" come again, and have `_` where remarks have nothing.
        has_gaps = "_" in column
        remarks = remarks and not (has_gaps or len(set(cells)) * 2 <= len(cells))
        constant = constant and not has_gaps
    varied = len(cells) > 200 and len(set(cells)) * 2 > max(len(set(words)), 400)
    return not (lemmas or remarks or constant or varied)
