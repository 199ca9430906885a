"""One person's copy of a text with all its gold, read into memory from a project or a file."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from workbench.actions.team.parts import Handover, given_gold, handover_of, project_key
from workbench.actions.transfer.file_reading import read_file
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.identities import Identity
from workbench.corpus.kinds import LayerKind
from workbench.corpus.origins import Origins
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Split, Tag
from workbench.corpus.sentences import Document, Sentence, Tags, Tokens
from workbench.formats.io.encodings import as_typed
from workbench.formats.options import ReadOptions
from workbench.store.database import BATCH, batches
from workbench.store.opening import is_project, read_project
from workbench.store.project import Project


@dataclass(slots=True, eq=False)
class CopiedSentence:
    """A sentence of a copy. A merge changes those of ours in memory before it saves anything."""

    text: Sentence
    """For its tokens, spacing and source."""
    document: Document
    tags: dict[str, Tags]
    origins: dict[str, Origins]
    id: int = 0
    """In its project. 0 if it is in none."""
    identity: Identity | None = None
    split: Split | None = None
    flagged: bool = False
    note: str = ""
    given: dict[str, Tags] = field(default_factory=dict)
    """In a part, the gold that it was handed out with, unless it has been repaired since."""

    @property
    def tokens(self) -> Tokens:
        return self.text.tokens

    def on(self, layer: str) -> Tags:
        return self.tags.get(layer) or (None,) * len(self.text.tokens)


@dataclass(slots=True)
class CopiedLayer:
    """A layer of a copy, with its tagset."""

    name: str
    kind: LayerKind
    tags: dict[str, Tag]
    id: int = 0
    tag_names: dict[int, str] = field(default_factory=dict)
    """For each tag's id, its name or that of the tag that it was merged into."""


@dataclass(slots=True)
class Copy:
    """A whole project or file."""

    file: str
    person: str
    """Whose work it is, or failing that the file's name."""
    layers: list[CopiedLayer]
    sentences: list[CopiedSentence]
    is_named: bool = False
    """Whether `person` is a person's name, and this is the only copy of theirs at hand."""
    key: str = ""
    """Its project's key. A file has none."""
    handover: Handover | None = None
    deleted: Sequence[Identity] = ()
    notes: Sequence[str] = ()
    """What its reader guessed."""


def read_copies(
    files: Sequence[Path | tuple[Path, ReadOptions]],
    progress: Progress,
    project: Project | None = None,
) -> list[Copy]:
    """Other people's work, each under a name of its own. A project is read from a private copy."""
    pairs = [(file, ReadOptions()) if isinstance(file, Path) else file for file in files]
    once = {path.resolve(): (path, options) for path, options in pairs}.values()
    unique = [path for path, _ in once]
    if project is not None and any(_same_file(path, project.path) for path in unique):
        raise WorkbenchError(f"{project.path.name} is this project. Choose another person's file.")
    own = _people(project) if project else set()
    copies = [_read(path, own, options, progress) for path, options in once]
    names = [copy.person for copy in copies]
    stems, file_names = [path.stem for path in unique], [path.name for path in unique]
    for copy, path in zip(copies, unique, strict=True):
        if names.count(copy.person) > 1:
            copy.is_named = False
            # In a merge, one person may well bring back two parts.
            if not (project and copy.handover and copy.handover.person):
                in_folder = f"{path.resolve().parent.name}/{path.name}"
                apart = in_folder if file_names.count(path.name) > 1 else path.name
                copy.person = as_typed(apart if stems.count(path.stem) > 1 else path.stem)
    return copies


def copy_of(project: Project, progress: Progress, *, origins: bool = True) -> Copy:
    outline, layers = project.text.outline(), project.tagsets.layers()
    name, sentences = as_typed(project.path.name), []
    documents = project.text.documents(sorted(set(outline.document_ids.tolist())))
    for number, ids in enumerate(batches(outline.ids.tolist())):
        progress.stage(f"Reading {name}", number * BATCH, len(outline))
        whole = project.text.sentences(ids, layers, origins=origins)
        identities = project.identities.of({id_: one.tokens for id_, one in whole.items()})
        for seen in project.views.annotated(None, list(whole)):
            one, document = whole[seen.id], documents[seen.document_id]
            marks = seen.id, identities[seen.id], seen.split, seen.flagged, seen.note
            sentences.append(CopiedSentence(one, document, {**one.tags}, {**one.origins}, *marks))
    return Copy(
        name,
        as_typed(project.path.stem),
        [_copied_layer(project, layer) for layer in layers],
        sentences,
        key=project_key(project),
        handover=handover_of(project),
        deleted=project.identities.deleted(),
    )


def _copied_layer(project: Project, layer: Layer) -> CopiedLayer:
    codes = project.tagsets.codes(layer)
    tags = {tag.name: tag for tag in codes.tags}
    return CopiedLayer(layer.name, layer.kind, tags, layer.id, codes.names)


def _read(path: Path, own: Collection[str], options: ReadOptions, progress: Progress) -> Copy:
    if not is_project(path):
        return _read_file(path, options, progress)
    with read_project(path) as project:
        copy, others = copy_of(project, progress), _people(project).difference(own)
        for layer in project.tagsets.layers():
            given = given_gold(project, layer)
            for one in copy.sentences if given else ():
                if one.identity and len(row := given.get(one.identity.key, ())) == len(one.tokens):
                    one.given[layer.name] = row
    if copy.handover and copy.handover.person:
        copy.person, copy.is_named = copy.handover.person, True
    elif len(others) == 1:
        copy.person, copy.is_named = others.pop(), True
    return copy


def _read_file(path: Path, options: ReadOptions, progress: Progress) -> Copy:
    name, sentences = as_typed(path.name), []
    document = Document(name)
    with read_file(path, options, progress) as reading:
        for item in reading:
            if isinstance(item, Document):
                document = item
            else:
                tags = {layer: values for layer, values in item.tags.items() if any(values)}
                sentences.append(CopiedSentence(item, document, tags, {**item.origins}))
        specs, notes = reading.layers, tuple(reading.notes)
    if not sentences:
        raise WorkbenchError(f"There is no text in {name}.")
    layers = []
    for spec in specs:
        values = dict.fromkeys(value for one in sentences for value in one.tags.get(spec.name, ()))
        used = (entry for value in values if value for entry in spec.kind.entries(value))
        layers.append(CopiedLayer(spec.name, spec.kind, {entry: Tag(entry) for entry in used}))
    return Copy(name, as_typed(path.stem), layers, sentences, notes=notes)


def _people(project: Project) -> set[str]:
    """Those who have worked in this very file, or in the one that it was copied from."""
    origins = project.gold.origin_table.by_id().values()
    return {origin.person.name for origin in origins if not origin.merged} - {""}


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
