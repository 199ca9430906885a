"""Finishing all the sentences in which spans have been marked."""

from collections.abc import Sequence

from workbench.actions.editing.origins import own_origin
from workbench.actions.modelling.held_out import split_data
from workbench.actions.modelling.training import can_learn
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place
from workbench.corpus.wording import counted
from workbench.store.database import BATCH, batches
from workbench.store.history import Change
from workbench.store.project import Project


def to_finish_first(project: Project, layer: Layer) -> list[int]:
    """The sentences to train on, if none says of any token that it is outside the spans."""
    if layer.kind.outside is None or can_learn(project, layer):
        return []
    ids: list[int] = split_data(project, layer).training.tolist()
    return ids


def finish_marked(project: Project, layer: Layer, ids: Sequence[int], progress: Progress) -> Change:
    """Their unknown tokens become outside. No suggestion is accepted. Long work."""
    title = f"Finish {counted(len(ids), 'marked sentence')}"
    with project.edit(title, Place(ids[0], 0, layer.id), long=True) as edit:
        for number, batch in enumerate(batches(ids)):
            progress.stage(title, number * BATCH, len(ids))
            marked = project.gold.read(layer, batch).items()
            gold = {id_: layer.kind.finished(tags, (None,) * len(tags)) for id_, tags in marked}
            project.gold.write(edit, layer, gold, own_origin(Method.BULK))
    return edit.change
