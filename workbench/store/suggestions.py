"""What a model proposes for the tokens that aren't gold. No part of the edit log."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from workbench.corpus.records import Annotated, Layer
from workbench.store import schema
from workbench.store.codes import CERTAIN, Codes
from workbench.store.database import Database, to_json
from workbench.store.gold import Gold
from workbench.store.history import drop_blind_suggestions, outdate_later_suggestions, write_rows
from workbench.store.models import Models
from workbench.store.tagsets import Tagsets
from workbench.store.text import Text
from workbench.store.views import Views

NO_MODEL = 0
"""In place of a model's id, for suggestions that come from lists alone."""


@dataclass(frozen=True, slots=True)
class Proposal:
    """A model's tags for one sentence, before they are stored as suggestions."""

    seen: Annotated
    """The sentence as it was when it was decoded."""
    tags: Sequence[str | None]
    confidence: Sequence[int]
    """Each tag's marginal, from 0 to `CERTAIN`."""


class Suggestions:
    def __init__(
        self,
        database: Database,
        tagsets: Tagsets,
        text: Text,
        gold: Gold,
        views: Views,
        models: Models,
    ) -> None:
        self._database = database
        self._tagsets = tagsets
        self._text = text
        self._gold = gold
        self._views = views
        self._models = models

    def write(
        self,
        layer: Layer,
        proposals: Sequence[Proposal],
        *,
        model_id: int,
        basis: int,
        codes: Codes,
        wait: bool,
        fresh: bool = False,
    ) -> list[int]:
        """Store at most a batch of proposals, and return the ids of the sentences that took them.

        A proposal is dropped if the tokens, the gold, an earlier layer's values, the tagset or the
        active model changed since it was made. `fresh` ones were made in the present transaction,
        so their sentences needn't be read again.
        """
        rows = [(p.seen, self._row(layer, p, codes, model_id, basis)) for p in proposals]
        with self._database.transaction(wait=wait):
            active = self._models.active_id(layer) or NO_MODEL
            if self._tagsets.codes(layer) is not codes or active != model_id:
                return []
            outdated = set() if fresh else self._outdated(layer, [seen for seen, _ in rows])
            current = [row for seen, row in rows if seen.id not in outdated]
            write_rows(self._database, schema.suggestion, current)
            drop_blind_suggestions(self._database, [row[:1] for row in current])
            outdate_later_suggestions(self._database, [row[:2] for row in current])
        return [row[0] for row in current]

    def _outdated(self, layer: Layer, seen: Sequence[Annotated]) -> set[int]:
        """The ids of the sentences that are no longer as they were seen."""
        ids = [each.id for each in seen]
        tokens, gold = self._text.tokens(ids), self._gold.read(layer, ids)
        return self._with_other_earlier(seen) | {
            each.id
            for each in seen
            if tokens.get(each.id) != each.tokens
            or gold.get(each.id, (None,) * len(each.tokens)) != each.gold
        }

    def _with_other_earlier(self, seen: Sequence[Annotated]) -> set[int]:
        """The ids of the sentences whose earlier layers no longer show what they did."""
        changed, by_id = set(), {each.id: each.earlier for each in seen if each.earlier}
        for layer in self._tagsets.layers() if by_id else ():
            ids = [id_ for id_, earlier in by_id.items() if layer.id in earlier]
            now = self._views.annotated(layer, ids)
            changed |= {each.id for each in now if each.shown != by_id[each.id][layer.id].values}
        return changed

    def sentences(self, layer: Layer) -> int:
        """How many sentences have been given suggestions."""
        query = select(func.count()).where(schema.suggestion.c.layer_id == layer.id)
        return int(self._database.run(query)[0][0])

    @staticmethod
    def _row(
        layer: Layer, proposal: Proposal, codes: Codes, model_id: int, basis: int
    ) -> tuple[int, int, int, int, int, str, str]:
        gold = proposal.seen.gold
        tags = layer.kind.suggestions(gold, proposal.tags)
        rows = zip(gold, tags, proposal.confidence, strict=True)
        sure = [p if old is None or new is not None else CERTAIN for old, new, p in rows]
        encoded = to_json(codes.encode(tags))
        return proposal.seen.id, layer.id, model_id, basis, min(sure), encoded, to_json(sure)
