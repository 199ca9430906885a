"""The Spanish sample's four layers, for tests of what spans several layers."""

from workbench.actions.modelling.training import train_layers
from workbench.corpus.progress import Progress
from workbench.tagging.settings import Settings

LAYERS = ("upos", "feats", "lemma", "gloss")


def train_all(project, names=LAYERS):
    """The models, in order. They are asked for backwards, since the order is for it to find."""
    settings = {project.tagsets.layer(name): Settings(iterations=4) for name in reversed(names)}
    return list(train_layers(project, settings, Progress()))


def sentence_id(project, start):
    """Of the first sentence whose tokens begin like this."""
    words = tuple(start.split())
    found = project.text.tokens(project.text.outline().ids.tolist())
    return next(id_ for id_, tokens in found.items() if tokens[: len(words)] == words)


def on_layers(project, id_, names=LAYERS):
    """A sentence as each layer shows it."""
    layers = map(project.tagsets.layer, names)
    return {layer: project.views.annotated(layer, [id_])[0] for layer in layers}


def analysis(project, id_, index):
    """What a token shows on each layer: its gold, or else its suggestion."""
    shown = on_layers(project, id_).values()
    return tuple(each.gold[index] or each.suggested[index] for each in shown)
