"""What the user needs to know before training: which settings apply, what fits, what it costs."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from workbench.actions.modelling.held_out import split_data
from workbench.actions.modelling.vectors import seconds_to_encode, tokens_to_encode
from workbench.corpus.kinds import FEATURES, TEXT, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.store.project import Project
from workbench.tagging.encoder.download import fetch, find
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.encoder.installed import is_from_hub
from workbench.tagging.model_kinds import MODEL_KINDS, model_title
from workbench.tagging.morphology.settings import OPTION_NAMES, check_settings
from workbench.tagging.rewriting.options import TEXT_OPTIONS, check_text_settings
from workbench.tagging.settings import OPTIONS, Settings

_OPTIONS_OF: dict[LayerKind, Collection[str]] = {FEATURES: OPTION_NAMES, TEXT: TEXT_OPTIONS}


@dataclass(frozen=True, slots=True)
class EncoderCost:
    """What it would take to use an encoder on a project."""

    downloaded: bool
    seconds: float
    """To encode the text that isn't cached yet."""


def options_of(kind: LayerKind) -> Collection[str]:
    """The names of the options that a kind's model has."""
    return _OPTIONS_OF.get(kind, [option.name for option in OPTIONS])


def title_of(kind: LayerKind, settings: Settings) -> str:
    """What users call the model that these settings make."""
    return model_title(kind, settings)


def takes_encoder(kind: LayerKind, settings: Settings) -> bool:
    return settings.takes_vectors and MODEL_KINDS[kind.name].reads_vectors


def size_check(project: Project, layer: Layer, progress: Progress) -> Callable[[Settings], None]:
    """Long work. It gives a quick check that refuses an order too large for the layer's gold."""
    from workbench.tagging.limits import check_order

    if not layer.kind.values_are_tags:
        return check_settings if layer.kind is FEATURES else check_text_settings
    tags = len(layer.kind.model_tags(project.gold.counts(layer, progress)))
    outline = project.text.outline()
    lengths = outline.lengths[np.isin(outline.ids, split_data(project, layer).training)]
    longest = int(lengths.max(initial=1))
    return lambda settings: check_order(settings, max(tags, 1), longest)


def encoder_cost(project: Project, name: str, progress: Progress) -> EncoderCost:
    """Long work, with no network. It refuses a name that can be neither a folder nor on the hub."""
    if encoder := find(name, progress):
        tokens = tokens_to_encode(project, encoder, progress)
        return EncoderCost(True, seconds_to_encode(encoder, tokens))
    return EncoderCost(False, seconds_to_encode(name, int(project.text.outline().lengths.sum())))


def get_encoder(encoder: str | EncoderId, progress: Progress) -> EncoderId:
    """Download it unless it is here and whole. Call this only when the user has chosen it."""
    if isinstance(encoder, str):
        return fetch(encoder, progress)
    return fetch(encoder.name, progress, encoder.revision)


def can_download(encoder: EncoderId) -> bool:
    return is_from_hub(encoder)
