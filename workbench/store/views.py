"""The corpus as one layer shows it: which sentences, in what order, with what tags."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Table, select

from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, DocumentProgress, Layer, Split
from workbench.store import schema
from workbench.store.codes import CERTAIN, Codes
from workbench.store.database import Database, Ids, batches
from workbench.store.tagsets import Tagsets
from workbench.store.text import Text, searchable


class Show(StrEnum):
    """A filter on sentences, by how far they are tagged."""

    ALL = "all"
    UNFINISHED = "unfinished"
    DONE = "done"
    TAGGED = "tagged"
    """With any gold at all."""
    FLAGGED = "flagged"


@dataclass(frozen=True, slots=True)
class Selection:
    """Which sentences to list, and in what order."""

    show: Show = Show.ALL
    document_id: int | None = None
    split: Split | None = None
    least_sure_first: bool = False


_ANNOTATED = """
SELECT s.id, s.tokens, g.codes, u.codes, u.confidence, s.document_id, m.split, m.flagged, m.note
FROM sentence s
LEFT JOIN gold g ON g.sentence_id = s.id AND g.layer_id = ?
LEFT JOIN suggestion u ON u.sentence_id = s.id AND u.layer_id = ?
LEFT JOIN mark m ON m.sentence_id = s.id
WHERE s.id IN """
_WITH_WORD = """
SELECT s.id FROM sentence s CROSS JOIN gold g ON g.sentence_id = s.id AND g.layer_id = ?
WHERE instr(s.folded, ?) ORDER BY s.id DESC LIMIT ?"""
_UP_TO_DATE = """
SELECT 1 FROM gold WHERE sentence_id = ? AND layer_id = ? AND done
UNION ALL SELECT 1 FROM suggestion WHERE sentence_id = ? AND layer_id = ? AND basis = ?
UNION ALL SELECT 1 FROM mark WHERE sentence_id = ? AND split = ?"""
_WORD_SAMPLE = 100  # sentences


class Views:
    """Lists sentences, and reads them with their tags. With no layer, every token is unknown."""

    def __init__(self, database: Database, tagsets: Tagsets, text: Text) -> None:
        self._database = database
        self._tagsets = tagsets
        self._text = text

    def ids(self, layer: Layer | None, selection: Selection | None = None) -> Ids:
        """The selected sentences, in order."""
        selection = selection or Selection()
        with self._database.lock:
            outline = self._text.outline()
            keep = self._shown(layer, selection.show)
            if selection.document_id is not None:
                keep &= outline.document_ids == selection.document_id
            if selection.split is not None:
                keep &= self._among(schema.mark, schema.mark.c.split == selection.split.value)
            ids: Ids = outline.ids[keep]
            if selection.least_sure_first and layer:
                c = schema.suggestion.c
                suggested = self._database.integers(
                    [c.sentence_id, c.least], c.layer_id == layer.id
                )
                least = outline.spread(suggested[0], suggested[1], CERTAIN + 1)
                least[self._shown(layer, Show.DONE)] = CERTAIN + 2
                ids = ids[np.argsort(least[keep], kind="stable")]
        return ids

    def tagged_with_word(self, layer: Layer, word: str) -> list[int]:
        """Some of the sentences that have gold and this word, in any case. The latest first."""
        rows = self._database.sql(_WITH_WORD, (layer.id, searchable([word]), _WORD_SAMPLE))
        return [row[0] for row in rows]

    def stale(self, layer: Layer, basis: int) -> Ids:
        """The unfinished sentences whose suggestions are missing or rest on something else."""
        c = schema.suggestion.c
        with self._database.lock:
            fresh = self._among(schema.suggestion, c.layer_id == layer.id, c.basis == basis)
            fresh |= self._among(schema.mark, schema.mark.c.split == Split.BLIND.value)
            ids: Ids = self._text.outline().ids[self._shown(layer, Show.UNFINISHED) & ~fresh]
        return ids

    def is_stale(self, layer: Layer, basis: int, sentence_id: int) -> bool:
        """Whether `stale` would list this sentence."""
        key = sentence_id, layer.id
        return not self._database.sql(
            _UP_TO_DATE, (*key, *key, basis, sentence_id, Split.BLIND.value)
        )

    def documents(self, layer: Layer | None) -> list[DocumentProgress]:
        c = schema.document.c
        with self._database.lock:
            names = dict(map(tuple, self._database.run(select(c.id, c.name))))
            ids, which = np.unique(self._text.outline().document_ids, return_inverse=True)
            done = np.bincount(which[self._shown(layer, Show.DONE)], minlength=len(ids))
        counts = zip(ids.tolist(), np.bincount(which).tolist(), done.tolist(), strict=True)
        return [DocumentProgress(id_, names.get(id_, ""), size, n) for id_, size, n in counts]

    def annotated(self, layer: Layer | None, ids: Sequence[int] | Ids) -> list[Annotated]:
        """In the order asked for. Sentences that are gone are left out."""
        wanted = [int(id_) for id_ in ids]
        layer_id = layer.id if layer else None
        found = {}
        for batch in batches(wanted):
            query = f"{_ANNOTATED}({','.join('?' * len(batch))})"
            with self._database.lock:
                codes = self._tagsets.codes(layer) if layer else Codes(TAGS, {}, {})
                rows = self._database.sql(query, (layer_id, layer_id, *batch))
            try:
                found.update({row[0]: self._annotated(codes, row) for row in rows})
            except (ValueError, TypeError) as error:
                raise self._database.damaged("a sentence doesn't match its tags") from error
        return [found[id_] for id_ in wanted if id_ in found]

    def scan(
        self, layer: Layer | None, ids: Sequence[int] | Ids, progress: Progress, title: str
    ) -> Iterator[Annotated]:
        """The same a batch at a time, for long work."""
        done = 0
        for batch in batches(np.asarray(ids).tolist()):
            progress.stage(title, done, len(ids))
            yield from self.annotated(layer, batch)
            done += len(batch)

    def _annotated(self, codes: Codes, row: Any) -> Annotated:
        id_, words, gold_codes, suggested_codes, sureness, document_id, split, flagged, note = row
        load = self._database.from_json
        tokens = self._database.strings(words)
        unknown = (None,) * len(tokens)
        gold = codes.decode(load(gold_codes)) if gold_codes else unknown
        if len(gold) != len(tokens):
            raise ValueError(id_)
        suggested: tuple[str | None, ...] = unknown
        confidence = (0.0,) * len(tokens)
        if suggested_codes and None in gold:
            suggested = codes.kind.suggestions(gold, codes.decode(load(suggested_codes)))
            sure = zip(suggested, load(sureness), strict=True)
            confidence = tuple([0.0 if tag is None else p / CERTAIN for tag, p in sure])
        marks = (Split(split) if split else None, bool(flagged), note or "")
        return Annotated(id_, tokens, gold, suggested, confidence, document_id, *marks)

    def _shown(self, layer: Layer | None, show: Show) -> NDArray[np.bool_]:
        if show is Show.ALL:
            return np.ones(len(self._text.outline()), bool)
        if show is Show.FLAGGED:
            return self._among(schema.mark, schema.mark.c.flagged)
        on_layer = schema.gold.c.layer_id == (layer.id if layer else -1)
        if show is Show.TAGGED:
            return self._among(schema.gold, on_layer)
        done = self._among(schema.gold, on_layer, schema.gold.c.done == 1)
        return done if show is Show.DONE else ~done

    def _among(self, table: Table, *where: Any) -> NDArray[np.bool_]:
        (ids,) = self._database.integers([table.c.sentence_id], *where)
        return np.isin(self._text.outline().ids, ids)
