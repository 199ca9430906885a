"""The start of a file as an import would read it."""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.actions.editing.presets import preset_for
from workbench.actions.transfer.file_reading import read_file
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, LayerSpec, Tag
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.detection import detect_format
from workbench.formats.io.input_file import InputFile, split_lines
from workbench.formats.options import ReadOptions, TagNamesNeeded
from workbench.gui.canvas.scroller import Scroller, SentenceRows, Tier
from workbench.gui.kinds import view_of
from workbench.gui.transfer.file_start import first_lines

_SENTENCES = 30
_ZOOM = 0.85


@dataclass(frozen=True, slots=True)
class Preview:
    options: ReadOptions
    """With the guesses, as far as reading got."""
    lines: str = ""
    """The file as it is written."""
    layers: tuple[LayerSpec, ...] = ()
    sentences: tuple[tuple[str, Sentence], ...] = ()
    """Each with the name of the document that it starts, if it starts one."""
    notes: tuple[str, ...] = ()
    problem: str = ""
    needs_names: bool = False


def read_preview(path: Path, options: ReadOptions, progress: Progress) -> Preview:
    """A file that can't be read gives its `problem`, and what was read up to there."""
    preview = Preview(options)
    sentences: list[tuple[str, Sentence]] = []
    try:
        with read_file(path, options, progress) as reading:
            preview, heading = Preview(reading.options, layers=reading.layers), ""
            for item in reading:
                if isinstance(item, Document):
                    heading = item.name
                    continue
                sentences.append((heading, item))
                heading = ""
                if len(sentences) == _SENTENCES:
                    break
            preview = replace(preview, notes=tuple(reading.notes))
    except WorkbenchError as error:
        preview = replace(
            preview, problem=str(error), needs_names=isinstance(error, TagNamesNeeded)
        )
    # What is wrong has been said. The format is wanted all the same, to offer its choices.
    with suppress(WorkbenchError), closing(InputFile(path, options.encoding, progress)) as file:
        if not file.is_archive:
            preview = replace(preview, lines=first_lines(split_lines(file.sample)))
        if preview.options.format is None:
            preview = replace(
                preview, options=replace(options, format=detect_format(file, options))
            )
    if preview.problem and preview.options.format == "columns" and not preview.layers:
        # A table's choices depend on its layout, which can be found even if its tags are faulty.
        words_alone = replace(options, untagged=True)
        with suppress(WorkbenchError), read_file(path, words_alone, progress) as reading:
            preview = replace(preview, options=replace(reading.options, untagged=options.untagged))
    return replace(preview, sentences=tuple(sentences))


class _Rows(SentenceRows):
    def __init__(self, sentences: Sequence[tuple[str, Sentence]], layer: str) -> None:
        self._headings = [heading for heading, _ in sentences]
        self._sentences = [
            Annotated(0, s.tokens, s.tags_on(layer), (None,) * len(s.tokens), (0,) * len(s.tokens))
            for _, s in sentences
        ]

    def __len__(self) -> int:
        return len(self._sentences)

    def sentence(self, row: int) -> Annotated:
        return self._sentences[row]

    def number(self, row: int) -> int:
        return row + 1

    def heading(self, row: int) -> str:
        return self._headings[row]


class PreviewCanvas(Scroller):
    """Sentences as the Annotate page will show them, with no cursor."""

    def __init__(self) -> None:
        super().__init__(_Rows((), ""))
        self.setAccessibleName("The first sentences, as they will be read")

    def display(self, preview: Preview, layer: LayerSpec | None, known: Sequence[Tag]) -> None:
        """`known` are the tags that the project has on that layer, which keep their colours."""
        self.rows = rows = _Rows(preview.sentences, layer.name if layer else "")
        view = view_of(layer)
        used = (tag for row in range(len(rows)) for tag in rows.sentence(row).gold)
        names = dict.fromkeys(name for tag in used if tag for name in view.kind.entries(tag))
        old = {tag.name for tag in known}
        free = max((tag.slot + 1 for tag in known), default=0)
        new = [Tag(n, slot=slot) for slot, n in enumerate((n for n in names if n not in old), free)]
        if not known and (preset := preset_for(view.kind, names)):
            new = [Tag(name, slot=slot) for name, slot in preset.slots(names).items()]
        self.set_look(_ZOOM, [Tier(view, [*known, *new])], 2)
        self.setAccessibleDescription(" ".join(rows.sentence(0).tokens[:60]) if len(rows) else "")
        self.scroll_to(0, 0)
