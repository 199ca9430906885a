"""Training a model of features."""

from functools import cache, partial

import numpy as np

from workbench.tagging.defaults import needs_classes
from workbench.tagging.inputs import Needs
from workbench.tagging.kernels.analyses import ANY
from workbench.tagging.morphology.adagrad import adagrad
from workbench.tagging.morphology.calibration import calibrated_factor, usual_factor
from workbench.tagging.morphology.examples import build_examples, read_gold
from workbench.tagging.morphology.model import FeaturesModel
from workbench.tagging.morphology.settings import check_settings, resolved
from workbench.tagging.threads import in_background
from workbench.tagging.training_run import TrainingRun

_NEGLIGIBLE_WEIGHT = 0.02
_TITLE = "Training the model of features"


def train_features_model(run: TrainingRun) -> FeaturesModel:
    check_settings(run.settings)
    progress, needs = run.progress, Needs.of(run.inputs)
    analyses, gold = read_gold(run)
    tagged = int((gold.bundle != ANY).sum())
    settings = resolved(run.settings, tagged)
    classes = run.word_classes() if needs_classes(run.settings) else None
    examples = build_examples(run.inputs, analyses, gold, classes, settings, progress)
    saved = settings.settings(examples.all_parts_from, run.settings.encoder)
    weights = np.zeros(0, np.float32)

    def current() -> FeaturesModel:
        scorer = examples.scorer(weights * np.float32(usual_factor(settings)))
        return FeaturesModel(saved, analyses, scorer, needs)

    with in_background(partial(calibrated_factor, examples, settings), progress) as factor:

        @cache
        def finished() -> FeaturesModel:
            scorer = examples.scorer(weights * np.float32(factor()))
            progress.check()
            scorer = scorer.without_weights_under(_NEGLIGIBLE_WEIGHT)
            return FeaturesModel(saved, analyses, scorer, needs)

        progress.stage(_TITLE, 0, settings.iterations)
        passes = adagrad(examples, np.arange(len(run.inputs)), settings, progress)
        for done, (weights, loss) in enumerate(passes, 1):  # noqa: B007
            # The last step has the score of the model that is kept.
            run.record(loss / tagged, current if done < settings.iterations else finished)
            progress.stage(_TITLE, done, settings.iterations)
        return finished()
