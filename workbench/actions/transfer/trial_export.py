"""How an export would begin, so that a format can be chosen by its looks."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from workbench.actions.transfer.exporting import export_corpus
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.formats.options import WriteOptions
from workbench.formats.writing import files_written
from workbench.store.database import Ids
from workbench.store.project import Project

_SENTENCES = 3
_SENTENCES_FOR_SPANS = 50  # Many sentences have no span, and so no row in a table of them.


def trial_export(
    project: Project,
    options: WriteOptions,
    layers: Sequence[Layer],
    select: Callable[[], Ids],
    with_suggestions: bool,
    with_origins: bool,
    progress: Progress,
) -> tuple[int, str]:
    """How many sentences would be written, and the text of the first few."""
    ids = select()
    if not len(ids):
        return 0, ""
    # A folder, because brat is several files. With no extension, a workbook's cells come as text.
    with TemporaryDirectory() as folder:
        target = Path(folder, "export")
        export_corpus(
            project,
            target,
            progress,
            options=options,
            layers=layers,
            ids=ids[: _SENTENCES_FOR_SPANS if options.format == "span-table" else _SENTENCES],
            with_suggestions=with_suggestions,
            with_origins=with_origins,
        )
        texts = {
            p.suffix: p.read_text(encoding="utf-8-sig") for p in files_written(target, options)
        }
    text = "\n".join(f"[{suffix}]\n{text}" if suffix else text for suffix, text in texts.items())
    return len(ids), text
