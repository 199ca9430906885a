"""Compiling the kernels ahead of need, so that no key has to wait for that."""

from contextlib import suppress

from workbench.actions.modelling.models import ProjectModel
from workbench.tagging.hmm.tables import ImpossibleSentence
from workbench.tagging.inputs import Inputs


def warm_up_training() -> None:
    """Long work: import the engine, and compile what the default settings use."""
    from workbench.tagging.training import warm_up

    warm_up()


def warmed_up(model: ProjectModel) -> ProjectModel:
    """Long work: the model, once it has decoded and explained a sentence."""
    words, unknown = ("a", "b"), (None, None)
    model.model.decode(Inputs([words]), [unknown], closed=True, lenient=True)
    with suppress(ImpossibleSentence):
        model.model.explain(Inputs([words]), 0, None, unknown, closed=True)
    return model
