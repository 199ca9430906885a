"""What the inspector says while a layer has no model to explain."""

from functools import partial

from workbench.corpus.records import Layer
from workbench.gui.notices import Action
from workbench.gui.workspace import Workspace


def advice_without_model(workspace: Workspace, layer: Layer) -> tuple[str, str, Action | None]:
    """A title, what to do next, and perhaps a button that does it."""
    if workspace.suggesting.newest is not None:
        advice = "Its suggestions and reasons begin with the next sentence."
        return "The first model is ready", advice, None
    if workspace.training.running:
        advice = "The model's reasons will appear here. You can go on tagging meanwhile."
        return "Training…", advice, None
    if workspace.project.models.active_id(layer) is not None:
        return "The model isn't ready", "Its reasons appear here once it has loaded.", None
    if layer.kind.has_tagset and not workspace.tags:
        edit = "Open the tagset", partial(workspace.navigation.show_page, "Tagset")
        how = "a tag's name" if layer.kind.values_are_tags else "a feature, such as Number=Plur,"
        return "No tags yet", f"Type {how} to add it, or take a preset.", edit
    if workspace.training.keeps_learning:
        advice = "Keep learning is on. Finish a sentence, and the first model follows."
        return "No model yet", advice, None
    advice = "Tag a few sentences and train. The model's reasons then appear here."
    if workspace.progress[0]:
        advice = "Train one on the gold so far. Its suggestions and reasons then appear here."
    return "No model yet", advice, ("Train", workspace.train)
