"""Deciding which column or item of MISC each exported layer is written to."""

from collections.abc import Sequence

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, KINDS, SPANS, TAGS, TEXT, LayerKind
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.conllu.block import COLUMNS, EXTRA, ConlluBlock, document_flags
from workbench.formats.conllu.fields import USUAL_FIELDS, WordField
from workbench.formats.contents import Item
from workbench.formats.options import MAIN_LAYER, WRITE_SCHEMES
from workbench.formats.schemes import in_scheme
from workbench.formats.value_columns import FEATS, share_in, text_layer_named

COLUMN_CHOICES: dict[LayerKind, tuple[str, ...]] = {
    **dict.fromkeys(KINDS.values(), ("MISC",)),
    TAGS: ("UPOS", "XPOS", "LEMMA", "FEATS", "DEPREL", "Gloss", "MISC"),
    SPANS: ("MISC", "NE", "XPOS"),
    FEATURES: ("FEATS", "XPOS", "MISC"),
    TEXT: ("LEMMA", "Gloss", "XPOS", "MISC"),
}
"""What the user can choose. `Gloss` and `NE` are items of MISC, and `MISC` is one of our own."""

_Sample = Sequence[tuple[Sentence, ConlluBlock]]


def planned_columns(layers: Sequence[LayerSpec], first: Sequence[Item]) -> dict[str, str]:
    """By its name, where each layer goes unless the user chooses, given an export's first items."""
    fields = place_layers(layers, first, ())
    return {layer.name: "MISC" if at.is_own else at.key for layer, at in fields.items()}


def read_fields(document: Document) -> list[WordField]:
    """The fields of which its import made layers, besides UPOS, XPOS and our own items."""
    fields, flags = [], document_flags(document)
    for flag in flags:
        match flag.split(":"):
            case ["layer", *key] if key and key[0] not in ("ID", "FORM", "MISC"):
                name = ":".join(key)
                scheme = next((x for x in WRITE_SCHEMES if f"scheme:{x}:{name}" in flags), "iob2")
                fields.append(WordField(name, scheme=scheme))
            case ["read", key]:
                fields += [at for at in USUAL_FIELDS.values() if at.key == key]
            case ["spans", key, scheme, absent]:
                fields.append(WordField(key, True, scheme, absent))
    return fields


def place_layers(
    layers: Sequence[LayerSpec], first: Sequence[Item], chosen: Sequence[tuple[str, str]]
) -> dict[LayerSpec, WordField]:
    """As chosen, else by its name, else where its values came from, else where its kind goes."""
    blocks = [(item, ConlluBlock.of(item)) for item in first if isinstance(item, Sentence)]
    sample = [(sentence, block) for sentence, block in blocks if block]
    declared = blocks[0][1].columns if blocks and blocks[0][1] else COLUMNS
    documents = [item for item in first if isinstance(item, Document)]
    flags = {flag for document in documents for flag in document_flags(document)}
    # The fields that a layer can go to without being asked, each with the kinds that it takes.
    free: dict[WordField, tuple[LayerKind, ...]] = {
        WordField(x): (TAGS, SPANS) for x in ("UPOS", "XPOS")
    }
    free |= {at: (layer.kind,) for layer, at in USUAL_FIELDS.items()}
    for at in (at for document in documents for at in read_fields(document)):
        if at.in_misc:
            free.setdefault(at, (SPANS,))
        elif f"layer:{at.key}" in flags and at.key in declared:
            free[at] = (*free.get(at, ()), TAGS, SPANS)
    placed = _as_chosen(layers, chosen, [*free])

    def unplaced(at: WordField) -> list[LayerSpec]:
        taken = any(other.key == at.key for other in placed.values())
        return [x for x in layers if x not in placed and x.kind in free[at] and not taken]

    for at in free:
        placed |= dict.fromkeys([x for x in unplaced(at) if _is_named_as(x, at)][:1], at)
    for at in free:
        shares = {layer: _share_from(layer, at, sample) for layer in unplaced(at)}
        if shares and max(shares.values()) > 0.5:
            placed[max(shares, key=shares.__getitem__)] = at
    # An unnamed last column was imported as the main layer, however much that has changed since.
    for at in (at for at in free if at.key == declared[-1] and at.key.startswith(EXTRA)):
        main = LayerSpec(MAIN_LAYER, SPANS)
        if main in unplaced(at) and not _was_own_item(main, sample):
            placed[main] = at
    for at, kind in ((WordField("UPOS"), TAGS), (USUAL_FIELDS[FEATS], FEATURES)):
        fitting = [x for x in unplaced(at) if x.kind is kind and not _was_own_item(x, sample)]
        placed |= {x: at for x in fitting[:1] if x == layers[0] or not sample or kind is FEATURES}
    return {layer: placed.get(layer) or WordField.own(layer) for layer in layers}


def _as_chosen(
    layers: Sequence[LayerSpec], chosen: Sequence[tuple[str, str]], known: Sequence[WordField]
) -> dict[LayerSpec, WordField]:
    placed: dict[LayerSpec, WordField] = {}
    for name, column in chosen:
        layer = next((layer for layer in layers if layer.name == name), None)
        if layer is None:
            raise WorkbenchError(f"A column was chosen for {quoted(name)}, which isn't exported.")
        offered = [
            WordField(key, in_misc=key in ("Gloss", "NE")) for key in COLUMN_CHOICES[layer.kind]
        ]
        imported = [
            at for at in known if at.key not in (*COLUMNS, "Gloss") or at.key == name.upper()
        ]
        at = next((at for at in (*imported, *offered) if at.key.upper() == column.upper()), None)
        if at is None:
            choices = ", ".join(COLUMN_CHOICES[layer.kind])
            raise WorkbenchError(
                f"The layer {quoted(name)} can't go to {quoted(column)}. Use {choices}."
            )
        if other := next((x for x in placed if placed[x] == at and x != layer), None):
            raise WorkbenchError(
                f"The layers {quoted(other.name)} and {quoted(name)} can't both go to {at.key}."
            )
        placed[layer] = WordField.own(layer) if at.key == "MISC" else at
    return placed


def _is_named_as(layer: LayerSpec, at: WordField) -> bool:
    usual = text_layer_named(layer.name) if layer.kind is TEXT else None
    return (usual or layer).name.upper() == at.key.upper()


def _share_from(layer: LayerSpec, at: WordField, sample: _Sample) -> float:
    return share_in(
        (at.cells(block.words), in_scheme(sentence.tags_on(layer.name), layer, at.scheme))
        for sentence, block in sample
    )


def _was_own_item(layer: LayerSpec, sample: _Sample) -> bool:
    return any(f"{WordField.own(layer).key}=" in block.text() for _, block in sample)
