"""Adding, marking and deleting sentences and documents."""

from collections.abc import Sequence

from workbench.actions.editing.origins import own_origin
from workbench.actions.modelling.models import LoadedModels
from workbench.actions.modelling.retag import redecode
from workbench.actions.names import checked_name
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place, Split
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import counted, quoted
from workbench.store.database import BATCH, batches
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.store.views import Selection

TYPED_TEXT = "Typed text"


def add_sentences(
    project: Project, sentences: Sequence[Sentence], models: LoadedModels = None
) -> Change:
    """Add typed sentences, with their gold by layer name, at the end of the corpus."""
    with project.edit(f"Add {counted(len(sentences), 'sentence')}") as edit:
        if sentences:
            last = project.text.last_document()
            if last is None or last[1] != TYPED_TEXT:
                last = project.text.add_document(edit, Document(TYPED_TEXT)), TYPED_TEXT
            ids = project.text.append(
                edit, [(last[0], sentence) for sentence in sentences], own_origin(Method.TYPED)
            )
            edit.place = Place(ids[0])
    return redecode(project, models, edit.change)


def sentences_of(project: Project, document_id: int) -> list[int]:
    ids: list[int] = project.views.ids(None, Selection(document_id=document_id)).tolist()
    return ids


def delete_sentences(
    project: Project, ids: Sequence[int], progress: Progress | None = None
) -> Change:
    """A document goes with its last sentence."""
    return _delete(project, ids, f"Delete {_named(project, ids)}", progress or Progress())


def delete_document(project: Project, id_: int, progress: Progress | None = None) -> Change:
    names = [document.name for document in project.text.documents([id_]).values()]
    title = f"Delete the document {quoted(''.join(names))}"
    return _delete(project, sentences_of(project, id_), title, progress or Progress())


def rename_document(project: Project, id_: int, name: str) -> Change:
    name = checked_name(name, "document")
    place = _first(sentences_of(project, id_))
    with project.edit(f"Rename a document to {quoted(name)}", place) as edit:
        project.text.rename_document(edit, id_, name)
    return edit.change


def set_flag(project: Project, sentence_id: int, flagged: bool) -> Change:
    title = f"{'Flag' if flagged else 'Unflag'} {_named(project, [sentence_id])}"
    with project.edit(title, Place(sentence_id)) as edit:
        project.text.mark(edit, [sentence_id], flagged=flagged)
    return edit.change


def set_note(project: Project, sentence_id: int, note: str) -> Change:
    """An empty note removes it."""
    title = f"Change the note on {_named(project, [sentence_id])}"
    with project.edit(title, Place(sentence_id)) as edit:
        project.text.mark(edit, [sentence_id], note=note.strip())
    return edit.change


def set_split(
    project: Project, ids: Sequence[int], split: Split | None, progress: Progress | None = None
) -> Change:
    title = f"Put {_named(project, ids)} in {f'the {split.value}' if split else 'no'} set"
    with project.edit(title, _first(ids), long=len(ids) > BATCH) as edit:
        for number, batch in enumerate(batches(ids)):
            (progress or Progress()).stage(title, number * BATCH, len(ids))
            project.text.mark(edit, batch, split=split)
    return edit.change


def _delete(project: Project, ids: Sequence[int], title: str, progress: Progress) -> Change:
    with project.edit(title, _first(ids), long=len(ids) > BATCH) as edit:
        for number, batch in enumerate(batches(ids)):
            progress.stage(title, number * BATCH, len(ids))
            project.text.delete(edit, batch)
    return edit.change


def _first(ids: Sequence[int]) -> Place:
    return Place(ids[0] if ids else None)


def _named(project: Project, ids: Sequence[int]) -> str:
    at = project.text.outline().index(ids[0]) if len(ids) == 1 else None
    return counted(len(ids), "sentence") if at is None else f"sentence {at + 1:,}"
