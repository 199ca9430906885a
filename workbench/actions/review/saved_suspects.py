"""A layer's last list of suspects, kept in the project so that a review can go on another day."""

import zlib
from collections.abc import Sequence
from contextlib import suppress

from workbench.actions.review.disputes import Dispute, in_todays_names
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer, Tag
from workbench.corpus.sentences import Tokens
from workbench.store.codes import Codes
from workbench.store.project import Project


def save_suspects(
    project: Project, layer: Layer, codes: Codes, suspects: Sequence[Dispute]
) -> None:
    """`codes` is the tagset in whose names they were found. It is no edit, and may fail quietly."""
    rows = [
        [x.sentence_id, _checksum(x.tokens), x.start, x.gold, x.proposed, x.score, x.reason]
        for x in suspects
    ]
    with suppress(WorkbenchError):  # They can always be found again.
        project.remember(_key(layer), {"tags": codes.ids, "suspects": rows})


def saved_suspects(project: Project, layer: Layer) -> list[Dispute]:
    """In today's tag names, less those whose sentence has changed. A damaged list is empty."""
    try:
        saved = project.recall(_key(layer), {"tags": {}, "suspects": []})
        then = Codes(layer.kind, {id_: Tag(name) for name, id_ in saved["tags"].items()}, {})
        tokens = project.text.tokens(sorted({int(row[0]) for row in saved["suspects"]}))
        suspects = [
            Dispute(id_, int(start), tokens[id_], tuple(gold), tuple(new), float(score), str(why))
            for id_, checksum, start, gold, new, score, why in saved["suspects"]
            if id_ in tokens and checksum == _checksum(tokens[id_])
        ]
        return in_todays_names(suspects, then, project.tagsets.codes(layer))
    except (AttributeError, LookupError, TypeError, ValueError):
        return []


def _key(layer: Layer) -> str:
    return f"suspects {layer.id}"


def _checksum(tokens: Tokens) -> int:
    return zlib.crc32("\n".join(tokens).encode(errors="surrogatepass"))
