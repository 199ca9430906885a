"""What a model learns from besides the tokens: earlier layers, lists, and an encoder's vectors.

A model is trained on what it will meet. Where an earlier layer has a model, its values will often
be only suggested, so training sees out-of-fold suggestions in place of its gold. `read_as_gold`
names the exceptions.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.actions.modelling.inputs import (
    build_inputs,
    with_gold,
    with_predicted,
    with_values,
)
from workbench.actions.modelling.layer_order import used_layers, with_earlier_layers
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import EarlierLayer, load_model
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, LayerSpec, LayerValues
from workbench.corpus.sentences import Tags, offered
from workbench.corpus.text.phrases import PhraseList
from workbench.corpus.wording import quoted
from workbench.store.models import ModelInput
from workbench.store.project import Project
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable
from workbench.tagging.inputs import Inputs
from workbench.tagging.model_kinds import MODEL_KINDS
from workbench.tagging.settings import Settings

_HIDDEN_SENTENCES = 0.25
"""The share of sentences that are learned without a layer that has gold but no model."""

OutOfFold = dict[int, dict[int, Tags]]
"""For a model's id, its layer's out-of-fold values by sentence. Later layers share them."""


@dataclass(frozen=True, slots=True)
class InputSources:
    """Where a layer's next model gets its `Inputs`."""

    project: Project
    layers: Sequence[Layer] = ()
    encoder: EncoderId | None = None
    out_of_fold: OutOfFold = field(default_factory=dict)
    lists: Sequence[PhraseList] = ()

    def stored(self) -> list[ModelInput]:
        """The layers as the project records them beside the model."""
        codes = self.project.tagsets.codes
        return [ModelInput(layer.id, layer.name, codes(layer).ids) for layer in self.layers]

    def for_training(
        self, kind: LayerKind, sentences: Sequence[Annotated], progress: Progress
    ) -> Inputs:
        from workbench.tagging.out_of_fold import read_as_gold

        specs = {LayerSpec(layer.name, layer.kind): layer for layer in self.layers}
        as_gold = [specs[spec] for spec in read_as_gold(kind, specs)]
        suggested = [layer for layer in self.layers if layer not in as_gold]
        filled = with_predicted(self.project, as_gold, sentences, progress.silent(), keep_gold=True)
        for layer in with_earlier_layers(self.project, suggested):
            values = self._as_met(layer, sentences, progress).items()
            sentences = with_values(sentences, layer, {id_: LayerValues(v) for id_, v in values})
        for layer in as_gold:
            shown = {s.id: s.earlier[layer.id] for s in filled if layer.id in s.earlier}
            sentences = with_values(sentences, layer, shown)
        return self._inputs(sentences, progress, keep=True)

    def for_scoring(self, sentences: Sequence[Annotated], progress: Progress) -> Inputs:
        """With the earlier layers tagged from the bare words."""
        quiet = progress.silent()
        return self._inputs(with_predicted(self.project, self.layers, sentences, quiet), progress)

    def from_gold(self, sentences: Sequence[Annotated], progress: Progress) -> Inputs:
        for layer in self.layers:
            sentences = with_gold(self.project, layer, sentences)
        return self._inputs(sentences, progress)

    def _inputs(
        self, sentences: Sequence[Annotated], progress: Progress, keep: bool = False
    ) -> Inputs:
        earlier = [EarlierLayer(one, LayerSpec(one.name, one.kind), {}) for one in self.layers]
        inputs = build_inputs(sentences, earlier, self.encoder, progress, keep=keep)
        return replace(inputs, lists=self.lists)

    def _as_met(
        self, layer: Layer, sentences: Sequence[Annotated], progress: Progress
    ) -> dict[int, Tags]:
        from workbench.tagging.out_of_fold import out_of_fold

        ids, model = [sentence.id for sentence in sentences], load_model(self.project, layer)
        if model is not None and self.out_of_fold.get(model.id, {}).keys() >= set(ids):
            return self.out_of_fold[model.id]
        read = self.project.views.scan(layer, ids, progress.silent(), "")
        found = {each.id: each.gold for each in read}
        gold = [found.get(s.id, ()) for s in sentences]
        gold = [
            values if len(values) == len(s.tokens) else (None,) * len(s.tokens)
            for s, values in zip(sentences, gold, strict=True)
        ]
        if model is None:
            hidden = np.random.default_rng(0).random(len(ids)) < _HIDDEN_SENTENCES
            return {id_: v for id_, v, hide in zip(ids, gold, hidden, strict=True) if not hide}
        progress.stage(f"Suggesting {quoted(layer.name)} for later layers to learn from")
        inputs = build_inputs(sentences, model.earlier, model.model.needs.encoder, progress)
        seen = facts_of(model.stored).has_seen(np.array(ids, np.int64))
        values = {}
        if len(new := np.flatnonzero(~seen).tolist()):
            tagged = model.model.tag(inputs.take(new), progress=progress, lenient=True)
            values = {ids[n]: offered(tags) for n, tags in zip(new, tagged, strict=True)}
        if len(old := np.flatnonzero(seen).tolist()):
            folded = out_of_fold(
                replace(inputs.take(old), lists=self.project.lists.load_all(layer)),
                [gold[n] for n in old],
                layer.kind,
                model.model.settings,
                progress.silent(),
                classes=model.model.classes,
            )
            values |= {ids[n]: tags for n, tags in zip(old, folded, strict=True)}
        self.out_of_fold[model.id] = values
        return values


def input_sources(
    project: Project, layer: Layer, settings: Settings, shared: OutOfFold | None = None
) -> InputSources:
    """An HMM reads only the words. A used layer with neither gold nor a model is left out."""
    if settings.model == "hmm":
        return InputSources(project)
    layers = [
        other
        for other in used_layers(project, layer)
        if (project.gold.tokens(other) or project.models.active_id(other))
        and layer.id not in [each.id for each in with_earlier_layers(project, [other])]
    ]
    wanted = settings.encoder if MODEL_KINDS[layer.kind.name].reads_vectors else None
    encoder = _encoder_named(wanted) if wanted else None
    lists = project.lists.load_all(layer)
    return InputSources(project, layers, encoder, {} if shared is None else shared, lists)


def _encoder_named(name: str) -> EncoderId:
    from workbench.tagging.encoder.download import find

    if encoder := find(name):
        return encoder
    raise EncoderUnavailable(
        f"The encoder {quoted(name, 200)} isn't on this computer. Choose it again for training, "
        "which downloads it, or train without an encoder."
    )
