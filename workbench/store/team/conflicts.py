"""Other people's versions of our gold, which merges left to be settled.

A row holds those of one sentence on one layer, the oldest first. Settled ones stay, so that
merging the same work again doesn't bring them back.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from workbench.corpus.records import Layer, Tag
from workbench.corpus.sentences import Sentence, Tags, Tokens
from workbench.corpus.versions import Version, after_repair
from workbench.store import schema
from workbench.store.codes import Codes
from workbench.store.database import Database, batches, to_json
from workbench.store.history import Edit, read_rows
from workbench.store.tagsets import Tagsets


class Conflicts:
    """Reads and writes the versions. Tags are stored as codes, so they follow a renaming."""

    def __init__(self, database: Database, tagsets: Tagsets) -> None:
        self._database = database
        self._tagsets = tagsets

    def layers(self) -> list[Layer]:
        """Those that have any."""
        ids = {row[0] for row in self._database.sql("SELECT DISTINCT layer_id FROM conflict")}
        return [layer for layer in self._tagsets.layers() if layer.id in ids]

    def read(self, layer: Layer, ids: Sequence[int] | None = None) -> dict[int, list[Version]]:
        """By sentence id, for these sentences or for all. Those with none are left out."""
        c, found = schema.conflict.c, dict[int, list[Version]]()
        if ids is None:
            ids = self._database.integers([c.sentence_id], c.layer_id == layer.id)[0].tolist()
        for batch in batches(ids):
            with self._database.lock:
                codes = self._tagsets.codes(layer)
                rows = read_rows(self._database, schema.conflict, batch)
            found |= {id_: self._decoded(codes, text) for id_, on, text in rows if on == layer.id}
        return found

    def write(self, edit: Edit, layer: Layer, versions: Mapping[int, Sequence[Version]]) -> None:
        """Replace these sentences' versions. Tags that are new join the tagset."""
        used = (tag for each in versions.values() for one in each for tag in one.ours + one.theirs)
        new = self._tagsets.codes(layer).missing(used)
        self._tagsets.add_tags(edit, layer, [Tag(name) for name in new])
        codes = self._tagsets.codes(layer)
        rows = [
            (id_, layer.id, to_json([_encoded(codes, one) for one in each]))
            for id_, each in versions.items()
            if each
        ]
        edit.put(schema.conflict, rows)
        edit.drop(schema.conflict, [(id_, layer.id) for id_ in versions if not versions[id_]])

    def relabel(self, edit: Edit, layer: Layer, labels: Mapping[str, str | None]) -> None:
        """Follow `Gold.relabel`, which would otherwise seem to have settled them."""
        if not layer.kind.values_are_tags:
            renaming = layer.kind.renaming(labels)
            self.rewrite(edit, layer, layer, lambda old: layer.kind.relabelled(old, renaming))

    def rewrite(self, edit: Edit, old: Layer, new: Layer, change: Callable[[Tags], Tags]) -> None:
        """Write one layer's versions to the same or another, with both sides' values changed."""
        changed = {
            id_: [replace(one, ours=change(one.ours), theirs=change(one.theirs)) for one in each]
            for id_, each in self.read(old).items()
        }
        self.write(edit, new, changed)

    def follow_repair(
        self, edit: Edit, old: Mapping[int, Tokens], new: Mapping[int, Sentence]
    ) -> None:
        """Move the versions of some sentences to those that replace them. Both are by id."""
        rows = read_rows(self._database, schema.conflict, list(old))
        for layer in self._tagsets.layers():
            if all(row[1] != layer.id for row in rows):
                continue
            stored, versions, offset = self.read(layer, list(old)), list[Version](), 0
            for id_, tokens in old.items():
                versions += [replace(one, start=one.start + offset) for one in stored.get(id_, ())]
                offset += len(tokens)
            moved: dict[int, list[Version]] = {id_: [] for id_ in (*old, *new)}
            for number, version in after_repair(
                [one for one in versions if one.end <= offset],
                tuple(chain.from_iterable(old.values())),
                [sentence.tokens for sentence in new.values()],
                [sentence.tags_on(layer.name) for sentence in new.values()],
            ):
                moved[list(new)[number]].append(version)
            self.write(edit, layer, moved)

    def _decoded(self, codes: Codes, text: str) -> list[Version]:
        try:
            versions = [
                Version(
                    str(person),
                    int(start),
                    codes.decode(ours),
                    codes.decode(theirs),
                    tuple(map(str, words)) if words else None,
                    *map(bool, flags),
                )
                for person, start, ours, theirs, words, *flags in self._database.from_json(text)
            ]
        except (TypeError, ValueError) as error:
            raise self._database.damaged("a conflict can't be read") from error
        if any(
            not 0 <= v.start < v.end or len(v.theirs) != len(v.words or v.ours) for v in versions
        ):
            raise self._database.damaged("a conflict doesn't match its tokens")
        return versions


def _encoded(codes: Codes, version: Version) -> list[Any]:
    values = codes.encode(version.ours), codes.encode(version.theirs)
    return [version.person, version.start, *values, version.words, version.fits, version.settled]
