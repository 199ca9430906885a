"""Making layers of the features, lemmas and glosses that an import kept without reading them.

Version 1.0 imported all files so, and an untagged import still does.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from workbench.actions.editing.origins import own_origin
from workbench.actions.editing.presets import preset_for
from workbench.actions.editing.tagsets import describe_tags
from workbench.actions.names import same_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, LayerSpec, Place
from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted
from workbench.formats.kept import kept_layers, with_layers_read
from workbench.formats.source_data import layer_names
from workbench.store.database import BATCH, Ids, batches
from workbench.store.history import Change
from workbench.store.outline import Outline
from workbench.store.project import Project

_SAMPLE_SENTENCES = 100  # Few enough to look through each time a menu opens.


def offered_layers(project: Project) -> list[LayerSpec]:
    """What `make_kept_layers` would add or fill, going by sentences from all through the text."""
    count = len(outline := project.text.outline())
    rows = np.unique(np.linspace(0, count - 1, min(count, _SAMPLE_SENTENCES), dtype=np.int64))
    kept = _kept_values(project, outline, rows, Progress())
    return list(dict.fromkeys(spec for _, spec, _ in kept))


def make_kept_layers(
    project: Project, progress: Progress, only: Sequence[LayerSpec] | None = None
) -> Change:
    """One undo step, and long work. A layer that is there already keeps the gold that it has.

    The change's place names the first of the layers.
    """
    with project.edit("Make layers from the imported files", long=True) as edit:
        made: dict[LayerSpec, Layer] = {}
        read: dict[int, list[LayerSpec]] = {}
        rows = np.arange(len(outline := project.text.outline()))
        for document_id, spec, values in _kept_values(project, outline, rows, progress):
            if only is not None and spec not in only:
                continue
            if spec not in made:
                made[spec] = _named(project.tagsets.layers(), spec) or project.tagsets.add_layer(
                    edit, spec.name, spec.kind
                )
            for id_, gold in project.gold.read(made[spec], list(values)).items():
                values[id_] = tuple(old or new for old, new in zip(gold, values[id_], strict=True))
            project.gold.write(edit, made[spec], values, own_origin(Method.IMPORTED))
            read.setdefault(document_id, []).append(spec)
        if not made:
            raise WorkbenchError(
                "The imported files have no features, lemmas or glosses that aren't layers already."
            )
        for id_, document in project.text.documents(list(read)).items():
            project.text.rewrite_document(edit, id_, with_layers_read(document, read[id_]))
        for layer in made.values():
            if preset := preset_for(layer.kind, project.tagsets.codes(layer).ids):
                describe_tags(project, edit, layer, preset)
        edit.title = f"Make {', '.join(quoted(spec.name) for spec in made)} from the imported files"
        edit.place = Place(layer_id=next(iter(made.values())).id)
    return edit.change


def _named(layers: Sequence[Layer], spec: LayerSpec) -> Layer | None:
    return next((layer for layer in layers if same_name(layer.name, spec.name)), None)


def _kept_values(
    project: Project, outline: Outline, rows: Ids, progress: Progress
) -> Iterator[tuple[int, LayerSpec, dict[int, Tags]]]:
    """A document's id, a layer that it has kept, and that layer's values by sentence id."""
    layers = project.tagsets.layers()
    part_of_speech = [layer for layer in layers if layer.kind is TAGS][:1]
    placed = np.column_stack([outline.ids[rows], outline.document_ids[rows]]).tolist()
    for number, batch in enumerate(batches(placed)):
        progress.stage("Reading what the import kept", number * BATCH, len(placed))
        sentences = project.text.sentences([id_ for id_, _ in batch], part_of_speech)
        documents = project.text.documents(list({document_id for _, document_id in batch}))
        for document_id, run in groupby(batch, lambda pair: pair[1]):
            # A menu may ask while another thread is deleting some.
            ids = [id_ for id_, _ in run if id_ in sentences and document_id in documents]
            for spec, values in kept_layers([sentences[id_] for id_ in ids]).items():
                # A layer that was read once may have been renamed since, or had values cleared.
                was_read = spec.name in layer_names(documents[document_id]) and any(
                    layer.kind is spec.kind for layer in layers
                )
                if not was_read and (_named(layers, spec) or spec).kind is spec.kind:
                    yield document_id, spec, dict(zip(ids, values, strict=True))
