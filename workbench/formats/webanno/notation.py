"""What WebAnno TSV's reader and writer share: its escapes, and the names of its layers.

A WebAnno layer is a type with features, and each feature is a column. Each is a layer here.
"""

import re
from typing import NamedTuple

from workbench.corpus.kinds import FEATURES, KINDS, SPANS, TAGS, TEXT
from workbench.corpus.records import LayerSpec

NO_ANNOTATION, NO_VALUE = "_", "*"
UNTAGGED = "#Untagged="
"""Starts a line of our own above a sentence, which INCEpTION passes over. `5:1,2` on it says that
tokens 1 and 2 are not yet tagged in column 5."""

_DKPRO = "de.tudarmstadt.ukp.dkpro.core.api."
_ESCAPE = re.compile(r"\\(->|[^\w\s]|[_tnrfb])")
_CONTROLS = dict(zip("tnrfb", "\t\n\r\f\b", strict=True))
_LETTERS = {control: letter for letter, control in _CONTROLS.items()}
_RESERVED_IN_VALUE = re.compile(r"->|[\\\[\]|_;*\t\n\r]")
_RESERVED_IN_TEXT = re.compile(r"[\\\t\r\f\x08]")


class WebAnnoFeature(NamedTuple):
    """A column, as the header declares it."""

    type: str
    name: str

    @property
    def layer_name(self) -> str:
        if self in BUILT_IN:
            return BUILT_IN[self].name
        return ".".join(filter(None, (self.type.rpartition(".")[2], self.name)))

    @property
    def is_built_in(self) -> bool:
        return self.type.startswith((_DKPRO, "org.dkpro."))


BUILT_IN = {
    WebAnnoFeature(f"{_DKPRO}ner.type.NamedEntity", "value"): LayerSpec("ner", SPANS),
    WebAnnoFeature(f"{_DKPRO}lexmorph.type.pos.POS", "PosValue"): LayerSpec("pos", TAGS),
    WebAnnoFeature(f"{_DKPRO}lexmorph.type.pos.POS", "coarseValue"): LayerSpec("upos", TAGS),
    WebAnnoFeature(f"{_DKPRO}lexmorph.type.morph.MorphologicalFeatures", "value"): LayerSpec(
        "feats", FEATURES
    ),
    WebAnnoFeature(f"{_DKPRO}segmentation.type.Lemma", "value"): LayerSpec("lemma", TEXT),
    WebAnnoFeature(f"{_DKPRO}segmentation.type.Stem", "value"): LayerSpec("stem", TEXT),
}
"""The layers that INCEpTION has ready-made. The first that a file has is its main one."""

OWN_FEATURES = {kind: kind.name for kind in KINDS.values()} | {SPANS: "value", TAGS: "tag"}
"""The feature of any other layer that we write, by which its kind is known again."""


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: _CONTROLS.get(found[1], found[1]), text)


def escaped_value(value: str) -> str:
    return _RESERVED_IN_VALUE.sub(_with_backslash, value)


def escaped_text(text: str) -> str:
    return _RESERVED_IN_TEXT.sub(_with_backslash, text)


def _with_backslash(found: re.Match[str]) -> str:
    return "\\" + _LETTERS.get(found[0], found[0])
