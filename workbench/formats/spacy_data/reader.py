"""Reading spaCy's training examples and its version 2 JSON, and Python lists of tagged words."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from workbench.corpus.text.tokenise import sentence_extents
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record, described
from workbench.formats.io.literals import GAP, STRING, literals
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.standoff.json_spans import parse
from workbench.formats.standoff.passages import CharSpan, Columns, Passage, located
from workbench.formats.standoff.records import read_span, read_with_offsets

_NEXT = rf"{GAP},{GAP}"
_STRINGS = rf"\[{GAP}(?:{STRING}{_NEXT})*+(?:{STRING}{GAP})?\]"
_IN_WORD = rf"""(?:{STRING}|[^{{}}\["']++|\[[\d,\s]*+\]){{0,60}}?"""
"""The first keys and plain values of an object."""
_SHAPES = {
    "paragraph": r'\{\s*+"(?:raw|sentences|entities|cats|links)"\s*+:',
    "example": rf"[(\[]{GAP}(?:{STRING}{GAP})++,{GAP}\{{",
    "example without keys": rf"[(\[]{GAP}{STRING}{_NEXT}\[{GAP}[(\[]{GAP}\d",
    "pairs": rf"\[{GAP}[(\[]{GAP}{STRING}(?:{_NEXT}(?:{STRING}|None|null)){{1,3}}{GAP}[)\]]",
    "words": rf"""\[{GAP}\{{(?={_IN_WORD}["'](?:text|word|token|form)["']{GAP}:){_IN_WORD}["']"""
    rf"""(?:(?:[ux]?pos|ner|tag)["']{GAP}:{GAP}["']|id["']{GAP}:{GAP}[(\[]{GAP}\d)""",
    "record": rf"""\{{{GAP}(?:{STRING}{GAP}:{GAP}\d++{_NEXT})?["']text["']{GAP}:{GAP}{STRING}""",
    "two lists": rf"\({GAP}{_STRINGS}{_NEXT}{_STRINGS}{GAP}\)",
}
_EXAMPLES = rf"{_SHAPES['example']}|[(\[]{GAP}{STRING}{_NEXT}\[{GAP}(?:[(\[]{GAP}\d|\])"
"""These and `_SHAPES` are slow to compile, so that waits until a file may be of this format."""
_VERSION_2 = re.compile(r'\s*+\[?\s*+\{(?:\s*+"id"\s*+:[^,]*+,)?\s*+"paragraphs"\s*+:')
_DATA_START = re.compile(
    r"^[ \t]*+(?:[\w.]++[ \t]*+(?::[^=\n]*+)?=[ \t]*+|[\w.]+\.append\(\s*+)?(?=[(\[])"
    r'|"annotations"\s*+:\s*+(?=\[)',
    re.MULTILINE,
)
_INTO_LIST = re.compile(rf"\[{GAP}(?:null{_NEXT})*+")
_OF_TOKENS = {"tag": "tags", "pos": "pos", "ner": "entities", "morph": "morphs", "lemma": "lemmas"}
"""Each layer by its key in a token of version 2, with its key in an example."""
_MISSING = {"tag": "-", "pos": "-", "ner": "-", "morph": "", "lemma": ""}
"""What stands for an unknown value, where that isn't `_`."""
_FORM_KEYS = ("text", "word", "token", "form")
_WORD_LAYERS = ("tag", "pos", "upos", "xpos", "ner", "feats", "lemma")
_SAMPLE_STARTS = 200


def shape_of(sample: str) -> str | None:
    """How the data in a file that starts like this is laid out, if this reader knows it."""
    sample = sample.replace("\r", "\n")
    if _VERSION_2.match(sample):
        return "paragraph"
    # In other JSON, a list that starts a line may be any part of a record.
    in_object = re.match(r"\s*+(?:\[\s*+)?\{(?!\s*+')", sample) is not None
    for number, start in enumerate(_DATA_START.finditer(sample)):
        if number > _SAMPLE_STARTS or (in_object and not start[0].startswith('"')):
            continue
        inside = _INTO_LIST.match(sample, start.end())
        for at in (start.end(), *([inside.end()] if inside else [])):
            for shape, pattern in _SHAPES.items():
                fits = shape.startswith("example") if in_object else shape != "paragraph"
                if fits and re.compile(pattern, re.DOTALL).match(sample, at):
                    return shape
    return None


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    text = file.whole_text("Split it into smaller files.").rstrip("\x1a")
    shape = shape_of(file.sample) or "example"
    start = re.compile(_EXAMPLES if shape.startswith("example") else _SHAPES[shape], re.DOTALL)

    def parsed() -> Iterator[Passage]:
        variable = None
        for line, name, value in literals(text, start, file):
            file.progress.check()
            passage = _READERS[shape](value, line, file, options)
            # Each list of a script is a document, as TRAIN_DATA and TEST_DATA are.
            yield replace(passage, document=name) if variable not in (None, name) else passage
            variable = name

    passages = list(parsed())  # Python's parser is too slow to go through them three times.
    first = passages[0] if passages else None
    if first is None and text.strip() and not _VERSION_2.match(text):
        expected = 'examples such as ("Mira sings.", {"entities": [(0, 4, "PER")]})'
        raise file.error(0, expected if text.strip("[] \r\n") else "an example", "none")
    of_spans = first is not None and first.sentences is None
    order = _WORD_LAYERS if shape == "words" else (MAIN_LAYER, *_OF_TOKENS)
    return read_with_offsets(file, options, lambda peek: passages, order=order, of_spans=of_spans)


def _example(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """A text and its annotations, as `Example.from_dict` takes them."""
    match value:
        case [str(text), dict(given)]:
            pass
        case [str(text), list(entities)]:
            given = {"entities": entities}
        case _:
            raise file.error(line, "a text and its annotations", described(value))
    lists = {name: _list(given, key, line, file) for name, key in _OF_TOKENS.items()}
    has_offsets = not all(isinstance(tag, str | None) for tag in lists["ner"])
    groups = [lists.pop("ner")] if has_offsets else []
    named = given.get("spans") or {}
    named = named if isinstance(named, dict) else {"spans": named}
    groups += [_list(named, key, line, file) for key in named]
    passage = _with_spans(Passage(text, line=line), chain(*groups), file, options)
    if not (groups or given.get("entities") in ([], ())):
        passage = passage.without_spans()
    _note_others(given, (*_OF_TOKENS.values(), "spans", "words", "spaces"), line, file)
    columns = {name: _cells(name, cells, line, file) for name, cells in lists.items() if cells}
    if words := _list(given, "words", line, file):
        return _with_words(passage, words, columns, file)
    if not columns:
        return passage
    by_rule = [text[start:end] for one in sentence_extents(text) for start, end in one]
    fits = len(by_rule) == len(next(iter(columns.values())))
    return _with_words(passage, by_rule if fits else text.split(), columns, file)


def _paragraph(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """Version 2 gives entities as a tag on each token, as offsets into the raw text, or as both."""
    sentences = [_list(one, "tokens", line, file) for one in _list(value, "sentences", line, file)]
    tokens = list(chain(*sentences))
    for token in tokens:
        if not isinstance(token, dict) or not isinstance(token.get("orth"), str):
            raise file.error(line, 'a token with its text under "orth"', described(token))
    if any(token.get("dep") for token in tokens):
        file.notes.add("Dependencies were left out")
    _note_others(value, ("raw", "sentences", "entities"), line, file)
    columns = {
        name: _cells(name, [token.get(name) for token in tokens], line, file)
        for name in _OF_TOKENS
        if any(name in token for token in tokens)
    }
    raw = value.get("raw")
    passage = Passage(raw if isinstance(raw, str) else "", line=line)
    if "ner" not in columns and value.get("entities"):
        passage = _with_spans(passage, iter(_list(value, "entities", line, file)), file, options)
    elif "ner" in columns or "entities" not in value:
        passage = passage.without_spans()
    words = [token["orth"] for token in tokens]
    return _with_words(passage, words, columns, file, list(map(len, sentences)))


def _pairs(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """`[("Mira", "NNP"), ...]`, as NLTK has a sentence. Of several tags, the last is the main."""
    for item in value:
        if not isinstance(item, list | tuple) or len(item) != len(value[0]):
            expected = f"a word and {counted(len(value[0]) - 1, 'tag')}"
            raise file.error(line, expected, described(item))
    return _two_lists(list(zip(*value, strict=True)), line, file, options)


def _two_lists(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """`(["Mira", "sings"], ["NNP", "VBZ"])`."""
    words, *others, main = value
    lists = {MAIN_LAYER: main} | {f"column {n}": tags for n, tags in enumerate(others, 2)}
    columns = {name: _cells(name, tags, line, file) for name, tags in lists.items()}
    return _with_words(Passage("", line=line), words, columns, file)


def _word_records(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """`[{"text": "Mira", "upos": "PROPN"}, ...]`, as Stanza has a sentence."""
    for word in value:
        if not isinstance(word, dict):
            raise file.error(line, "an object for each word", described(word))
    # A multiword token has the ids of its words, which follow it.
    words = [word for word in value if not _is_range(word.get("id"))]
    forms = [next((word[key] for key in _FORM_KEYS if key in word), None) for word in words]
    columns = {
        name: _cells(name, [word.get(name) for word in words], line, file)
        for name in _WORD_LAYERS
        if any(name in word for word in words)
    }
    return _with_words(Passage("", line=line), forms, columns, file)


def _is_range(id_: object) -> bool:
    return isinstance(id_, list | tuple) and len(id_) > 1


def _record(value: Any, line: int, file: InputFile, options: ReadOptions) -> Passage:
    """A text and its spans in one dictionary, as JSON Lines of spans has them."""
    try:
        record = json.loads(json.dumps(value))
    except (TypeError, ValueError, RecursionError) as error:
        raise file.error(line, "only strings, numbers and lists", described(value)) from error
    return replace(parse(file, options, line, record), fields={})


_READERS = {
    "words": _word_records,
    "record": _record,
    "paragraph": _paragraph,
    "example": _example,
    "example without keys": _example,
    "pairs": _pairs,
    "two lists": _two_lists,
}


def _list(record: Any, key: str, line: int, file: InputFile) -> Sequence[Any]:
    value = (record.get(key) or []) if isinstance(record, dict) else record
    if not isinstance(value, list | tuple) or not isinstance(record, dict):
        raise file.error(line, f"a list under {quoted(str(key))}", described(value))
    return value


def _cells(name: str, values: Sequence[Any], line: int, file: InputFile) -> list[str | None]:
    for value in values:
        if not isinstance(value, str | None):
            raise file.error(line, "the name of a tag", described(value))
    cells = (value and value.strip(" ") for value in values)
    return [None if cell in ("", _MISSING.get(name, "_")) else cell for cell in cells]


def _note_others(record: Record, read: Sequence[str], line: int, file: InputFile) -> None:
    for key, value in record.items():
        if value and key not in read:
            file.notes.on_line(line, f"{quoted(str(key))} was left out")


def _with_spans(
    passage: Passage, spans: Iterator[Any], file: InputFile, options: ReadOptions
) -> Passage:
    marks: list[CharSpan] = []
    unknown = []
    for span in spans:
        match span:
            case [int(start), int(end), str("-") | None]:
                unknown.append((start, max(start, end)))
            case [start, end, tag, *_] | {"start": start, "end": end, "label": tag}:
                mark = read_span(file, options, passage.line, start, end, tag, None)
                if mark.tag.startswith("!"):
                    remark = "A span that is marked as wrong isn't gold: it was left out"
                    file.notes.on_line(passage.line, remark)
                    unknown.append((mark.start, max(mark.start, mark.end)))
                else:
                    marks.append(replace(mark, layer="ner"))
            case _:
                raise file.error(passage.line, 'a span such as (0, 4, "PER")', described(span))
    return replace(passage, marks=marks, unknown=unknown)


def _with_words(
    passage: Passage,
    words: Sequence[Any],
    columns: Mapping[str, Sequence[str | None]],
    file: InputFile,
    lengths: Sequence[int] = (),
) -> Passage:
    """With these tokens, in sentences of these `lengths`. Tokens of spacing are left out."""
    line = passage.line
    for word in words:
        if not isinstance(word, str):
            raise file.error(line, "a word in quotation marks", described(word))
    for name, cells in columns.items():
        if len(cells) != len(words):
            expected = f"{counted(len(words), 'tag')} on {quoted(name)}, one for each word"
            raise file.error(line, expected, str(len(cells)))
    numbers = [number for number, length in enumerate(lengths) for _ in range(length)]
    kept = [index for index, word in enumerate(words) if word.strip(" \t\r\n")]
    if not kept:
        return passage
    forms = [words[index] for index in kept]
    held: Columns = {name: [cells[index] for index in kept] for name, cells in columns.items()}
    if not (places := located(forms, passage.text)):
        if passage.marks:
            raise file.error(line, "words that spell the text", quoted(" ".join(forms)))
        spaced = Passage.of_tokens(forms, held, line)
        passage, places = spaced.without_spans(), spaced.tokens
    sentences: dict[int, list[tuple[int, int]]] = {}
    for index, place in zip(kept, places, strict=True):
        sentences.setdefault(numbers[index] if numbers else 0, []).append(place)
    return replace(passage, sentences=list(sentences.values()), columns=held)
