"""The values of a layer that has no tagset: those that a word has had, and renaming one."""

from collections import Counter

from workbench.actions.editing.tagsets import tag_for
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place
from workbench.corpus.text.folding import folded
from workbench.corpus.wording import quoted
from workbench.store.history import Change
from workbench.store.project import Project

RENAMED = "renamed"
"""The layer setting that lists each rename as the newest model's id, the old value and the new."""


def values_of_word(project: Project, layer: Layer, word: str) -> list[str]:
    """The gold values that a word has in any case, the commonest first, for completion."""
    wanted, counts = folded(word), Counter[str]()
    for sentence in project.views.annotated(layer, project.views.tagged_with_word(layer, word)):
        pairs = zip(sentence.tokens, sentence.gold, strict=True)
        counts.update(value for token, value in pairs if value and folded(token) == wanted)
    return [value for value, _ in counts.most_common()]


def rename_value(
    project: Project, layer: Layer, old: str, new: str | None, progress: Progress
) -> Change:
    """Long work: change a text value wherever it is gold, or by `None` clear it."""
    new = None if new is None else tag_for(project, layer, new)
    title = f"Clear {quoted(old)} everywhere"
    if new is not None:
        title = f"Rename {quoted(old)} to {quoted(new)}"
    with project.edit(title, Place(layer_id=layer.id), long=True) as edit:
        if new != old:
            project.gold.relabel(edit, layer, {old: new}, progress)
            project.conflicts.relabel(edit, layer, {old: new})
            earlier = project.layer_settings.get(layer, RENAMED, list) or []
            renames = [*earlier, [project.models.newest_id(), old, new]]
            project.layer_settings.set(edit, layer, RENAMED, renames)
    return edit.change


def renamed_since(project: Project, layer: Layer, model_id: int) -> dict[str, str | None]:
    """Today's value for each one that was renamed or cleared after a model was trained."""
    names: dict[str, str | None] = {}
    for newest_id, old, new in project.layer_settings.get(layer, RENAMED, list) or ():
        if model_id <= newest_id:
            names = {old: new} | {was: new if now == old else now for was, now in names.items()}
    return names
