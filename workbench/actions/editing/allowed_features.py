"""Which features go with which part of speech: learned from the gold, and corrected by the user."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.actions.modelling.layer_order import used_layers
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.features import pairs_of
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place
from workbench.corpus.wording import quoted
from workbench.store.history import Change
from workbench.store.project import Project

_SETTING = "allowed"
_ENOUGH_TOKENS = 30
"""With fewer gold tokens of a part of speech, the features that it hasn't had may yet come."""
_LEAST_TIMES = 2
"""A pair that was set once doesn't vouch for itself."""


@dataclass(frozen=True, slots=True)
class AllowedFeatures:
    """The pairs, such as `Number=Plur`, that go with each part of speech, at one moment."""

    part_of_speech: Layer | None = None
    tokens: Mapping[str, int] = field(default_factory=dict)
    """For each part of speech, its tokens that have gold features."""
    counts: Mapping[str, Counter[str]] = field(default_factory=dict)
    """For each part of speech, how many of those tokens have each pair."""
    decided: Mapping[tuple[str, str], bool] = field(default_factory=dict)
    """What the user has said of a part of speech and a pair, whatever the gold says."""

    def allows(self, tag: str | None, pair: str) -> bool:
        if tag is None:
            return True
        if (tag, pair) in self.decided:
            return self.decided[tag, pair]
        return self.tokens.get(tag, 0) < _ENOUGH_TOKENS or self.counts[tag][pair] >= _LEAST_TIMES

    def breaches(self, tag: str | None, bundle: str | None) -> list[str]:
        """The pairs of a bundle to flag. None is ever refused."""
        return [pair for pair in pairs_of(bundle or "") if not self.allows(tag, pair)]

    def usual(self, tag: str | None) -> list[str]:
        """The allowed pairs that the part of speech has had or was given, the commonest first."""
        seen = [pair for pair, _ in self.counts.get(tag or "", Counter()).most_common()]
        given = [pair for of, pair in self.decided if of == tag]
        return [pair for pair in dict.fromkeys([*seen, *given]) if self.allows(tag, pair)]


def part_of_speech_layer(project: Project, layer: Layer) -> Layer | None:
    """The first layer of tags that this one uses, or else the project's first."""
    candidates = (*used_layers(project, layer), *project.tagsets.layers())
    return next((other for other in candidates if other.kind is TAGS), None)


def allowed_features(project: Project, layer: Layer, progress: Progress) -> AllowedFeatures:
    """Long work: it reads all the gold of a features layer."""
    tags = part_of_speech_layer(project, layer)
    if tags is None:
        return AllowedFeatures()
    together = Counter[tuple[str | None, str | None]]()
    for bundles in project.gold.scan(layer, progress, "Counting features"):
        for id_, gold in project.gold.read(tags, list(bundles)).items():
            together.update(zip(gold, bundles[id_], strict=False))
    tokens, counts = Counter[str](), defaultdict[str, Counter[str]](Counter)
    for (tag, bundle), times in together.items():
        if tag is not None and bundle is not None:
            tokens[tag] += times
            counts[tag].update(dict.fromkeys(pairs_of(bundle), times))
    names = project.tagsets.codes(tags).names, project.tagsets.codes(layer).names
    decided = {
        (names[0][tag_id], names[1][pair_id]): allowed
        for (tag_id, pair_id), allowed in _decisions(project, layer).items()
        if tag_id in names[0] and pair_id in names[1]
    }
    return AllowedFeatures(tags, tokens, dict(counts), decided)


def set_allowed(
    project: Project, layer: Layer, tag: str, pair: str, allowed: bool | None
) -> Change:
    """Allow a pair with a part of speech, rule it out, or with `None` leave it to the gold."""
    tags = part_of_speech_layer(project, layer)
    if tags is None:
        raise WorkbenchError(f"{quoted(layer.name)} has no layer of parts of speech to go by.")
    verb = {True: "Allow", False: "Rule out", None: "Let the gold decide on"}[allowed]
    with project.edit(f"{verb} {pair} with {tag}", Place(layer_id=layer.id)) as edit:
        key = project.tagsets.tag_id(tags, tag), project.tagsets.tag_id(layer, pair)
        decisions = _decisions(project, layer) | {key: allowed}
        rows = [[*ids, decision] for ids, decision in decisions.items() if decision is not None]
        project.layer_settings.set(edit, layer, _SETTING, rows or None)
    return edit.change


def _decisions(project: Project, layer: Layer) -> dict[tuple[int, int], bool]:
    """By tag ids, so that they outlive renames."""
    rows = project.layer_settings.get(layer, _SETTING, list) or ()
    return {(tag_id, pair_id): allowed for tag_id, pair_id, allowed in rows}
