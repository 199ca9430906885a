"""Finding the layers that a CoNLL-U file holds beyond UPOS and XPOS, by searching its text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from workbench.corpus.kinds import SPANS
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import quoted
from workbench.formats.conllu.fields import LAYER_ITEM, USUAL_FIELDS, WordField, item_layer
from workbench.formats.notes import Notes
from workbench.formats.schemes import guess_scheme

_MOST_ITEM_LAYERS = 100
_LONGEST_LINE = 100_000  # that is carried over from one piece of the file to the next
_ENTITY_KEYS = ("NE", "NER", "ner", "name", "Entity", "NamedEntity")
_SPAN_VALUE = re.compile(r"=[BISU]-")
_KEY_AT_END = re.compile(r"[\t|]([A-Za-z]\w*)\Z")
_WORD_LINE = r"[\r\n](?!#|[0-9]+[-.][0-9])"


def find_layers(
    pieces: Callable[[], Iterable[str]], columns: Sequence[str], notes: Notes
) -> dict[WordField, LayerSpec]:
    """Each field that has a value anywhere in the text, with the layer that it makes."""
    wanted = {field: _pattern(field, columns) for field in USUAL_FIELDS.values()}
    own: dict[WordField, LayerSpec] = {}
    keys: dict[str, None] = {}
    seen = set()
    for text in _whole_lines(pieces()):
        for field, pattern in wanted.items():
            likely = field not in seen and (not field.in_misc or field.key in text)
            if likely and pattern and pattern.search(text):
                seen.add(field)
        if "MISC" not in columns:
            continue
        if any(prefix in text for prefix in ("Tag:", "Span:", "Text:", "Features:")):
            for item in LAYER_ITEM.finditer(text):
                if text[item.start() - 1] in "\t|" and len(own) < _MOST_ITEM_LAYERS:
                    own[WordField(f"{item[1]}:{item[2]}", in_misc=True)] = item_layer(item)
        keys |= {key: None for key in _ENTITY_KEYS if f"{key}=" in text}
        for value in _SPAN_VALUE.finditer(text):
            key = _KEY_AT_END.search(text, max(value.start() - 50, 0), value.start())
            if key and len(keys) < _MOST_ITEM_LAYERS:
                keys[key[1]] = None
    usual = {field: layer for layer, field in USUAL_FIELDS.items() if field in seen}
    keys.pop("Gloss", None)
    return usual | own | (_span_items(pieces(), list(keys), notes) if keys else {})


def _pattern(field: WordField, columns: Sequence[str]) -> re.Pattern[str] | None:
    """Matches a word's line in which the field has a value."""
    column = "MISC" if field.in_misc else field.key
    if column not in columns:
        return None
    before = rf"{_WORD_LINE}(?:[^\t\r\n]*+\t){{{columns.index(column)}}}"
    if field.in_misc:
        return re.compile(rf"{before}(?:[^|\t\r\n]*+\|)*{field.key}=[^|\s]")
    return re.compile(rf"{before} *+(?!_ *(?:[\t\r\n]|\Z))\S")


def _whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """The text again, in pieces that each start with the end of the line before."""
    rest = "\n"
    for piece in pieces:
        text = rest + piece
        cut = max(text.rfind("\n"), text.rfind("\r"), 0)
        yield text[:cut]
        rest = text[cut:][:_LONGEST_LINE]
    yield rest


def _span_items(
    pieces: Iterable[str], keys: Sequence[str], notes: Notes
) -> dict[WordField, LayerSpec]:
    """Those of the items that hold nothing but span tags, as `NE=B-PER` does."""
    item = re.compile(rf"[\t|]({'|'.join(keys)})=([^|\t\r\n]+)")
    values: dict[str, set[str]] = defaultdict(set)
    for text in _whole_lines(pieces):
        for key, value in item.findall(text):
            if len(values[key]) < MAX_LAYER_TAGS:
                values[key].add(value.strip(" "))
    found = {}
    for key, tags in values.items():
        scheme = guess_scheme([[tag] for tag in tags])
        # A spelling such as CorrectForm=U-Bahn looks like a span tag, but comes alone.
        sure = key in (*_ENTITY_KEYS, "Tag") or OUTSIDE in tags or len({t[0] for t in tags}) > 1
        if scheme != "none" and sure:
            absent = "_" if OUTSIDE in tags else OUTSIDE
            found[WordField(key, True, scheme, absent)] = LayerSpec(key, SPANS)
        elif key in _ENTITY_KEYS:
            remark = f"{key}= in MISC was kept but not made a layer: it has no tags such as B-PER"
            notes.add(remark, quoted(min(tags)))
    return found
