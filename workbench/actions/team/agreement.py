"""Inter-annotator agreement among any number of people, on every layer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations
from pathlib import Path
from typing import Any

from workbench.actions.review.disputes import Dispute
from workbench.actions.team.copies import CopiedLayer, CopiedSentence, Copy, copy_of, read_copies
from workbench.actions.team.layer_pairs import in_our_names
from workbench.actions.team.passages import MatchedText, end_to_end, find_passages
from workbench.corpus.agreement import alpha, alpha_by_tag, kappa
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.progress import Progress
from workbench.corpus.records import LayerSpec
from workbench.corpus.scores import Scores, score
from workbench.corpus.sentences import Tags
from workbench.corpus.versions import Version, overlapping
from workbench.corpus.wording import counted, quoted
from workbench.store.project import Project

YOU = "You"

_Values = dict[CopiedSentence, dict[str, Tags]]
"""For each sentence, each annotator's values on one layer."""


@dataclass(frozen=True, slots=True)
class PairAgreement:
    """How far two of the annotators agree, on the tokens that both have tagged."""

    first: str
    second: str
    scores: Scores

    @property
    def kappa(self) -> float | None:
        return kappa(self.scores.confusion)

    def to_data(self) -> dict[str, Any]:
        scores = self.scores
        data = {"first": self.first, "second": self.second, "tokens": scores.tokens}
        data |= {"agreement": scores.accuracy, "kappa": self.kappa}
        return data if scores.kind.per_token else data | {"f1": scores.overall.f1}


@dataclass(frozen=True, slots=True)
class TagAgreement:
    """How far the annotators agree on whether a token has one tag."""

    tag: str
    alpha: float | None
    uses: int


@dataclass(frozen=True, slots=True)
class LayerAgreement:
    """Agreement on one layer, over the tokens that at least two have tagged."""

    layer: LayerSpec
    sentences: int
    tokens: int
    alpha: float | None
    unanimous: float
    """The share of those tokens on which all who tagged them agree."""
    pairs: Sequence[PairAgreement]
    tags: Sequence[TagAgreement]
    """The least agreed on first."""
    disputes: Sequence[Dispute]
    """Beside the first annotator's gold. One in a sentence that they lack has the id 0."""
    notes: Sequence[str] = ()

    @property
    def measured_on(self) -> str:
        sizes = f"{counted(self.tokens, 'token')} in {counted(self.sentences, 'sentence')}"
        return f"{sizes} that two or more have tagged"

    def to_data(self) -> dict[str, Any]:
        return {
            "layer": self.layer.name,
            "sentences": self.sentences,
            "tokens": self.tokens,
            "alpha": self.alpha,
            "unanimous": self.unanimous,
            "disagreements": len(self.disputes),
            "pairs": [pair.to_data() for pair in self.pairs],
            "tags": [{"tag": one.tag, "alpha": one.alpha, "uses": one.uses} for one in self.tags],
        }


@dataclass(frozen=True, slots=True)
class TeamAgreement:
    """Agreement on each layer that at least two annotators have tagged."""

    annotators: Sequence[str]
    layers: Sequence[LayerAgreement]
    notes: Sequence[str]

    def on(self, layer: str) -> LayerAgreement:
        for each in self.layers:
            if each.layer.name == layer:
                return replace(each, notes=self.notes)
        names = ", ".join(each.layer.name for each in self.layers)
        raise WorkbenchError(
            f"No token is tagged by two annotators on {quoted(layer)}. Some are on: {names}."
        )


def agreement_with(project: Project, paths: Sequence[Path], progress: Progress) -> TeamAgreement:
    """Among a project and others' files or projects."""
    ours = replace(copy_of(project, progress), person=YOU)
    return _agreement([ours, *read_copies(paths, progress, project)], progress)


def agreement_among(paths: Sequence[Path], progress: Progress) -> TeamAgreement:
    copies = read_copies(paths, progress)
    if len(copies) < len(paths):
        raise WorkbenchError("A file is named twice. Name each annotator's file once.")
    return _agreement(copies, progress)


def _agreement(copies: Sequence[Copy], progress: Progress) -> TeamAgreement:
    first, names = copies[0], _names(copies)
    text = replace(first, layers=list(first.layers), sentences=list(first.sentences))
    notes = list(first.notes)
    found = [(first, [MatchedText([one], [one], by_identity=True) for one in first.sentences])]
    for copy in copies[1:]:
        translated = in_our_names(text, copy, progress)
        passages, only_theirs = find_passages(text, translated.copy, progress)
        added = [replace(one, id=0, tags={}) for one in only_theirs]
        text.sentences += added
        passages += [MatchedText([a], [b], True) for a, b in zip(added, only_theirs, strict=True)]
        found.append((translated.copy, passages))
        notes += translated.notes
        if differing := sum(len(p.theirs) for p in passages if not p.is_cut_alike):
            which = counted(differing, "sentence is", "sentences are")
            notes.append(f"In {copy.file}, {which} split or spelt differently.")
    for copy in copies:
        if copy.handover and copy.handover.with_gold:
            notes.append(f"{copy.file} was handed out with gold, which counts as agreement.")
    layers, merged = [], set[str]()
    for layer in text.layers:
        progress.stage(f"Comparing {layer.name}")
        values: _Values = {one: {} for one in text.sentences}
        for name, (copy, passages) in zip(names, found, strict=True):
            for passage in passages:
                progress.check()
                if own := _own_values(layer, passage, merged, copy.file):
                    placed = passage.on_our_tokens(layer.kind, own)
                    for sentence, tags in zip(passage.ours, placed, strict=True):
                        values[sentence][name] = tags
        if measured := _on_layer(layer, names, values, progress):
            layers.append(measured)
    if not layers:
        raise WorkbenchError("No token is tagged by two of them, so there is nothing to compare.")
    notes += [f"Left out the gold that was merged into {file}." for file in sorted(merged)]
    return TeamAgreement(names, layers, notes)


def _names(copies: Sequence[Copy]) -> list[str]:
    names: list[str] = []
    for copy in copies:
        names.append(f"{copy.person} ({len(names) + 1})" if copy.person in names else copy.person)
    return names


def _own_values(layer: CopiedLayer, passage: MatchedText, merged: set[str], file: str) -> Tags:
    """Without what was merged in, which is someone else's work. Empty if none are left."""
    values: list[str | None] = list(end_to_end(passage.theirs, layer.name))
    start = 0
    for sentence in passage.theirs:
        for at, origin in enumerate(sentence.origins.get(layer.name, ()), start):
            if origin.merged and values[at]:
                values[at] = None
                merged.add(file)
        start += len(sentence.tokens)
    return layer.kind.well_formed(values) if any(values) else ()


def _on_layer(
    layer: CopiedLayer, names: Sequence[str], values: _Values, progress: Progress
) -> LayerAgreement | None:
    kind, columns, sentences = layer.kind, Counter[tuple[str, ...]](), 0
    shared = {sentence: each for sentence, each in values.items() if len(each) > 1}
    for each in shared.values():
        known = (tuple(filter(None, column)) for column in zip(*each.values(), strict=True))
        columns.update(units := [unit for unit in known if len(unit) > 1])
        sentences += bool(units)
    if not columns:
        return None
    labelled = Counter[tuple[str, ...]]()
    for unit, tokens in columns.items():
        labelled[tuple(map(kind.label, unit))] += tokens
    pairs = []
    for a, b in combinations(names, 2):
        progress.check()
        both = [(one.tokens, x[a], x[b]) for one, x in shared.items() if a in x and b in x]
        if (scores := score(kind, both)).tokens:
            pairs.append(PairAgreement(a, b, scores))
    tags = [TagAgreement(tag, *x) for tag, x in alpha_by_tag(columns, kind.entries).items()]
    agreed = sum(tokens for unit, tokens in labelled.items() if len(set(unit)) == 1)
    return LayerAgreement(
        LayerSpec(layer.name, kind),
        sentences,
        columns.total(),
        alpha(labelled),
        agreed / columns.total(),
        pairs,
        sorted(tags, key=lambda one: (1 if one.alpha is None else one.alpha, one.tag)),
        [
            x
            for one in shared
            for x in _disputes(kind, one, one.on(layer.name), shared[one], names[0])
        ],
    )


def _disputes(
    kind: LayerKind, sentence: CopiedSentence, gold: Tags, values: dict[str, Tags], first: str
) -> Iterator[Dispute]:
    distinct = set(values.values())
    ranges = chain.from_iterable(kind.differences(a, b) for a, b in combinations(distinct, 2))
    for part in overlapping(kind, ranges, [gold, *distinct]):
        ours = gold[part.start : part.stop]
        versions = [
            Version(name, part.start, ours, theirs)
            for name, tags in values.items()
            if name != first and any(theirs := tags[part.start : part.stop])
        ]
        if any(one.differs for one in versions):
            yield Dispute.among(sentence.id, sentence.tokens, versions)
