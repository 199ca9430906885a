"""Sentences on the workspace's shown layers: what Annotate and Tag text both give their canvas."""

from collections.abc import Mapping

from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Sentence, Tags
from workbench.formats.repair import multiword_tokens
from workbench.formats.source_data import Multiword
from workbench.gui.canvas.feature_rules import FeatureRules
from workbench.gui.canvas.scroller import SentenceRows
from workbench.gui.interlinear.layout import Analysis, Cell
from workbench.gui.workspace import Workspace

OnLayers = Mapping[int, Annotated]
"""One sentence, by layer id. In a project with no layer, it is under `NO_LAYER`."""
NO_LAYER = 0

_KEPT = 200


class LayeredRows(SentenceRows):
    """A subclass reads and keeps the sentences. This puts their tiers together."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.rules = FeatureRules.of_workspace(workspace)
        self._analyses: dict[int, tuple[OnLayers, Analysis]] = {}
        self._multiwords: dict[int, tuple[Sentence, list[Multiword]]] = {}
        self.rules.changed.connect(self._analyses.clear)

    def on_layers(self, row: int) -> OnLayers:
        """On the shown layers at least. It is the same object until the sentence changes."""
        raise NotImplementedError

    def written(self, row: int) -> Sentence:
        """With its spacing and what its source file held. It needn't have tags."""
        raise NotImplementedError

    def on_hidden_layer(self, row: int, layer: Layer) -> Annotated | None:
        """On a layer that `on_layers` lacks."""
        raise NotImplementedError

    def row_of(self, sentence_id: int | None) -> int | None:
        raise NotImplementedError

    def gold_on(self, row: int, layer: Layer) -> Tags:
        found = self._on(row, layer)
        return found.gold if found else ()

    def sentence(self, row: int) -> Annotated:
        layer = self._workspace.layer
        return self.on_layers(row)[layer.id if layer else NO_LAYER]

    def seen(self, row: int) -> dict[Layer, Annotated]:
        """On every shown layer, the current one first."""
        found, workspace = self.on_layers(row), self._workspace
        return {layer: found[layer.id] for layer in (workspace.layer, *workspace.shown) if layer}

    def analysis(self, row: int) -> Analysis:
        found = self.on_layers(row)
        if row not in self._analyses or self._analyses[row][0] is not found:
            if len(self._analyses) > _KEPT:
                self._analyses.clear()
                self._multiwords.clear()
            ids = [layer.id for layer in self._workspace.shown] or [NO_LAYER]
            tiers = tuple(found[id_] for id_ in ids)
            self._analyses[row] = (
                found,
                Analysis(tiers, self._multiwords_in(row), self._warnings(row)),
            )
        return self._analyses[row][1]

    def parts_of_speech(self, row: int, layer: Layer | None) -> Tags:
        """Those that a layer's features are checked against."""
        tags = self.rules.on(layer).part_of_speech
        found = self._on(row, tags) if tags and tags in self._workspace.layers else None
        return found.shown if found else (None,) * len(self.sentence(row).tokens)

    def _on(self, row: int, layer: Layer) -> Annotated | None:
        return self.on_layers(row).get(layer.id) or self.on_hidden_layer(row, layer)

    def _multiwords_in(self, row: int) -> list[Multiword]:
        """Finding them parses the source, which a change of tags doesn't call for."""
        written = self.written(row)
        if row not in self._multiwords or self._multiwords[row][0] is not written:
            self._multiwords[row] = written, multiword_tokens(written)
        return self._multiwords[row][1]

    def _warnings(self, row: int) -> dict[Cell, str]:
        warnings = {}
        for tier, layer in enumerate(self._workspace.shown):
            if (allowed := self.rules.on(layer)).part_of_speech is None:
                continue
            gold, tags = self.on_layers(row)[layer.id].gold, self.parts_of_speech(row, layer)
            for token, (tag, bundle) in enumerate(zip(tags, gold, strict=False)):
                if pairs := allowed.breaches(tag, bundle):
                    warnings[tier, token] = f"Unusual with {tag}: {', '.join(pairs)}."
        return warnings
