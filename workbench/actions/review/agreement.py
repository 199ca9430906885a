"""Comparing two annotators' gold over the same text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.actions.review.disputes import Dispute
from workbench.actions.transfer.file_reading import read_file
from workbench.corpus.agreement import kappa
from workbench.corpus.alignment import Tagged, align
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import NO_FEATURES
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, LayerSpec
from workbench.corpus.scores import Scores, TokenCounts, score
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions
from workbench.store.opening import is_project, read_project
from workbench.store.project import Project


@dataclass(frozen=True, slots=True)
class Annotation:
    """One annotator's gold on one layer."""

    name: str
    layer: LayerSpec
    sentences: Sequence[Tagged]
    ids: Sequence[int]
    """A project's sentence ids, or a file's sentence numbers."""
    notes: tuple[str, ...] = ()

    @property
    def tags(self) -> set[str]:
        return {tag for _, tags in self.sentences for tag in tags if tag is not None}


@dataclass(frozen=True, slots=True)
class Agreement:
    """Inter-annotator agreement between two named annotators."""

    ours: str
    theirs: str
    scores: Scores
    """With our tags as the gold and theirs as the prediction."""
    disputes: tuple[Dispute, ...]
    """In the order of our text."""
    notes: tuple[str, ...]
    """What was guessed, matched up or left out."""

    @property
    def kappa(self) -> float | None:
        """Over tokens. On a span layer a token's tag is its span's type, or outside."""
        return kappa(self.scores.confusion)

    @property
    def measured_on(self) -> str:
        tokens = counted(self.scores.tokens, "token")
        return f"{tokens} in {counted(self.scores.sentences, 'sentence')} that both have tagged"

    @property
    def confusions(self) -> list[tuple[str, str, int]]:
        """Our tag, their tag and the number of tokens, the commonest first."""
        cells = [(a, b, n) for (a, b), n in self.scores.confusion.items() if a != b]
        return sorted(cells, key=lambda cell: (-cell[2], cell))

    def by_attribute(self) -> dict[str, tuple[TokenCounts, float | None]]:
        """On a features layer: the counts where either has the attribute, and its kappa.

        That is over all the tokens, since agreeing that it is absent is agreement too.
        """
        found = {}
        for name, one in self.scores.by_attribute().items():
            absent = {(NO_FEATURES, NO_FEATURES): self.scores.tokens - one.counts.tokens}
            found[name] = one.counts, kappa({**one.confusion, **absent})
        return found

    def to_data(self) -> dict[str, Any]:
        scores = self.scores
        data: dict[str, Any] = {"sentences": scores.sentences, "tokens": scores.tokens}
        data |= {"agreement": scores.accuracy, "kappa": self.kappa}
        if not scores.kind.per_token:
            data["f1"] = scores.overall.f1
        if attributes := self.by_attribute():
            data["attributes"] = {
                name: {"tokens": counts.tokens, "agreement": counts.accuracy, "kappa": own}
                for name, (counts, own) in attributes.items()
            }
        data["disagreements"] = len(self.disputes)
        data["confusions"] = [{"first": a, "second": b, "tokens": n} for a, b, n in self.confusions]
        return data


def annotation_of(project: Project, layer: Layer, progress: Progress) -> Annotation:
    name = project.path.name
    seen = project.views.scan(layer, project.text.outline().ids, progress, f"Reading {name}")
    rows = {sentence.id: (sentence.tokens, sentence.gold) for sentence in seen}
    return Annotation(name, LayerSpec(layer.name, layer.kind), list(rows.values()), list(rows))


def read_annotation(
    path: Path, progress: Progress, layer: str | None = None, like: Annotation | None = None
) -> Annotation:
    """A file's or a project's layer of that name, or the one most `like` another, or its main one.

    A project is read from a copy, so its owner may have it open.
    """
    if is_project(path):
        with read_project(path) as project:
            layers = project.tagsets.layers()
            named = [each for each in layers if each.name == layer]
            found = [annotation_of(project, each, progress) for each in named or layers]
    else:
        with read_file(path, ReadOptions(), progress) as reading:
            sentences = [item for item in reading if isinstance(item, Sentence)]
            numbers, notes = range(1, len(sentences) + 1), tuple(reading.notes)
            specs = [spec for spec in reading.layers if spec.name == layer] or reading.layers
        found = [
            Annotation(
                path.name,
                spec,
                [(s.tokens, s.tags_on(spec.name)) for s in sentences],
                numbers,
                notes,
            )
            for spec in specs
        ]
    if not found:
        raise WorkbenchError(f"{path.name} has no tags to compare.")
    if like is not None:
        tags = like.tags
        return max(found, key=lambda one: (one.layer.kind is like.layer.kind, len(one.tags & tags)))
    return found[0]


def compare_with(project: Project, layer: Layer, path: Path, progress: Progress) -> Agreement:
    """The project's gold against a colleague's file or project."""
    ours = annotation_of(project, layer, progress)
    return compare(ours, read_annotation(path, progress, layer.name, ours), progress)


def compare_files(first: Path, second: Path, layer: str | None, progress: Progress) -> Agreement:
    """Each is a file or a project. At least one must have the `layer`, if it is named."""
    ours = read_annotation(first, progress, layer)
    theirs = read_annotation(second, progress, layer or ours.layer.name, ours)
    if layer is not None and ours.layer.name != layer:
        if theirs.layer.name != layer:
            raise WorkbenchError(
                f"Neither {first.name} nor {second.name} has a layer {quoted(layer)}. "
                f"Their main layers are {ours.layer.name} and {theirs.layer.name}."
            )
        ours = read_annotation(first, progress, layer, theirs)
    return compare(ours, theirs, progress)


def compare(ours: Annotation, theirs: Annotation, progress: Progress) -> Agreement:
    kind = _shared_kind(ours, theirs)
    names = ours.name, theirs.name if theirs.name != ours.name else f"the second {theirs.name}"
    progress.stage("Matching the sentences")
    alignment = align(kind, [tokens for tokens, _ in ours.sentences], theirs.sentences, progress)
    rows = zip(ours.ids, ours.sentences, alignment.tags, strict=True)
    shared = {
        id_: (tokens, gold, other) for id_, (tokens, gold), other in rows if other is not None
    }
    if not shared:
        raise WorkbenchError(
            f"{names[0]} and {names[1]} have no sentence in common. Both must hold the same text."
        )
    progress.stage("Comparing the tags")
    scores = score(kind, shared.values())
    if not scores.tokens:
        raise WorkbenchError(
            f"No token is tagged in both {names[0]} and {names[1]}, so there is nothing to compare."
        )
    disputes = tuple(
        Dispute(
            id_, part.start, tokens, gold[part.start : part.stop], other[part.start : part.stop]
        )
        for id_, (tokens, gold, other) in shared.items()
        for part in kind.differences(gold, other)
    )
    notes = [*ours.notes, *theirs.notes, *alignment.notes(*names)]
    if ours.layer.name != theirs.layer.name:
        layers = f"{quoted(ours.layer.name)} with {quoted(theirs.layer.name)}"
        notes.append(f"Compared the layer {layers}.")
    if ours.tags.isdisjoint(theirs.tags):
        notes.append("The two have no tag in common: they may use different tagsets.")
    return Agreement(*names, scores, disputes, tuple(notes))


def _shared_kind(ours: Annotation, theirs: Annotation) -> LayerKind:
    # Nothing shows the kind of a file whose tokens are all unknown or all outside.
    if ours.layer.kind is theirs.layer.kind or theirs.tags <= {OUTSIDE}:
        return ours.layer.kind
    if ours.tags == {OUTSIDE} and theirs.layer.kind.outside == OUTSIDE:
        return theirs.layer.kind
    raise WorkbenchError(
        f"{quoted(ours.layer.name)} in {ours.name} holds {ours.layer.kind.holds}, but "
        f"{quoted(theirs.layer.name)} in {theirs.name} holds {theirs.layer.kind.holds}. "
        "Choose another layer or file."
    )
