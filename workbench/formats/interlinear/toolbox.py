"""Interlinear text with backslash markers, as Toolbox, Shoebox and ELAN write it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from workbench.corpus.limits import MAX_LAYERS
from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.interlinear.alignment import GlossTier, owners
from workbench.formats.interlinear.morphemes import is_affix, joined
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import Passage
from workbench.formats.value_columns import TEXT_SUFFIX

# ELAN adds the speaker to a marker, as in \tx@A.
_FIELD = re.compile(r"\\([^\s\\{}@]+)(?:@\S*)?(?:[ \t\xa0]|$)")
_WORDS = ("gw", "wd", "w", "word", "words", "tx", "t", "txt", "text", "tr", "trs", "utterance")
_MORPHEMES = re.compile(r"m|mb|mo|mr|mph|mor|morph|morphemes?|mb[a-z]|gramm_units")
_GLOSSES = re.compile(r"g|g[a-z]|gls|gloss|eng?gl|[mw]gl?|glo?s?[_-]\w+|\w+[_-]gloss")
_TAGS = re.compile(r"p|ps|pos|[mw]ps?|pos[_-]\w+|cat")
_RECORDS = ("ref", "rf", "no", "num")
_DOCUMENTS = ("id", "name", "title")
_FAILED = re.compile(r"[-=]?(?:\*{3}|\?{3})[-=]?")
"""What Toolbox writes for a form that it can't find."""
_EDGES = re.compile(r'([("“«¿¡\[]*)(.*?)([.,;:!?…)"”»\]]*)', re.DOTALL)
_PADDING = re.compile(r"(?<=[ \xa0])\xa0|\xa0(?=[ \xa0])")
_SAMPLE_CELLS = 5000
_LONGEST_EDGES = 100  # characters of a word in which punctuation is looked for


@dataclass(frozen=True, slots=True)
class _Markers:
    """What each marker of a file holds."""

    words: str
    morphemes: str | None
    record: str | None
    document: str | None
    columns: dict[str, str]
    """Those that become layers, each with its column's name."""


def looks_like_toolbox(lines: Sequence[str]) -> bool:
    """`lines` are those that aren't blank."""
    marked = [found[1] for line in lines if (found := _FIELD.match(line))]
    return lines[0].startswith("\\_sh ") or (len(set(marked)) > 1 and len(marked) * 2 > len(lines))


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    file.make_seekable()
    with file.looking_ahead():
        markers = _markers(file, options)
    if not (markers.columns or options.untagged):
        file.notes.add("No marker was read as tags. If one holds them, name it (--tag-key)")
    options = replace(options, text_key=markers.words, tag_key=_plain(options.tag_key))
    return read_passages(file, options, lambda peek: _passages(file, markers))


def _plain(marker: str | None) -> str | None:
    return marker and marker.lstrip("\\")


def _markers(file: InputFile, options: ReadOptions) -> _Markers:
    cells: defaultdict[str, set[str]] = defaultdict(set)
    above: Counter[str] = Counter()  # How often each stands right above morphemes or glosses.
    for before, field in pairwise(chain([GlossTier("", "", 0)], _fields(file.lines(), file))):
        if field.marker[0] != "_" and len(cells[field.marker]) < _SAMPLE_CELLS:
            cells[field.marker].update(field.cells)
            name = field.marker.lower()
            above[before.marker] += bool(_MORPHEMES.fullmatch(name) or _GLOSSES.fullmatch(name))
        if len(cells) > MAX_LAYERS:
            raise file.error(field.line, f"at most {MAX_LAYERS} different markers", "more")
    seen = list(cells)
    tag_key, words = _plain(options.tag_key), _plain(options.text_key)
    morphemes = next((x for x in seen if _MORPHEMES.fullmatch(x.lower()) and x != words), None)
    if not words and "lx" not in seen[:3]:
        words = max(
            (x for usual in _WORDS for x in seen if x.lower() == usual),
            key=lambda marker: above[marker] > 0,
            default=morphemes,
        )
        # A line that only ever comes after the glosses is a translation, as `\tr` may be.
        glosses = [i for i, marker in enumerate(seen) if _GLOSSES.fullmatch(marker.lower())]
        if words and glosses and 0 < glosses[0] < seen.index(words) and not above[words]:
            words = next((x for x in seen if above[x] and x not in _RECORDS), words)
    if seen and words not in seen:
        is_dictionary = not words and "lx" in seen
        listed = quoted(" ".join(f"\\{marker}" for marker in seen), 80)
        found = "a Toolbox dictionary" if is_dictionary else f"the markers {listed}"
        remedy = "Name the marker that holds the words (--text-key)."
        raise file.error(0, f"a text under the marker \\{words or 'tx'}", found, remedy)
    morphemes = morphemes if morphemes != words else None
    columns = {x: x for x in seen if x == tag_key or _TAGS.fullmatch(x.lower())}
    columns |= {
        x: x + TEXT_SUFFIX for x in seen if _GLOSSES.fullmatch(x.lower()) and x not in _WORDS
    }
    forms = cells[words or ""]
    forms |= {_without_punctuation(form, "")[1].lower() for form in forms}
    # Morphemes that only repeat the words make no layer.
    if morphemes and cells[morphemes] - forms:
        columns[morphemes] = morphemes + TEXT_SUFFIX
    columns.pop(words or "", None)
    # Under the words, such a marker holds something else, as the ids of morphemes.
    opening = seen[: seen.index(words)] if words else []
    document = next((x for x in opening if x in _DOCUMENTS), None)
    record = next((x for x in opening if x in _RECORDS), None)
    return _Markers(words or "tx", morphemes, record, document, columns)


def _fields(lines: Iterable[str], file: InputFile) -> Iterator[GlossTier]:
    """A line without a marker goes on with the field before it."""
    marker, parts, start = "", [""], 0
    for number, line in enumerate(lines, 1):
        line = line.rstrip(" \t\r\n\x1a").lstrip("\ufeff")
        line = _PADDING.sub(" ", line) if "\xa0" in line else line
        if found := _FIELD.match(line):
            if marker:
                yield GlossTier(marker, " ".join(parts), start)
            marker, parts, start = found[1], [line[found.end() :]], number
        elif line and marker:
            parts.append(line)
        elif line:
            file.notes.on_line(number, "A line before the first marker was left out")
    if marker:
        yield GlossTier(marker, " ".join(parts), start)


def _passages(file: InputFile, markers: _Markers) -> Iterator[Passage]:
    document: str | None = None
    for record in _records(file, markers):
        if record[0].marker == markers.document:
            document = record[0].text.strip()
        passage = _passage(record, markers, file)
        if passage.text:
            yield replace(passage, document=document)
            document = None
        elif any(field.marker in markers.columns and field.text for field in record):
            remark = f"A record with nothing under \\{markers.words} was left out"
            file.notes.on_line(record[0].line, remark)


def _records(file: InputFile, markers: _Markers) -> Iterator[list[GlossTier]]:
    """The fields of each sentence. In a file with no references, each line of words starts one."""
    record: list[GlossTier] = []
    has_words = False
    for field in _fields(file.lines(), file):
        is_words = field.marker == markers.words
        starts = field.marker == markers.record if markers.record else is_words and has_words
        if record and (starts or field.marker == markers.document):
            yield record
            record, has_words = [], False
        if field.marker[0] != "_":
            record.append(field)
            has_words = has_words or is_words
            file.check_sentence(record[0].line, len(record))
    if record:
        yield record


def _passage(record: Sequence[GlossTier], markers: _Markers, file: InputFile) -> Passage:
    """A long sentence wraps, and so has several bundles of a line of words and those under it."""
    bundles: list[list[GlossTier]] = []
    facts: defaultdict[str, list[str]] = defaultdict(list)
    for field in record:
        if field.marker == markers.words:
            bundles.append([field])
        elif bundles and field.marker in (*markers.columns, markers.morphemes):
            bundles[-1].append(field)
        elif field.text:
            facts["id" if field.marker == markers.record else field.marker].append(field.text)
            if bundles and "  " in field.text and owners(bundles[-1][0], field, None):
                remark = (
                    f"\\{field.marker} wasn't read as tags. If it holds them, name it (--tag-key)"
                )
                file.notes.add(remark)
    tokens: list[str] = []
    spaces: list[str] = []
    rows: list[dict[str, str]] = []
    for words, *tiers in map(_respaced, bundles):
        file.check_sentence(record[0].line, len(tokens) + len(words.cells))
        for form, row in zip(words.cells, _word_values(words, tiers, markers, file), strict=True):
            parts = _without_punctuation(form, row.get(markers.morphemes or "", ""))
            for place, part in enumerate(parts):
                if part:
                    tokens.append(part)
                    spaces.append("")
                    rows.append(row if place == 1 else {})
            spaces[-1] = " "
    columns = {name: [row.get(marker) for row in rows] for marker, name in markers.columns.items()}
    fields = {name: " ".join(" ".join(texts).split()) for name, texts in facts.items()}
    line = bundles[0][0].line if bundles else 0
    return replace(Passage.of_tokens(tokens, columns, line, spaces), fields=fields)


def _respaced(bundle: Sequence[GlossTier]) -> Sequence[GlossTier]:
    """A no-break space may join the words of a gloss, or part two cells as any space does."""
    if not any("\xa0" in tier.text for tier in bundle):
        return bundle
    plain = [tier._replace(text=tier.text.replace("\xa0", " ")) for tier in bundle]

    def misfit(tiers: Sequence[GlossTier]) -> tuple[int, int]:
        unplaced = sum(owners(tiers[0], tier, None) is None for tier in tiers[1:] if tier.cells)
        return unplaced, len({len(tier.cells) for tier in tiers})

    return min(plain, bundle, key=misfit)


def _word_values(
    words: GlossTier, tiers: Sequence[GlossTier], markers: _Markers, file: InputFile
) -> list[dict[str, str]]:
    """For each word, its value under each marker. Its tag is that of its stem."""
    rows: list[dict[str, str]] = [{} for _ in words.cells]
    morphemes = next((x for x in tiers if x.marker == markers.morphemes and x.cells), None)
    forms = morphemes.cells if morphemes else []
    done = set()
    for tier in (tier for tier in tiers if tier.cells):
        found = None if tier.marker in done else owners(words, tier, morphemes)
        done.add(tier.marker)
        if found is None:
            remark = f"A \\{tier.marker} line doesn't line up with its words, and was left out"
            file.notes.on_line(tier.line, remark)
            continue
        cells: defaultdict[int, list[tuple[str, str]]] = defaultdict(list)
        below = forms if len(forms) == len(found) else tier.cells
        for index, cell, form in zip(found, tier.cells, below, strict=True):
            cells[index].append((cell, form))
        for index, pairs in cells.items():
            if markers.columns.get(tier.marker) == tier.marker:
                pairs = [pair for pair in pairs if not any(map(is_affix, pair))] or pairs
                value = "+".join(cell for cell, _ in pairs)
            else:
                value = joined(*zip(*pairs, strict=True))
            if value != "_" and not any(_FAILED.fullmatch(cell) for cell, _ in pairs):
                rows[index][tier.marker] = value
    return rows


def _without_punctuation(form: str, morphemes: str) -> tuple[str, str, str]:
    """The marks before a word, the word, and those after. A mark in its morphemes is a letter."""
    parts = _EDGES.fullmatch(form) if len(form) < _LONGEST_EDGES else None
    if not parts or not parts[2]:
        return "", form, ""
    before, word, after = parts.groups()
    if after[:1] in ("?", ":", "!") and morphemes.endswith(after[0]):
        word, after = word + after[0], after[1:]
    return before, word, after
