"""An earlier layer's values for training a later one, with the errors that it will meet in use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.corpus.kinds import FEATURES, TAGS, TEXT, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Tags
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inputs import Inputs
from workbench.tagging.pipeline import suggest
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

_FOLDS = 2


def read_as_gold(kind: LayerKind, earlier: Iterable[LayerSpec]) -> list[LayerSpec]:
    """The earlier layers of which a model of this kind is trained on the gold, where there is some.

    A model of features learns which bundles go with each part of speech, and one of text which
    values. Wrong ones would be remembered, and a correction would then have less effect. These
    models hide the layers at random instead.
    """
    if kind is TEXT:
        return list(earlier)
    return [layer for layer in earlier if layer.kind is TAGS][:1] if kind is FEATURES else []


def out_of_fold(
    inputs: Inputs,
    known: Sequence[Tags],
    kind: LayerKind,
    settings: Settings,
    progress: Progress,
    classes: WordClasses | None = None,
) -> list[Tags]:
    """Each sentence's suggestions from a model that didn't learn from it (jackknifing).

    `inputs` are the earlier layer's own. With gold in too few sentences, the gold is given back.
    """
    has_gold = [tags.count(None) < len(tags) for tags in known]
    values = list(known)
    if sum(has_gold) < _FOLDS:
        return values
    # Those with gold come first, so that every fold has its share of them.
    order = sorted(range(len(known)), key=lambda number: not has_gold[number])
    if settings.calibrate:
        settings = replace(settings, calibrate=False)
    for fold in range(_FOLDS):
        progress.stage("Suggesting the earlier layers", fold, _FOLDS)
        unseen = order[fold::_FOLDS]
        seen = sorted(set(order) - set(unseen))
        gold, silent = [known[number] for number in seen], progress.silent()
        model = train(inputs.take(seen), gold, kind, settings, silent, classes=classes).model
        found = suggest(model, inputs.take(unseen), None, silent, with_confidence=False)
        for number, tags in zip(unseen, found.tags, strict=True):
            values[number] = tags
    return values
