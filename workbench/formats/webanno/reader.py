"""Reading WebAnno TSV 3."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from workbench.corpus.kinds import SPANS, TAGS, TEXT, LayerKind
from workbench.corpus.text.token_rules import Extent
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.offsets import OffsetMap
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import CharSpan, Passage, located, token_places
from workbench.formats.value_columns import TEXT_SUFFIX
from workbench.formats.webanno.notation import (
    BUILT_IN,
    NO_ANNOTATION,
    NO_VALUE,
    OWN_FEATURES,
    UNTAGGED,
    WebAnnoFeature,
    unescaped,
)

_ROW = re.compile(r"(?P<sentence>\d+)-\d+(?P<part>\.\d+)? *\t *(\d{1,12})-(\d{1,12}) *\t")
_STACKED = re.compile(r"(?:\\.|[^|])+")
_NUMBERED = re.compile(r"\[(\d+)\]$")
_UNTAGGED = re.compile(r"(\d{1,4}):([\d,]+)")
_LEADING = 3  # columns: the id, the offsets and the token
_LEFT_OUT = {"#T_RL": "Relations", "#T_CH": "Chains"}


@dataclass(frozen=True, slots=True)
class _Unit:
    """The row of a token, or of a part of the token before it."""

    line: int
    token: int
    is_part: bool
    start: int
    end: int
    cells: list[str]


@dataclass(slots=True)
class _Block:
    """A sentence's lines, and the columns that are read in them."""

    columns: Mapping[int, WebAnnoFeature]
    opens_document: bool
    comments: list[str] = field(default_factory=list)
    units: list[_Unit] = field(default_factory=list)

    def said(self, key: str) -> list[str]:
        return [line.removeprefix(key) for line in self.comments if line.startswith(key)]

    def annotations(self, column: int) -> Iterator[tuple[str, str, list[int]]]:
        """Each one's id if it has one, its value as written, and the indexes of its units."""
        found: dict[object, tuple[str, str, list[int]]] = {}
        for index, unit in enumerate(self.units):
            if (cell := unit.cells[column]) != NO_ANNOTATION:
                for place, value in enumerate(_STACKED.findall(cell)):
                    numbered = _NUMBERED.search(value)
                    number = numbered[1] if numbered else ""
                    value = value[: numbered.start()] if numbered else value
                    # Some scripts give one id to spans that follow each other.
                    key = (number, value) if number else (index, place)
                    if key in found and self.units[found[key][2][-1]].token < unit.token - 1:
                        yield found.pop(key)
                    found.setdefault(key, (number, value, []))[2].append(index)
        yield from found.values()


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    file.make_seekable()
    with file.looking_ahead():
        kinds, unlabelled = _survey(file)

    def scan(peek: bool) -> Iterator[Passage]:
        ended: set[tuple[int, str]] = set()
        for block in _blocks(file):
            yield _passage(block, kinds, unlabelled, ended, file)

    order = [layer.name for layer in BUILT_IN.values()]
    own = [each.layer_name for each in kinds if each not in BUILT_IN]
    # Parts of speech often come from a tagger, beside the layer that the project is about.
    return read_passages(file, options, scan, order=[order[0], *own, *order[1:]])


def _blocks(file: InputFile) -> Iterator[_Block]:
    columns: dict[int, WebAnnoFeature] = {}
    width, block, has_header = _LEADING, _Block({}, False), False
    sentence = ""
    for number, line in enumerate(file.lines(), 1):
        line = line.rstrip("\r\n\x1a").lstrip("\ufeff")
        row = _ROW.match(line)
        # Its number, and not a blank line, says which sentence a row is in.
        if block.units and (row["sentence"] != sentence if row else line.startswith("#")):
            yield block
            block = _Block(columns, False)
        if row and has_header:
            sentence = row["sentence"]
            cells = [cell.strip(" ") or cell for cell in line.split("\t")]
            if len(cells) < width or "".join(cells[width:]).strip():
                expected = f"{counted(width, 'column')}, as the header declares"
                raise file.error(number, expected, str(len(line.rstrip().split("\t"))))
            if row["part"] and not block.units:
                raise file.error(number, "a token before its parts", quoted(line))
            token = block.units[-1].token + (not row["part"]) if block.units else 0
            block.units.append(
                _Unit(number, token, bool(row["part"]), int(row[3]), int(row[4]), cells)
            )
            file.check_sentence(block.units[0].line, len(block.units))
        elif line.startswith("#FORMAT=WebAnno TSV 3"):
            columns, width, has_header = {}, _LEADING, True
            block = _Block(columns, True)
        elif line.strip() and not has_header:
            raise file.error(number, '"#FORMAT=WebAnno TSV 3.3" as the first line', quoted(line))
        elif line.startswith("#T_"):
            declared = _declared(line.strip(), file)
            columns = columns | {width + n: each for n, each in enumerate(declared) if each}
            width += len(declared)
            block.columns = columns
        elif line.startswith("#"):
            block.comments.append(line.rstrip("\t"))
        elif line.strip():
            raise file.error(number, 'a row such as "1-1  0-4  Mira", with tabs', quoted(line))
    if block.units:
        yield block
    elif block.said("#Text="):
        raise file.error(number, "the rows of the last sentence", "the end of the file")


def _declared(line: str, file: InputFile) -> list[WebAnnoFeature | None]:
    """The columns of one line of the header. Those that aren't read are `None`."""
    prefix, _, rest = line.partition("=")
    type_, *names = [name for name in rest.split("|") if name] or [""]
    features: list[WebAnnoFeature | None] = []
    for feature in (WebAnnoFeature(type_, name) for name in names or [""]):
        # A link to another span takes two columns: its role, and a type with dots in its name.
        is_link = feature.name.startswith("ROLE_") or "." in feature.name
        is_detail = feature.is_built_in and any(known.type == type_ for known in BUILT_IN)
        if prefix in _LEFT_OUT or is_link:
            what = _LEFT_OUT.get(prefix, "Links between spans")
            file.notes.add(f"{what} were left out")
        elif is_detail and feature not in BUILT_IN:
            file.notes.add("A feature was left out", quoted(feature.layer_name))
        elif type_:
            features.append(feature)
            continue
        features.append(None)
    return features


def _survey(file: InputFile) -> tuple[dict[WebAnnoFeature, LayerKind], set[WebAnnoFeature]]:
    """The kind of each feature that is read, and those whose spans are named for their type.

    A custom feature is a token layer if most tokens have it, each on its own.
    """
    kinds: dict[WebAnnoFeature, LayerKind] = {}
    single: Counter[WebAnnoFeature] = Counter()
    of_spans, valued, tokens = set(), set(), 0
    for block in _blocks(file):
        file.progress.check()
        tokens += sum(not unit.is_part for unit in block.units)
        for column, feature in block.columns.items():
            kinds[feature] = SPANS
            if feature not in valued and any(
                x != NO_VALUE for _, x, _ in block.annotations(column)
            ):
                valued.add(feature)
            if feature not in BUILT_IN and feature not in of_spans:
                places = [units for _, _, units in block.annotations(column)]
                alone = {at for at, *more in places if not (more or block.units[at].is_part)}
                single[feature] += len(alone)
                if len(alone) < len(places):
                    of_spans.add(feature)
    named = {name: kind for kind, name in OWN_FEATURES.items() if kind is not SPANS}
    for feature in kinds.keys() - of_spans:
        if feature in BUILT_IN:
            kinds[feature] = BUILT_IN[feature].kind
        elif feature.name in named or (feature in valued and single[feature] * 2 > tokens):
            kinds[feature] = named.get(feature.name, TAGS)
    labelled = {feature.type for feature in valued}
    unlabelled = {x.type: x for x in reversed(kinds) if x.type not in labelled}.values()
    return {x: kind for x, kind in kinds.items() if x in valued or x in unlabelled}, set(unlabelled)


def _passage(
    block: _Block,
    kinds: Mapping[WebAnnoFeature, LayerKind],
    unlabelled: set[WebAnnoFeature],
    ended: set[tuple[int, str]],
    file: InputFile,
) -> Passage:
    """`ended` has the ids of the spans at the end of the sentence before, and is brought on."""
    units = block.units
    text, places = _placed(block, file)
    tokens = [place for place, unit in zip(places, units, strict=True) if not unit.is_part]
    marks, columns = [], {}
    unknown: defaultdict[str, list[Extent]] = defaultdict(list)
    before = set() if block.opens_document else set(ended)
    ended.clear()
    for column, feature in block.columns.items():
        if feature not in kinds:
            continue
        name, kind = feature.layer_name, kinds[feature]
        values: dict[int, str] = {}
        for number, value, indexes in block.annotations(column):
            start, end, line = places[indexes[0]][0], places[indexes[-1]][1], units[indexes[0]].line
            value = "" if value == NO_VALUE else unescaped(value).strip(" ")
            if kind is not SPANS:
                for index in indexes if value else ():
                    if units[index].is_part or values.setdefault(index, value) != value:
                        remark = f"A token has one value on {quoted(name)}, so another was left out"
                        file.notes.on_line(line, remark)
                continue
            if number and start == tokens[0][0] and (column, number) in before:
                file.notes.on_line(line, "A span across a sentence break was read as two")
            if number and end == tokens[-1][1]:
                ended.add((column, number))
            if value or feature in unlabelled:
                tag = value or feature.type.rpartition(".")[2] or name
                marks.append(CharSpan(start, end, tag, None, line, name))
            else:
                file.notes.on_line(
                    line, f"A span with no value on {quoted(name)} was left untagged"
                )
                unknown[name].append((start, end))
        if kind is not SPANS:
            cells = [values.get(index) for index, unit in enumerate(units) if not unit.is_part]
            columns[name + TEXT_SUFFIX * (kind is TEXT)] = cells
    for column, numbers in _UNTAGGED.findall(" ".join(block.said(UNTAGGED))):
        if feature_ := block.columns.get(int(column) - 1):
            wanted = set(numbers.split(","))
            unknown[feature_.layer_name] += [x for n, x in enumerate(tokens, 1) if str(n) in wanted]
    fields = {"id": unescaped(ids[0])} if (ids := block.said("#Sentence.id=")) else {}
    document = "" if block.opens_document else None
    return Passage(
        text, marks, (), [tokens], units[0].line, columns, document, fields, unknown_on=unknown
    )


def _placed(block: _Block, file: InputFile) -> tuple[str, list[Extent]]:
    """The sentence's text, and where each unit lies in it."""
    rows = [unit for unit in block.units if not unit.is_part]
    written = [unit.cells[_LEADING - 1] for unit in rows]
    words = list(map(unescaped, written))
    file.check_tokens([unit.line for unit in rows], words)
    text = "\n".join(block.said("#Text="))
    if tokens := located(words, unescaped(text)):
        text = unescaped(text)
    elif not (tokens := located(written, text)):  # Scripts may escape nothing.
        spaces = [" " * (one.end != other.start) for one, other in pairwise(rows)] + [""]
        if text:
            remark = "A #Text line differs from its tokens, which were read"
            file.notes.on_line(rows[0].line, remark)
        text, tokens = "".join(map(str.__add__, words, spaces)), token_places(words, spaces)
    return text, list(_with_parts(block.units, tokens, text, file))


def _with_parts(
    units: Sequence[_Unit], tokens: Sequence[Extent], text: str, file: InputFile
) -> Iterator[Extent]:
    places = iter(tokens)
    for unit in units:
        if not unit.is_part:
            whole, (start, end) = unit, next(places)
            yield start, end
            continue
        offsets = OffsetMap(text[start:end], "utf-16", whole.start)
        first, last = start + offsets.index(unit.start), start + offsets.index(unit.end)
        if not whole.start <= unit.start <= unit.end or last > end:
            expected = f"a part within its token, {whole.start}-{whole.end}"
            raise file.error(unit.line, expected, f"{unit.start}-{unit.end}")
        yield first, last
