"""Compiling the kernels ahead of need, so that no key has to wait for that.

The start scripts run this module after installing, to compile those of every kind of model.
"""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels.ahead import compiling_ahead, wait_for_compiling
from workbench.tagging.kernels.ahead import no_compiling as no_compiling

if TYPE_CHECKING:
    from workbench.tagging.model import Model

_ENGINE = ("kernels.compiling", "sequence_model", "sequence_training", "features.clustering")


def warm_up_training(progress: Progress) -> None:
    """Long work: import the engine, and compile what the default settings use."""
    # One at a time, so that quitting needn't wait for them all.
    for module in _ENGINE:
        progress.check()
        import_module(f"workbench.tagging.{module}")
    from workbench.tagging.training import warm_up

    wait_for_compiling(progress)
    warm_up()


def warm_up_every_kind() -> None:
    """Long work: also what the models of features and text use, and those with an encoder."""
    from workbench.tagging.settings import Settings
    from workbench.tagging.training import train

    words, settings = [("a", "b")], Settings(iterations=1)
    encoder = EncoderId("none", "0", "", 8)
    encoded = Inputs(words, {}, [np.eye(2, encoder.dimensions, dtype=np.float16)], encoder)
    with compiling_ahead():
        warm_up_training(Progress())
    for kind, inputs, known in (
        (TAGS, encoded, words),
        (FEATURES, encoded, [("A=a", "A=b")]),
        (TEXT, Inputs(words), words),
    ):
        _try_out(train(inputs, known, kind, settings, Progress()).model)


def warmed_up(model: ProjectModel) -> ProjectModel:
    """Long work: the model, once it has decoded and explained a sentence."""
    _try_out(model.model)
    return model


def _try_out(model: "Model") -> None:
    words, unknown = ("a", "b"), (None, None)
    inputs = Inputs([words])
    if encoder := model.needs.encoder:
        inputs = Inputs([words], {}, [np.zeros((2, encoder.dimensions), np.float16)], encoder)
    model.decode(inputs, [unknown], closed=True, lenient=True)
    with suppress(WorkbenchError):  # it may have nothing to offer for these words
        model.explain(inputs, 0, None, unknown, closed=True)


if __name__ == "__main__":
    warm_up_every_kind()
