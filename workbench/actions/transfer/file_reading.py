"""Reading a user's file, for an import or for work outside a project."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import FEATURES, LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence, Tags
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import quoted
from workbench.formats.options import ReadOptions
from workbench.formats.value_columns import are_features
from workbench.store.recognising import is_project

if TYPE_CHECKING:
    from workbench.formats.reading import Reading


def read_file(path: Path, options: ReadOptions, progress: Progress) -> Reading:
    from workbench.formats.reading import read_corpus  # The window starts without the readers.

    if is_project(path):
        raise WorkbenchError(f"{path.name} is a project, not a text file. Open it, or export it.")
    return read_corpus(path, options, progress)


def check_kind(
    sentence: Sentence,
    layer: LayerSpec,
    wanted: LayerKind,
    file: str,
    remedy: str = "Choose another tag column of the file, or another layer.",
) -> Tags:
    """A sentence's tags on a file's layer, if a layer of the wanted kind can hold them."""
    tags = sentence.tags_on(layer.name)
    # Nothing shows the kind of a file whose tokens are all unknown or all outside.
    if layer.kind is wanted or {None, OUTSIDE}.issuperset(tags):
        return tags
    if (
        layer.kind.per_token
        and wanted.per_token
        and (wanted is not FEATURES or are_features(tags) or set(tags) <= {None, NO_FEATURES})
    ):
        # Nothing in a file need show whether its values are tags or text.
        unknown = (None, NO_FEATURES) if wanted is not FEATURES else (None,)
        return wanted.well_formed([None if tag in unknown else tag for tag in tags])
    raise WorkbenchError(
        f"{file} holds {layer.kind.holds}, but the layer {quoted(layer.name)} is for "
        f"{wanted.holds}. {remedy}"
    )
