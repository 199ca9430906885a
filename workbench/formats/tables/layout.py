"""Working out from a table's first rows where it starts and what each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from workbench.corpus.kinds import TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import RANGE
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import guess_scheme, tag_in
from workbench.formats.tables.checks import (
    check_extras,
    check_ids,
    check_rows,
    check_tags,
    check_words,
)
from workbench.formats.tables.column_contents import (
    FILLERS,
    counts_up,
    grouping_column,
    has_flags,
    restarts,
    sentence_column,
    tag_columns,
    token_column,
)
from workbench.formats.tables.column_names import default_name, is_usual_tag, role_named
from workbench.formats.tables.detection import usual_width
from workbench.formats.tables.header import find_header, table_width
from workbench.formats.tables.levels import inner_columns
from workbench.formats.tables.main_column import NESTED, main_column
from workbench.formats.tables.rows import COMMENT, DOCUMENT_START, TableRow, check_columns
from workbench.formats.value_columns import FEW_ROWS, guess_value_layer, text_layer_named

_NAME = re.compile(r"(?![ -~]{,2}$)[^\W\d_][^|=:,]*")


@dataclass(frozen=True, slots=True)
class TableLayout:
    """Where a table's data starts, and what each column holds. Columns are counted from 0."""

    start: int
    """The first line after the title and the header."""
    header: tuple[str, ...] | None
    width: int
    token: int
    tags: tuple[int, ...]
    """The main one last."""
    inner: dict[int, list[int]]
    """For a column of tags, those that hold the spans inside its own, level by level."""
    sentence: int | None
    document: int | None
    index: int | None
    """The column that numbers the tokens of each sentence."""
    blank: tuple[int, ...]
    """Those that were taken to hold nothing, or next to nothing."""
    ragged: bool
    """Whether rows often stop short."""
    texts: dict[int, LayerSpec]
    """The columns of lemmas and other text, with the layer that each makes."""
    flags: int | None
    """The column that says where spaces are missing or sentences end."""
    main_stays: bool
    """Whether the main column would be found again where it is. If not, an export moves it last."""


def is_comment(cells: Sequence[str], text: str) -> bool:
    """Whether a row is a comment, whatever the table's layout."""
    if not cells or not cells[0].startswith("#"):
        return False
    is_prose = cells[0].startswith(("# ", "## ")) or (len(cells) == 1 and " " in cells[0])
    return is_prose or bool(COMMENT.match(text))


def guess_layout(rows: Sequence[TableRow], options: ReadOptions, file: InputFile) -> TableLayout:
    spaced = options.separator == "space"
    rows = [row for row in rows if not is_comment(*row[1:])]
    if spaced:  # Such a row may be a comment too, and the others are enough to go by.
        rows = [row for row in rows if row[1][:1] != ["#"]]
    rows = _without_remarks(_without_ranges(rows))
    header, start = find_header(rows, options, file)
    body = [
        cells if cells and not DOCUMENT_START.fullmatch(cells[0]) else []
        for line, cells, _ in rows
        if line >= start and cells != header
    ]
    filled = [cells for cells in body if cells]
    usual = max(table_width(filled, spaced), len(header or ()))
    width = usual if spaced else max(usual, _stored_width(rows, start, options.separator))
    names = [*(header or ()), *[""] * width][:width]
    roles = [role_named(name) for name in names]
    columns = [[cells[i] if i < len(cells) else "" for cells in filled] for i in range(width)]
    chosen = (options.token_column, options.tag_column, options.sentence_column)
    if filled:
        check_columns(file, width, *chosen)
    token, main, sentence = (number - 1 if number else None for number in chosen)
    if token is not None and token == main:
        raise file.error(0, "tokens and tags in different columns", f"column {token + 1} for both")
    wanted = (options.layer or MAIN_LAYER).casefold()
    if main is None:
        main = next((i for i in range(width) if names[i].casefold() == wanted and i != token), None)
    free = [i for i in range(width) if i not in (token, main, sentence)]
    if token is None:
        check_rows(filled, file)
        token = token_column(columns, roles, free or [0])
        check_words(columns, token, names[token], file)
        check_extras(columns[token], width, file)
    free = [i for i in free if i != token]
    counters = [i for i in free if roles[i] in (None, "index") and counts_up(columns[i])]
    index = next((i for i in counters if (i < token or roles[i]) and restarts(columns[i])), None)
    document = next((i for i in free if roles[i] == "document"), None)
    free = [i for i in free if i != document and not (i in counters and (i < token or roles[i]))]
    if options.sentence_column is None:
        blocks = sum(any_cells for any_cells, _ in groupby(body, key=bool))
        # Where the tokens are numbered, the numbers after them are heads and the like.
        ids = [i for i in free if index is None or i < token or names[i]]
        sentence = sentence_column(columns, roles, ids, token, blocks)
        if sentence is None:
            sentence = grouping_column(columns, names, ids, blocks)
    if sentence is not None:
        check_ids(columns[sentence], file)
    # Remarks are typed beside a table, in a column that has no name and few values.
    nameless = [i for i in free if header and names[i] in ("", default_name(i))]
    spare = {i for i in nameless if columns[i].count("") * 2 > len(filled)} | {*range(usual, width)}
    spare = {i for i in spare if guess_scheme([columns[i]]) == "none"}
    candidates = [i for i in free if i != sentence]
    main, outer_of = inner_columns(columns, names, candidates, main, options.nested)
    candidates = [i for i in candidates if i not in outer_of]
    tags = tag_columns(columns, roles, [i for i in candidates if i not in spare], token, names)
    if not tags or not any(any(columns[i]) or names[i] for i in tags):
        tags = tag_columns(columns, roles, candidates, token, names)
    header_in_doubt = not header and options.header is None
    texts = _text_columns(
        columns,
        names,
        token,
        [i for i in range(width) if i == main or (i in candidates and i not in tags[:-1])],
        tags[-1:],
    )
    if main is None:
        main = next((i for i, layer in texts.items() if layer.name == wanted), None)
    usual_main, doubt = None, ""
    if possible := sorted({*tags, *([] if main is None else [main])}):
        numbers = _sentence_numbers(body, columns, sentence, index)
        usual_main, doubt = main_column(possible, columns, names, numbers, token)
        # A file to be tagged may have an empty column that waits for the tags.
        if options.keep_source_tags and doubt == "is empty" and (roles[possible[-1]] or not header):
            usual_main, doubt = possible[-1], ""
    if main is not None:
        tags = [*(i for i in tags if _may_be_layer(columns[i], names[i]) and i != main), main]
    elif usual_main is not None:
        if doubt and doubt != "is empty":
            last = quoted(names[tags[-1]] or default_name(tags[-1]))
            if doubt == NESTED:
                doubt += ". To make them one layer, read the columns as nested spans (--nested)"
            file.notes.add(
                f"Column {usual_main + 1} was read as the main layer, since {last} {doubt}"
            )
        tags = [
            *(i for i in tags if _may_be_layer(columns[i], names[i]) and i != usual_main),
            usual_main,
        ]
        check_tags(columns, tags[-1], file)
        if header_in_doubt:
            _note_first_row(columns[token], columns[tags[-1]], file)
    elif header_in_doubt and filled and role_named(first := columns[token][0]) == "token":
        file.notes.add("The first row may be a header, but was read as a token", quoted(first))
    ragged = sum(len(cells) < usual for cells in filled) * 10 > max(len(filled), 20)
    blank = tuple(
        i
        for i in candidates
        if i not in tags and not roles[i] and (i in spare or not any(map(tag_in, columns[i])))
    )
    named = tuple(names) if header else None
    return TableLayout(
        start=start, header=named, width=width, token=token, tags=tuple(tags), sentence=sentence,
        document=document, index=index, blank=blank, ragged=ragged, texts=texts,
        flags=next((i for i in candidates if i not in tags and has_flags(columns[i])), None),
        main_stays=tags[-1:] == [usual_main],
        inner={i: [j for j in sorted(outer_of) if outer_of[j] == i] for i in tags},
    )  # fmt: skip


def _text_columns(
    columns: Sequence[list[str]],
    names: Sequence[str],
    token: int,
    free: Sequence[int],
    last: Sequence[int],
) -> dict[int, LayerSpec]:
    """The first column of each text layer. The `last` column of tags may be lemmas after all."""
    found: dict[LayerSpec, int] = {}
    for i in sorted(free, key=lambda i: not text_layer_named(names[i])):
        layer = guess_value_layer(names[i], columns[i], columns[token])
        if layer and layer.kind is TEXT and (i not in last or len(columns[i]) > FEW_ROWS):
            found.setdefault(layer, i)
    return {i: layer for layer, i in sorted(found.items(), key=lambda pair: pair[1])}


def _may_be_layer(column: Sequence[str], name: str) -> bool:
    """An empty column is a layer only if its name is one for tags, or is an ordinary word."""
    return (
        not FILLERS.issuperset(column)
        or role_named(name) == "tag"
        or (name.islower() and name.isalpha())
    )


def _sentence_numbers(
    body: Sequence[list[str]], columns: Sequence[list[str]], ids: int | None, index: int | None
) -> list[int]:
    """For each row that isn't empty, a number that it shares with the rest of its sentence."""
    starts = [not before for before, cells in pairwise([[], *body]) if cells]
    if ids is not None:
        starts = [bool(b) and a != b for a, b in pairwise(["", *columns[ids]])]
    elif index is not None:
        starts = [
            a or cell == columns[index][0] for a, cell in zip(starts, columns[index], strict=True)
        ]
    return list(accumulate(map(int, starts)))


def _stored_width(rows: Sequence[TableRow], start: int, separator: str | None) -> int:
    """The longest row that stays within the cells that most rows have, counting empty ones."""
    body = [row for row in rows if row[0] >= start]
    lengths = {len(cells) for _, cells, _ in body}
    if separator is not None and len(lengths - {0}) > 1:
        room = usual_width([text for _, _, text in body], separator)
        lengths = {length for length in lengths if length <= room}
    return max(lengths, default=0)


def _note_first_row(words: Sequence[str], tags: Sequence[str], file: InputFile) -> None:
    """A header in an unknown language can look just like a token and its tag."""
    if len(tags) < 2 or tags.count(tags[0]) > 1 or is_usual_tag(tags[0].upper().split(" ")[0]):
        return
    word, tag = words[0], tags[0]
    # A header's cells are words, and either all of them are in capitals or none is.
    if _NAME.fullmatch(word) and _NAME.fullmatch(tag) and word.isupper() == tag.isupper():
        remark = "The first row may be a header, but was read as a token and its tag"
        file.notes.add(remark, quoted(f"{word} {tag}"))


def _without_ranges(rows: Sequence[TableRow]) -> Sequence[TableRow]:
    """A row numbered `3-4` above those of 3 and 4 is a multiword token, as in CoNLL-U."""
    firsts = [cells[0] if cells else "" for _, cells, _ in rows]
    pairs = zip(rows, pairwise([*firsts, ""]), strict=True)
    return [
        row
        for row, (own, after) in pairs
        if not (own.startswith(f"{after}-") and RANGE.fullmatch(own))
    ]


def _without_remarks(rows: Sequence[TableRow]) -> Sequence[TableRow]:
    """Where every other row starts with a number, one that starts with # is a comment."""
    others = [row for row in rows if row[1][:1] != ["#"] or any(map(role_named, row[1]))]
    return others if counts_up([cells[0] for _, cells, _ in others if cells]) else rows
