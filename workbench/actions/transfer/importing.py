"""Bringing files into a project, all or nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.editing.origins import own_origin
from workbench.actions.editing.presets import preset_for
from workbench.actions.editing.tagsets import describe_tags
from workbench.actions.modelling.tokenisers import tokeniser_of
from workbench.actions.names import checked_name
from workbench.actions.transfer.file_reading import check_kind, read_file
from workbench.actions.transfer.first_words import first_words
from workbench.actions.transfer.repeats import RepeatedText, Repeats
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES
from workbench.corpus.origins import Method
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, LayerSpec, Place, Split
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import counted, quoted
from workbench.formats.contents import unused_name
from workbench.formats.io.encodings import as_typed
from workbench.formats.options import ReadOptions
from workbench.store.history import Change, Edit
from workbench.store.project import Project

if TYPE_CHECKING:
    from workbench.formats.reading import Reading

_BATCH_TOKENS = 3_000


@dataclass(frozen=True, slots=True)
class Imported:
    """What an import added."""

    change: Change
    """Its place is the first new sentence."""
    documents: int
    sentences: int
    tokens: int
    layers: tuple[str, ...]
    notes: tuple[str, ...]
    """What was guessed, mended or left out."""
    first_words: tuple[str, ...] = ()
    """A line for each file that was read in another way than those before, unless as plain text."""

    @property
    def summary(self) -> str:
        sizes = f"{counted(self.sentences, 'sentence')} ({counted(self.tokens, 'token')})"
        tagged = f"with {', '.join(self.layers)}" if self.layers else "untagged"
        return f"Imported {sizes} in {counted(self.documents, 'document')}, {tagged}."


def import_files(
    project: Project,
    files: Sequence[tuple[Path, ReadOptions]],
    progress: Progress,
    *,
    split: Split | None = None,
    repeating: bool = True,
) -> Imported:
    """One edit for them all. A layer is matched by its name, or added.

    Text that the project has already gives a note, or unless `repeating` raises `RepeatedText`.
    """
    what = as_typed(files[0][0].name) if len(files) == 1 else counted(len(files), "file")
    with project.edit(f"Import {what}", long=True) as edit:
        importer = Importer(project, edit)
        for path, options in files:
            importer.add(path, options, progress, split)
        if not importer.sentences:
            raise WorkbenchError(f"There is no text in {what}, so nothing was imported.")
        if warning := importer.repeats.warning(progress):
            if not repeating:
                raise RepeatedText(warning)
            remedy = "To add a file's tags to the text that is there, undo this and merge it."
            importer.notes.append(f"{warning} It was imported again. {remedy}")
        importer.describe_new_layers()
        importer.note_twin_layers()
        progress.check()
    sizes = importer.documents, importer.sentences, importer.tokens
    return Imported(
        edit.change,
        *sizes,
        tuple(importer.layers),
        tuple(importer.notes),
        tuple(importer.first_words.values()),
    )


class Importer:
    """Adds files within one edit, and keeps count."""

    def __init__(self, project: Project, edit: Edit) -> None:
        self._project = project
        self._edit = edit
        self._added: list[Layer] = []
        self.documents = self.sentences = self.tokens = 0
        self.layers: dict[str, Layer] = {}
        self.notes: list[str] = []
        self.repeats = Repeats(project)
        self.first_words: dict[tuple[ReadOptions, tuple[LayerSpec, ...]], str] = {}

    def add(
        self,
        path: Path,
        options: ReadOptions,
        progress: Progress,
        split: Split | None,
        title: str | None = None,
    ) -> None:
        if options.layer is not None:
            options = replace(options, layer=checked_name(options.layer, "layer"))
        options, text = replace(options, tokeniser=tokeniser_of(self._project)), self._project.text
        with read_file(path, options, progress) as reading:
            placed = self._placed(reading, path.name, title)
            for batch in by_tokens(placed, lambda pair: len(pair[1].tokens), _BATCH_TOKENS):
                progress.check()
                ids = text.append(self._edit, batch, own_origin(Method.IMPORTED))
                if split is not None:
                    text.mark(self._edit, ids, split=split)
                way = reading.options, reading.layers
                if way not in self.first_words and reading.options.format != "text":
                    main = next(iter(reading.layers), None)
                    sentences = [sentence for _, sentence in batch]
                    self.first_words[way] = first_words(as_typed(path.name), sentences, main)
                if not self.sentences:
                    self._edit.place = Place(ids[0])
                self.repeats.add(sentence.tokens for _, sentence in batch)
                self.sentences += len(batch)
                self.tokens += sum(len(sentence.tokens) for _, sentence in batch)
            self.notes += reading.notes

    def describe_new_layers(self) -> None:
        for layer in self._added:
            if preset := preset_for(layer.kind, self._project.tagsets.codes(layer).ids):
                describe_tags(self._project, self._edit, layer, preset)

    def note_twin_layers(self) -> None:
        """A model learns from one layer, so tags that land beside it would go unused."""
        tagsets = self._project.tagsets
        others = [layer for layer in tagsets.layers() if layer.name not in self.layers]
        for new, old in product(self._added, others):
            tags = tagsets.codes(new).ids.keys()
            if new.kind is old.kind and len(tags & tagsets.codes(old).ids.keys()) * 2 > len(tags):
                self.notes.append(
                    f"The new layer {quoted(new.name)} has tags like those of {quoted(old.name)}. "
                    f"To add to {quoted(old.name)}, name it as the layer when you import."
                )

    def _placed(
        self, reading: Reading, file: str, title: str | None
    ) -> Iterator[tuple[int, Sentence]]:
        # Version 1.0 made layers of tags of these, and a project may have them still.
        as_tags = reading.layers if reading.options.format == "jsonl" else reading.layers[:1]
        if reading.options.format == "columns":
            as_tags += tuple(spec for spec in reading.layers if spec.kind is FEATURES)
        layers = [
            (spec, self._layer(spec, any_kind=spec in as_tags or spec.kind.values_are_tags))
            for spec in reading.layers
        ]
        differing = any(LayerSpec(x.name, x.kind) != spec for spec, x in layers)
        document_id = 0
        for item in reading:
            if isinstance(item, Document):
                document = replace(item, name=title) if title else item
                document_id = self._project.text.add_document(self._edit, document)
                self.documents += 1
                continue
            if differing:
                remedy = "Name another layer for it."
                tags = {x.name: check_kind(item, spec, x.kind, file, remedy) for spec, x in layers}
                item = replace(item, tags=tags)
            yield document_id, item

    def _layer(self, spec: LayerSpec, *, any_kind: bool) -> Layer:
        """Unless `any_kind` will do, a layer of another kind leaves this one a numbered name."""
        tagsets = self._project.tagsets
        others = [x.name for x in tagsets.layers() if x.kind is not spec.kind and not any_kind]
        name = unused_name(spec.name, others)
        layer = next((layer for layer in tagsets.layers() if layer.name == name), None)
        if layer is None:
            layer = tagsets.add_layer(self._edit, name, spec.kind)
            self._added.append(layer)
        return self.layers.setdefault(layer.name, layer)
