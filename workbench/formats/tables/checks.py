"""Refusals and notes for a table whose columns may not hold what they were taken for."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.tables.column_contents import (
    FILLERS,
    are_known_tags,
)
from workbench.formats.tables.column_names import is_usual_tag, role_named
from workbench.formats.value_columns import FEW_ROWS

_ODD_SPACE = re.compile(r"\S+([^\S ])+(\S+)")
_CSV_MARK = re.compile("[,;]")
_LANGUAGE = re.compile(r"[a-z]{2,3}:")
_LIST = re.compile(r"""\[['"].*['"]\]""", re.DOTALL)
_NUMBERED_CHARACTER = re.compile(r"[^ -~][0-9]")


def check_rows(rows: Sequence[list[str]], file: InputFile) -> None:
    """Lines of tags under lines of words can have the shape of a table."""
    tags = [
        cells
        for cells in rows
        if len(cells) > FEW_ROWS and all(is_usual_tag(cell) or cell in ("O", ".") for cell in cells)
    ]
    if len(tags) > 1 and len(tags) * 4 > len(rows):
        remedy = "Under a line of words, a line of tags needs one for each word."
        raise file.error(
            0, "a token in each row", f"only tags in {quoted(' '.join(tags[0]))}", remedy
        )


def check_words(columns: Sequence[list[str]], token: int, name: str, file: InputFile) -> None:
    """A row that holds a whole sentence may have a tag for each word in its last cell."""
    column = columns[token]
    remedy = "Choose the column of tokens."
    if role_named(name) not in (None, "token"):
        raise file.error(0, "a column of tokens", f"none but such as {quoted(name)}", remedy)
    lists = [cell for cell in column if _LIST.fullmatch(cell)]
    if len(lists) * 2 > len(column):
        remedy = "A table with a sentence a row needs lists of one length in each row."
        raise file.error(0, "one token a row", f"lists such as {quoted(lists[0])}", remedy)
    sentences = [
        cell
        for cell, last in zip(column, columns[-1], strict=True)
        if _is_sentence(cell) or (last != cell and cell.count(" ") == last.count(" ") > 1)
    ]
    if len(sentences) * 2 > len(column) > 1:
        remedy += (
            " A table with a sentence a row is read if another column has a tag for each word. "
            "For the text alone, save its column as plain text."
        )
        raise file.error(0, "one token a row", f"text such as {quoted(sentences[0])}", remedy)


def check_extras(column: Sequence[str], width: int, file: InputFile) -> None:
    """A token's cell may hold more than the token: its tag, other tokens, or a language code."""
    joined = [found for cell in column if (found := _ODD_SPACE.fullmatch(cell[:200]))]
    if len(joined) * 2 > len(column) and are_known_tags([found[2] for found in joined]):
        space = f"U+{ord(joined[0][1]):04X} in {quoted(joined[0][0])}"
        raise file.error(0, "a tab or a plain space before each tag", space, "Replace it by a tab.")
    rows = [cell for cell in column if len(parts := _CSV_MARK.split(cell)) > 3 and all(parts[:2])]
    if width == 1 and len(rows) * 2 > len(column) > 1:
        remedy = "Transpose it, so that each token has a row, or choose its separator."
        raise file.error(0, "one token a row", f"several in {quoted(rows[0])}", remedy)
    language = _LANGUAGE.match(column[0]) if len(column) > FEW_ROWS else None
    if language and all(cell.startswith(language[0]) for cell in column):  # As in WikiANN's files.
        remark = f"Every token starts with {quoted(language[0])}, which was read as part of it"
        file.notes.add(f"{remark}. A model will expect the same in the text that it tags")
    if len(column) > FEW_ROWS and _most(column, _NUMBERED_CHARACTER.fullmatch):  # As in Weibo's.
        remark = "The tokens are a character and a digit, which was read as part of the token"
        file.notes.add(remark, quoted(column[0]))


def _most(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(cell)) for cell in cells) * 2 > len(cells)


def check_tags(columns: Sequence[Sequence[str]], main: int, file: InputFile) -> None:
    """The main column may hold text, or more or less than the tags."""
    column = columns[main]
    if len(column) > 2 and _most(column, lambda cell: cell[:1] == "/" and cell[1:2].isalpha()):
        file.notes.add("The tags start with a slash, which was read as part of them")
    for i, marks in enumerate(columns):
        if i != main and {"B", "O"} <= set(marks) <= {"B", "I", "O"}:
            untyped = [cell in FILLERS or cell == "O" for cell in column]
            if untyped == [mark == "O" for mark in marks]:
                file.notes.add(
                    f"Column {i + 1} has B, I and O, and column {main + 1} their types. They were "
                    "read as two layers of tags. For spans, join them in one column, as in B-PER"
                )
    texts = [cell for cell in column if _is_sentence(cell)]
    if len(texts) * 2 > len(column) and len(set(texts)) * 2 > len(texts):
        remedy = 'Choose the column of tags, or the format "text" to read it all as words.'
        raise file.error(0, "a column of tags", f"text such as {quoted(texts[0])}", remedy)


def _is_sentence(cell: str) -> bool:
    return cell.count(" ") >= (2 if cell.endswith((".", "!", "?")) else 3)


def check_ids(column: Sequence[str], file: InputFile) -> None:
    """A mistyped id, or a sheet that was sorted, cuts sentences apart."""
    ids = [id_ for id_, _ in groupby(filter(None, column))]
    shapes = Counter(re.sub(r"\d+(?:[.,-]\d+)*", "0", id_) for id_ in ids)
    usual = max(shapes, key=lambda shape: (shapes[shape], "0" in shape), default="")
    odd = [x for x in ids if not any(map(str.isdigit, x)) or x[0].isdigit() != usual[0].isdigit()]
    if column and not column[0]:
        file.notes.add("The first rows have no sentence id, and were read as a sentence")
    elif odd and len(shapes) == 2 and "0" in usual:
        file.notes.add("A sentence id is unlike the others, and starts a sentence", quoted(odd[0]))
    elif back := [a for a, _, c in zip(ids, ids[1:], ids[2:], strict=False) if a == c]:
        remark = "The rows of a sentence id don't stand together"
        file.notes.add(f"{remark}, and were read as several sentences", quoted(back[0]))
