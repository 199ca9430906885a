"""Columns of features and of text, such as lemmas: telling them from tags, and their values."""

import re
from collections.abc import Iterable, Sequence

from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import FEATURES, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Tags
from workbench.formats.notes import Notes
from workbench.formats.tables.column_names import role_named

FEATS = LayerSpec("feats", FEATURES)
LEMMA = LayerSpec("lemma", TEXT)
GLOSS = LayerSpec("gloss", TEXT)
TEXT_SUFFIX = " (text)"
"""In a header, it marks a text layer whose name doesn't say that it is one."""
FEW_ROWS = 3
"""In so few, tags may happen to start as their words do."""

_TEXT_NAMES = {
    "lemma": re.compile("lemm?as?|lemmata|lemmes?|лемма|headword|baseform|grundform"),
    "gloss": re.compile("gloss(es)?|glosse|glose|glosa"),
    "norm": re.compile("norm|normali[sz]ed"),
}
_BUNDLE = re.compile(r"[^\W\d][\w\[\]-]*=[^|=\s]+(?:\|[^|\s]+)*")
_MISC_ITEM = re.compile(r"(?:^|\|)(?:Spaces?After|L?Translit|Gloss|start_char|TokenRange)=")
_NO_VALUE = ("", "_", "<unknown>")  # The last is TreeTagger's.
_NEARLY_ALL = 0.9  # A few mistyped bundles don't make a column something else.


def text_layer_named(name: str) -> LayerSpec | None:
    """The text layer that a column or key of this name holds, if the name says so."""
    if name.lower().endswith(TEXT_SUFFIX):
        return LayerSpec(name[: -len(TEXT_SUFFIX)], TEXT)
    plain = re.sub(r"[\W_]+", "", name[:100].casefold())
    return next(
        (LayerSpec(x, TEXT) for x, names in _TEXT_NAMES.items() if names.fullmatch(plain)), None
    )


def column_name(layer: LayerSpec) -> str:
    """What to call a layer's column, so that its kind is known when it is read."""
    return layer.name + TEXT_SUFFIX * (layer.kind is TEXT and not text_layer_named(layer.name))


def are_features(cells: Iterable[str | None]) -> bool:
    filled = [cell for cell in cells if cell and cell not in ("_", "-", "--")]
    bundles = sum(bool(_BUNDLE.fullmatch(cell)) and not _MISC_ITEM.search(cell) for cell in filled)
    return bundles > 0 and bundles >= len(filled) * _NEARLY_ALL


def are_lemmas(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Whether most cells start as their words do."""
    pairs = zip(cells, words, strict=True)
    lettered = [(c, w) for c, w in pairs if c not in (*_NO_VALUE, "-", "*", "--", "-X-")]
    lettered = [(cell, word) for cell, word in lettered if any(map(str.isalpha, word))]
    stems = sum(c[:3].casefold() == w[:3].casefold() for c, w in lettered)
    # A short or irregular word keeps little more than its first letter.
    initials = sum(c.islower() and c[0] == w[0].lower() for c, w in lettered)
    return stems * 2 > len(lettered) or (stems > 0 and initials * 4 > len(lettered) * 3)


def guess_value_layer(name: str, cells: Sequence[str], words: Sequence[str]) -> LayerSpec | None:
    """The layer of features or text that a column holds, by its name or else by its cells."""
    if all(cell in (*_NO_VALUE, "-", "--") for cell in cells):
        return None
    if layer := text_layer_named(name):
        return layer
    if name == FEATS.name or are_features(cells):
        return FEATS
    return LEMMA if role_named(name) is None and are_lemmas(cells, words) else None


def text_values(cells: Sequence[str | None], tokens: Sequence[str]) -> Tags:
    """`_` is unknown, except beside the token `_`."""
    pairs = zip(cells, tokens, strict=True)
    return tuple([None if c in _NO_VALUE and not c == token == "_" else c for c, token in pairs])


def feature_values(cells: Sequence[str | None], tags: Sequence[object] | None) -> Tags:
    """`_` is "no features" on a token that has a tag, and unknown on any other.

    In a file with no `tags`, it is "no features" in a sentence that has some.
    """
    bundles = [None if cell in ("", "_", "-", "--") else cell for cell in cells]
    pairs = zip(bundles, [any(bundles)] * len(cells) if tags is None else tags, strict=True)
    return FEATURES.well_formed([bundle or (NO_FEATURES if tag else None) for bundle, tag in pairs])


def values_in(
    layer: LayerSpec, cells: Sequence[str], tokens: Sequence[str], tags: Sequence[object] | None
) -> Tags:
    return text_values(cells, tokens) if layer.kind is TEXT else feature_values(cells, tags)


def updated_cells(
    layer: LayerSpec, cells: Sequence[str], values: Tags, tokens: Sequence[str], *, clear: bool
) -> list[str]:
    """An imported column with a layer's values in it. A cell that says the same stays as it was.

    An unknown value clears its cell only with `clear`. Where the import didn't make the layer,
    the cell may be all there is of that value.
    """
    old = values_in(layer, cells, tokens, [True] * len(cells))
    return [
        cell if new == was or (new is None and (not clear or cell in _NO_VALUE)) else new or "_"
        for cell, was, new in zip(cells, old, values, strict=True)
    ]


def note_unknown_features(
    values: Tags, cells: Sequence[str], tags: Sequence[str | None], notes: Notes
) -> None:
    triples = zip(values, cells, tags, strict=True) if None in values else ()
    if any(
        not value and cell in _NO_VALUE and tag not in (None, "", "_")
        for value, cell, tag in triples
    ):
        notes.add('Unknown features of tagged words were written as _, which means "no features"')


def share_in(columns: Iterable[tuple[Sequence[str | None], Tags]]) -> float:
    """Of a layer's known values, the share that a column has too. Each pair is one sentence's."""
    same = [
        cell == value
        for cells, values in columns
        for cell, value in zip(cells, values, strict=True)
        if value and value != NO_FEATURES
    ]
    return sum(same) / len(same) if same else 0
