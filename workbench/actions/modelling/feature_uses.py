"""The gold tokens from which a model learned a feature's weights."""

from collections import defaultdict

from workbench.actions.modelling.inputs import inputs_for, with_shown
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.batching import by_tokens
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place
from workbench.store.project import Project
from workbench.store.views import Selection, Show


def feature_uses(
    project: Project, model: ProjectModel, key: str, progress: Progress
) -> dict[str, list[Place]]:
    """The gold tokens that have the feature with this `Term.key`, by tag, the commonest first."""
    layer = model.layer
    tagged = project.views.ids(layer, Selection(Show.TAGGED))
    sentences = project.views.scan(layer, tagged, progress, "Finding the feature")
    places = defaultdict(list)
    for batch in by_tokens(sentences, lambda sentence: len(sentence.tokens)):
        inputs = inputs_for(model, with_shown(project, model, batch), progress.silent())
        for number, token in model.model.matches(key, inputs):
            if (tag := batch[number].gold[token]) is not None:
                places[layer.kind.label(tag)].append(Place(batch[number].id, token, layer.id))
    return dict(sorted(places.items(), key=lambda item: -len(item[1])))
