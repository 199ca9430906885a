"""The places in a word's line that can hold a layer: its columns, and the items of MISC."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from workbench.corpus.kinds import KINDS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.spans import OUTSIDE
from workbench.formats.conllu.block import EXTRA, ConlluRow, misc_items, with_extra_columns
from workbench.formats.schemes import guess_scheme, is_span_tag
from workbench.formats.value_columns import FEATS, GLOSS, LEMMA

_PREFIXES = {kind: kind.name.title() for kind in KINDS.values()} | {TAGS: "Tag"}
_KINDS = {prefix: kind for kind, prefix in _PREFIXES.items()}
LAYER_ITEM = re.compile(rf"({'|'.join(_KINDS)}):([^=|\t\r\n]+)=([^|\t\r\n]+)")
"""A layer that has no usual place is an item of our own: `Tag:mood=calm`, `Text:norm=you`."""

BARE_TAG = "IOB-tag"
"""The key that stands for a span tag with no name before it, as `B-PER` among the items of MISC."""

_RESERVED = re.compile(r"[%|=\s]")


@dataclass(frozen=True, slots=True)
class WordField:
    """A column, or an item of MISC."""

    key: str
    in_misc: bool = False
    scheme: str = "iob2"
    absent: str = "_"
    """What a word without the item has. Some files mark only the words that are in a span."""

    @classmethod
    def own(cls, layer: LayerSpec) -> "WordField":
        return cls(f"{_PREFIXES[layer.kind]}:{_escaped(layer.name)}", in_misc=True)

    @property
    def is_own(self) -> bool:
        return self.in_misc and ":" in self.key

    def in_item(self, misc: str) -> str:
        """Its value in a cell of MISC."""
        if self.key == BARE_TAG:
            absent = "" if self.absent == "_" else self.absent
            return next(filter(_is_bare_tag, misc_items(misc.strip(" "))), absent)
        start = f"{self.key}="
        for item in misc_items(misc.strip(" ")) if start in misc else ():
            if item.startswith(start):
                value = item[len(start) :]
                return unquote(value) if self.is_own else value.replace("%7C", "|")
        return "" if self.absent == "_" else self.absent

    def cells(self, words: Sequence[ConlluRow]) -> list[str]:
        if self.in_misc:
            return [self.in_item(word.cells.get("MISC", "")) for word in words]
        return [word.cells.get(self.key, "").strip(" ") for word in words]

    def put(self, word: ConlluRow, value: str | None) -> None:
        if not self.in_misc:
            if self.key.startswith(EXTRA):  # This row may stop short of it.
                for name in with_extra_columns(int(self.key.removeprefix(EXTRA))):
                    word.cells.setdefault(name, "_")
            word.cells[self.key] = value or "_"
            return
        items, start = misc_items(word.cells["MISC"]), f"{self.key}="
        holds = [item.startswith(start) for item in items]
        if self.key == BARE_TAG:
            start, holds = "", list(map(_is_bare_tag, items))
        at = [*holds, True].index(True)
        if value is None or (value == self.absent and not self.is_own):
            del items[at : at + 1]
        else:
            escaped = _escaped(value) if self.is_own else value.strip().replace("|", "%7C")
            items[at : at + 1] = [start + escaped]
        word.cells["MISC"] = "|".join(items) or "_"


USUAL_FIELDS = {
    FEATS: WordField("FEATS"),
    LEMMA: WordField("LEMMA"),
    GLOSS: WordField("Gloss", in_misc=True),
}
"""Where Universal Dependencies has features and text, in the order in which they become layers."""


def _is_bare_tag(item: str) -> bool:
    return "=" not in item and is_span_tag(item.strip(" "))


def bare_tag_field(cells: Sequence[Sequence[str]]) -> WordField | None:
    """The field of span tags with no name, if these sentences' cells of MISC have such."""
    tags = [[WordField(BARE_TAG, True).in_item(cell) or None for cell in one] for one in cells]
    if (scheme := guess_scheme(tags)) == "none":
        return None
    return WordField(BARE_TAG, True, scheme, "_" if any(OUTSIDE in x for x in tags) else OUTSIDE)


def item_layer(item: re.Match[str]) -> LayerSpec:
    return LayerSpec(unquote(item[2]), _KINDS[item[1]])


def _escaped(text: str) -> str:
    """`text` with the characters that MISC reserves written as in a URL."""
    return _RESERVED.sub(lambda mark: "%" + mark[0].encode().hex("%").upper(), text)
