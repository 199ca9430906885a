"""Writing a project's text and tags to a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.options import SLASH_SEPARATORS, WriteOptions
from workbench.formats.writing import files_written, format_for, write_corpus
from workbench.store.database import BATCH, Ids, batches
from workbench.store.project import Project


@dataclass(frozen=True, slots=True)
class Exported:
    sentences: int
    notes: tuple[str, ...]
    """What the format couldn't hold."""


def export_corpus(
    project: Project,
    target: Path | BinaryIO,
    progress: Progress,
    *,
    options: WriteOptions | None = None,
    layers: Sequence[Layer] | None = None,
    ids: Ids | None = None,
    with_suggestions: bool = False,
) -> Exported:
    """By default every layer and sentence, gold only. A file is replaced whole or not at all."""
    options = options or WriteOptions()
    layers = project.tagsets.layers() if layers is None else layers
    if options.format is None:
        by_name = format_for(target) if isinstance(target, Path) else None
        if options.separator and by_name in (None, "text"):
            by_name = "slash" if options.separator in SLASH_SEPARATORS else "columns"
        options = replace(options, format=by_name or usual_format(project))
    if isinstance(target, Path):
        refuse_projects([target, *files_written(target, options)])
    specs = [LayerSpec(layer.name, layer.kind) for layer in layers]
    items = corpus_items(project, layers, progress, ids, with_suggestions=with_suggestions)
    notes = list(write_corpus(items, specs, target, options))
    if with_suggestions and layers and not any(map(project.suggestions.sentences, layers)):
        names = " or ".join(quoted(layer.name) for layer in layers)
        notes.append(f"There are no suggestions on {names}. Train and retag to make some.")
    return Exported(len(project.text.outline() if ids is None else ids), tuple(notes))


def usual_format(project: Project) -> str:
    """CoNLL-U for a corpus that came as that, and otherwise the format that holds any tags."""
    first = project.text.outline().ids[:1].tolist()
    sources = [sentence.source for sentence in project.text.sentences(first, ()).values()]
    return "conllu" if any(source and source.format == "conllu" for source in sources) else "jsonl"


def corpus_items(
    project: Project,
    layers: Sequence[Layer],
    progress: Progress,
    ids: Ids | None = None,
    *,
    with_suggestions: bool = False,
) -> Iterator[Document | Sentence]:
    """The project as a reader would give it, in the order of the corpus."""
    outline = project.text.outline()
    names = [project.tagsets.codes(layer).names for layer in layers]
    keep = np.ones(len(outline), bool) if ids is None else np.isin(outline.ids, ids)
    placed = np.column_stack([outline.ids[keep], outline.document_ids[keep]]).tolist()
    last_document = None
    for number, batch in enumerate(batches(placed)):
        progress.stage("Exporting", number * BATCH, len(placed))
        batch_ids = [id_ for id_, _ in batch]
        with project.database.lock:
            # Tagging may go on meanwhile. A repair or a renamed tag would leave the file torn.
            now = [project.tagsets.codes(layer).names.items() for layer in layers]
            if project.text.outline() is not outline or not all(
                old.items() <= new for old, new in zip(names, now, strict=True)
            ):
                raise WorkbenchError("The text or a tagset changed meanwhile. Export again.")
            documents = project.text.documents(list({document_id for _, document_id in batch}))
            sentences = project.text.sentences(batch_ids, layers)
            for layer in layers if with_suggestions else ():
                for seen in project.views.annotated(layer, batch_ids):
                    tags = {**sentences[seen.id].tags, layer.name: seen.shown}
                    sentences[seen.id] = replace(sentences[seen.id], tags=tags)
        for id_, document_id in batch:
            if id_ not in sentences:
                raise WorkbenchError("Sentences were deleted meanwhile. Export again.")
            if document_id != last_document:
                last_document = document_id
                yield documents[document_id]
            yield sentences[id_]
