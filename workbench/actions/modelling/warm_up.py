"""Compiling the kernels ahead of need, so that no key has to wait for that."""

from contextlib import suppress

import numpy as np

from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.tagging.inputs import Inputs


def warm_up_training() -> None:
    """Long work: import the engine, and compile what the default settings use."""
    from workbench.tagging.training import warm_up

    warm_up()


def warmed_up(model: ProjectModel) -> ProjectModel:
    """Long work: the model, once it has decoded and explained a sentence."""
    words, unknown = ("a", "b"), (None, None)
    inputs = Inputs([words])
    if encoder := model.model.needs.encoder:
        inputs = Inputs([words], {}, [np.zeros((2, encoder.dimensions), np.float16)], encoder)
    model.model.decode(inputs, [unknown], closed=True, lenient=True)
    with suppress(WorkbenchError):  # it may have nothing to offer for these words
        model.model.explain(inputs, 0, None, unknown, closed=True)
    return model
