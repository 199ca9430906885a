"""Tables that follow rules of their own: NeGra's export format, CoNLL-2012 and the like.

Each is read as sentences of rows. What isn't a token or a layer is left out, with a note.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import quoted
from workbench.formats.contents import Item, OpenedFile
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.io.literals import value_of
from workbench.formats.options import MAIN_LAYER, SLASH_SEPARATORS, ReadOptions
from workbench.formats.schemes import FileLayer, is_span_tag, layer_values, tag_in
from workbench.formats.tables import tagged_lines
from workbench.formats.tables.column_names import is_usual_tag
from workbench.formats.tables.rows import TableRow
from workbench.formats.tables.sentence_rows import sentence_row_separator

_Line = tuple[int, list[str] | Document | None]
"""A line's number, and a token with its layers' cells, a document's start or a sentence's end."""

_SAMPLE_LINES = 5000
_BRACKETS = re.compile(r"((?:\([^()*\s]+)*)\*?(\)*)")
_ONTONOTES_COLUMNS = 12  # and one more for each predicate of the sentence
_CONLL_2009_COLUMNS = 14  # and likewise
_FEWEST_FIXED_COLUMNS = 6  # In a narrower table, rows of another length are more likely a fault.


@dataclass(frozen=True, slots=True)
class _Notation:
    fits: Callable[[str], object]
    """Whether the start of a file shows it."""
    lines: Callable[[Iterable[tuple[int, str]], InputFile], Iterator[_Line]]
    layers: tuple[str, ...]
    remark: str


def _negra(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    """Format 3 has word, tag, morphology, edge and parent. Format 4 has a lemma after the word."""
    inside = False
    for number, line in lines:
        cells = re.split(r"(?:^|\s)%%", line)[0].split()
        if cells[:1] in (["#BOS"], ["#EOS"]):
            inside = cells[0] == "#BOS"
            yield number, None
        elif inside and cells and not re.fullmatch("#[5-9][0-9][0-9]", cells[0]):
            if len(cells) < 5:
                raise file.error(number, "a NeGra row of 5 columns or more", quoted(line.strip()))
            # Secondary edges come in pairs, so an odd number of cells means no lemma.
            word, lemma, tag, morph = [cells[0], "--", *cells[1:3]] if len(cells) % 2 else cells[:4]
            yield number, [word, *("" if cell == "--" else cell for cell in (tag, morph, lemma))]


def _ontonotes(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    """Columns 4, 5 and 11 hold the word, its tag, and entities as `(PER*` and `*)`."""
    around: list[str] = []
    for number, line in lines:
        cells = line.split()
        if not cells or line.startswith(("#begin", "#end")):
            around, name = [], re.match(r"#begin document (.*)", line)
            yield number, Document(name[1].strip()) if name else None
            continue
        if len(cells) < _ONTONOTES_COLUMNS or not (marks := _BRACKETS.fullmatch(cells[10])):
            expected = "a CoNLL-2012 row, with an entity such as (PER* or * in column 11"
            raise file.error(number, expected, quoted(line.strip()))
        opened = marks[1].split("(")[1:]
        tag = "|".join([*(f"I-{x}" for x in around), *(f"B-{x}" for x in opened)]) or OUTSIDE
        around += opened
        if len(around) > MAX_SPAN_DEPTH:
            raise file.error(number, f"spans nested at most {MAX_SPAN_DEPTH} deep", "more")
        del around[max(len(around) - len(marks[2]), 0) :]
        yield number, [cells[3], tag, "" if cells[4] == "-" else cells[4]]


def _conll_2009(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    """Columns 3, 5 and 7 hold the lemma, tag and features. A model's guess follows each."""
    for number, line in lines:
        cells = line.rstrip().split("\t")
        if not line.strip() or line[0] == "#":
            yield number, None
        elif len(cells) < _CONLL_2009_COLUMNS:
            expected = f"a CoNLL-2009 row of {_CONLL_2009_COLUMNS} columns or more"
            raise file.error(number, expected, quoted(line.strip()))
        else:
            yield number, [cells[1], cells[4], cells[6], cells[2]]


def _tweets(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    """Under a line `TWEET` and a line `TOKENS`, each row has a tag and then its token."""
    for number, line in lines:
        cells = line.rstrip("\r\n").split("\t")
        if not line.strip() or cells[0] in ("TWEET", "TOKENS"):
            yield number, None
        elif len(cells) != 2:
            raise file.error(number, "a tag, a tab and a token", quoted(line.strip()))
        else:
            yield number, cells[::-1]


def _tuples(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    """`('Ann', 'NNP')`, as Python prints a word and its tag."""
    for number, line in lines:
        match value_of(line.strip().rstrip(","), number, file) if line.strip() else None:
            case None:
                yield number, None
            case (str(word), str(tag)):
                yield number, [word, tag]
            case _:
                raise file.error(number, "a pair such as ('Ann', 'NNP')", quoted(line.strip()))


def _has_only_tags(text: str) -> bool:
    items = text[:10_000].split()[:1000]
    return (
        all(map(is_span_tag, items[:-1])) and sum(map(is_usual_tag, items)) > 1 and OUTSIDE in items
    )


def _refuse_tags(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
    remedy = "Put each word beside its tag, or a line of words above each line of tags."
    raise file.error(0, "words with their tags", "nothing but tags", remedy)


def _by_line(layout: tagged_lines.Layout, remark: str) -> _Notation:
    """One with a sentence a line."""
    names = (MAIN_LAYER, *(f"line {n}" for n in range(2, tagged_lines.MOST_TAG_LINES + 1)))

    def rows(lines: Iterable[tuple[int, str]], file: InputFile) -> Iterator[_Line]:
        try:
            for number, words, layers in layout(lines):
                blank = [[""] * len(words)] * (len(names) - len(layers))
                for row in zip(words, layers[-1], *layers[:-1], *blank, strict=True):
                    yield number, list(row)
                yield number, None
        except tagged_lines.Misfit as misfit:
            raise file.error(misfit.line, misfit.expected, misfit.found) from None

    return _Notation(
        lambda text: tagged_lines.has_layout(text.split("\n", 50)[:50], layout), rows, names, remark
    )


_NOTATIONS = (
    _Notation(
        re.compile(r"^#BOS[ \t]+\d|^#FORMAT [34]\s*$", re.MULTILINE).search,
        _negra,
        (MAIN_LAYER, "morph", "lemma"),
        "This is NeGra's export format. Its trees were left out",
    ),
    _Notation(
        re.compile(
            r"\A\s*(?:#begin document.*\s+)?\S+(?:[ \t]+\d+){2}(?:[ \t]+\S+){7}"
            r"[ \t]+(?:\*|\(\S+[*)])[ \t]+\S"
        ).search,
        _ontonotes,
        (MAIN_LAYER, "pos"),
        "This is CoNLL-2012. Its trees, senses, roles and coreference were left out",
    ),
    _Notation(
        re.compile(
            r"\A\s*(?:#.*\n)*+1(?:\t[^\t\n]+){3}\t[^\t\n_][^\t\n]*(?:\t[^\t\n]+){3}"
            r"\t\d+\t(?:\d+|_)(?:\t[^\t\n]+){2}\t[Y_]\t"
        ).search,
        _conll_2009,
        (MAIN_LAYER, "feats", "lemma"),
        "This is CoNLL-2009. Its trees, roles and predicted columns were left out",
    ),
    _Notation(
        re.compile(r"\A\s*TWEET\t.*\s+TOKENS\s").search,
        _tweets,
        (MAIN_LAYER,),
        "The lines TWEET and TOKENS were read as sentence breaks",
    ),
    _Notation(
        re.compile(r"""\A\s*(?:\((?:'[^'\n]+'|"[^"\n]+"), ?'[^'\n]+'\),?\n+){2}""").search,
        _tuples,
        (MAIN_LAYER,),
        "Each line was read as a word and its tag, and each blank line as a sentence break",
    ),
    _Notation(_has_only_tags, _refuse_tags, (), ""),
    _by_line(tagged_lines.after_bars, "Each line was read as words, |||, and their tags"),
    _by_line(tagged_lines.between_marks, "BOS, EOS and each sentence's intent were left out"),
    _by_line(tagged_lines.on_next_lines, "Each line of tags was read as those of the words above"),
    _by_line(tagged_lines.joined, "Each word was read as having its tag joined to it"),
    _by_line(tagged_lines.in_turn, "Each line was read as words and tags in turn"),
)


def is_table_notation(file: InputFile, options: ReadOptions) -> bool:
    return bool(_notation_of(file, options) or sentence_row_separator(file, options))


def _notation_of(file: InputFile, options: ReadOptions) -> _Notation | None:
    if options.token_column or options.tag_column or options.separator in SLASH_SEPARATORS:
        return None
    start = (
        ""
        if file.is_archive
        else "\n".join(map(str.rstrip, split_lines(file.sample)[:_SAMPLE_LINES]))
    )
    return next((notation for notation in _NOTATIONS if notation.fits(start)), None)


def read_notation(file: InputFile, options: ReadOptions) -> OpenedFile | None:
    """`None` for an ordinary table, or if the user chose the columns of one."""
    notation = _notation_of(file, options)
    if notation is None:
        return None

    def lines(peek: bool) -> Iterator[_Line]:
        return notation.lines(enumerate(file.lines(peek), 1), file)

    sample = [row for _, row in islice(lines(True), _SAMPLE_LINES) if isinstance(row, list)]
    layers = {}
    for column, name in enumerate(() if options.untagged else notation.layers, 1):
        tags = [tag_in(row[column]) for row in sample]
        if any(tags) or name == MAIN_LAYER:
            layers[column] = FileLayer.guessed(name, [tags], file)
    file.notes.add(notation.remark)
    specs = tuple(layer.spec for layer in layers.values())
    return OpenedFile(replace(options, separator=None), specs, _items(lines(False), layers, file))


def _items(
    lines: Iterator[_Line], layers: dict[int, FileLayer], file: InputFile
) -> Iterator[tuple[int, Item]]:
    for is_row, run in groupby(lines, lambda line: isinstance(line[1], list)):
        numbers: list[int] = []
        rows: list[list[str]] = []
        for number, row in run:
            if isinstance(row, Document):
                yield number, row
            elif row:
                numbers.append(number)
                rows.append(row)
                file.check_sentence(numbers[0], len(rows))
        if is_row:
            columns = dict(enumerate(zip(*rows, strict=True)))
            file.check_tokens(numbers, tokens := columns[0])
            yield numbers[0], Sentence(tokens, layer_values(layers, columns, tokens, numbers, file))


def fixed_columns(sample: Sequence[TableRow]) -> int | None:
    """The columns of every row, if sentences add some for their predicates, as in CoNLL-2009."""
    rows = [cells for _, cells, text in sample if text[:2] != "# "]
    blocks = [[len(cells) for cells in run] for filled, run in groupby(rows, bool) if filled]
    widths = {block[0] for block in blocks}
    if len(widths) < 2 or any(len(set(block)) > 1 for block in blocks):
        return None
    width = min(widths)
    # Such columns are mostly fillers. Others are only left empty at times.
    fillers = any(cell in ("_", "-", "*") for cells in rows for cell in cells[width:])
    return width if fillers and width >= _FEWEST_FIXED_COLUMNS else None
