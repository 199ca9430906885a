"""Writing a project's text and tags to a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from workbench.actions.names import same_name
from workbench.actions.transfer.origin_layers import SUGGESTED, with_origin_layers
from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.conllu.placement import planned_columns
from workbench.formats.conllu.writer import LOOK_AHEAD
from workbench.formats.kept import written_by_default
from workbench.formats.nesting import depth_of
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
    with_origins: bool = False,
) -> Exported:
    """By default every sentence, gold only, on the `default_layers`.

    A file is replaced whole or not at all.
    """
    options = options or WriteOptions()
    if options.format is None:
        by_name = format_for(target) if isinstance(target, Path) else None
        if options.separator and by_name in (None, "text"):
            by_name = "slash" if options.separator in SLASH_SEPARATORS else "columns"
        options = replace(options, format=by_name or usual_format(project))
    if isinstance(target, Path):
        refuse_projects([target, *files_written(target, options)])
    notes = []
    if layers is None:
        layers = default_layers(project, options.format or "")
        left_out = [quoted(x.name) for x in project.tagsets.layers() if x not in layers]
        if left_out:
            notes.append(f"Left out {', '.join(left_out)}. To write every layer, add --all-layers.")
    specs = [LayerSpec(layer.name, layer.kind) for layer in layers]
    items = corpus_items(
        project, layers, progress, ids, with_suggestions=with_suggestions, origins=with_origins
    )
    if with_origins:
        items, specs = with_origin_layers(items, specs, options.format or "")
    every = project.text.outline().ids
    rows = np.arange(len(every)) if ids is None else np.flatnonzero(np.isin(every, ids))

    def depth(spec: LayerSpec) -> int:
        return _depth(project, layers[specs.index(spec)], every[rows], progress, with_suggestions)

    numbers = (rows + 1).tolist()
    notes += write_corpus(items, specs, target, options, depth=depth, sentence_numbers=numbers)
    if with_suggestions and layers and not any(map(project.suggestions.sentences, layers)):
        names = " or ".join(quoted(layer.name) for layer in layers)
        notes.append(f"There are no suggestions on {names}. Train and retag to make some.")
    return Exported(len(project.text.outline() if ids is None else ids), tuple(notes))


def _depth(
    project: Project, layer: Layer, ids: Ids, progress: Progress, with_suggestions: bool
) -> int:
    """How many levels of nested spans these sentences have."""
    deepest = 1
    for batch in batches(ids.tolist()):
        progress.check()
        if with_suggestions:
            values = [seen.shown for seen in project.views.annotated(layer, batch)]
        else:
            values = list(project.gold.read(layer, batch).values())
        deepest = max(deepest, *map(depth_of, values), 1)
    return deepest


def in_documents(project: Project, ids: Ids, names: Sequence[str]) -> Ids:
    """Those of the sentences that are in a document with one of these names."""
    outline = project.text.outline()
    documents = project.text.documents(np.unique(outline.document_ids).tolist())
    wanted = []
    for name in names:
        found = [id_ for id_, document in documents.items() if same_name(document.name, name)]
        if not found:
            known = list(dict.fromkeys(document.name for document in documents.values()))
            close = get_close_matches(name, known, 3) or known[:3]
            hint = f" The documents include {', '.join(quoted(x, 100) for x in close)}." * bool(
                close
            )
            raise WorkbenchError(f"There is no document {quoted(name, 100)}.{hint}")
        wanted += found
    return ids[np.isin(ids, outline.ids[np.isin(outline.document_ids, wanted)])]


def default_layers(project: Project, format: str) -> list[Layer]:
    """Those of tags and spans, and those of features and text that came from this format."""
    layers = project.tagsets.layers()
    if all(layer.kind.values_are_tags for layer in layers[1:]):
        return list(layers)
    outline = project.text.outline()
    _, starts = np.unique(outline.document_ids, return_index=True)
    # The start of the text, and of every document.
    ids = outline.ids[np.union1d(starts, np.arange(min(LOOK_AHEAD, len(outline))))]
    sample = corpus_items(project, layers, Progress(), ids)
    specs = written_by_default([LayerSpec(x.name, x.kind) for x in layers], format, sample)
    return [layer for layer in layers if LayerSpec(layer.name, layer.kind) in specs]


def export_columns(
    project: Project, layers: Sequence[Layer], ids: Ids | None = None
) -> dict[str, str]:
    """The CoNLL-U column of each layer, by its name, unless the user chooses another."""
    first = list(islice(corpus_items(project, layers, Progress(), ids), LOOK_AHEAD))
    return planned_columns([LayerSpec(layer.name, layer.kind) for layer in layers], first)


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
    origins: bool = False,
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
            sentences = project.text.sentences(batch_ids, layers, origins=origins)
            for layer in layers if with_suggestions else ():
                for seen in project.views.annotated(layer, batch_ids):
                    sentences[seen.id] = _with_suggestions(sentences[seen.id], layer, seen)
        for id_, document_id in batch:
            if id_ not in sentences:
                raise WorkbenchError("Sentences were deleted meanwhile. Export again.")
            if document_id != last_document:
                last_document = document_id
                yield documents[document_id]
            yield sentences[id_]


def _with_suggestions(sentence: Sentence, layer: Layer, seen: Annotated) -> Sentence:
    origins = dict(sentence.origins)
    if layer.name in origins:
        pairs = zip(origins[layer.name], seen.suggested, strict=True)
        origins[layer.name] = tuple(SUGGESTED if offer else origin for origin, offer in pairs)
    return replace(sentence, tags={**sentence.tags, layer.name: seen.shown}, origins=origins)
