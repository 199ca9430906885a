"""How far the work has come, by layer, document and person, and how it was done. Long work."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from workbench import __version__
from workbench.corpus.origins import UNKNOWN_ORIGIN, Method, Origin
from workbench.corpus.progress import Progress
from workbench.corpus.records import DocumentProgress, Layer, Split
from workbench.corpus.wording import counted, quoted
from workbench.store.project import Project
from workbench.store.search import blocks
from workbench.store.shown_values import NO_SPAN
from workbench.store.views import Selection, Show

_MOST_POINTS = 20
_LEAST_IN_A_POINT = 50  # suggestions; fewer would plot noise


@dataclass(slots=True)
class Work:
    """Some gold tokens by their origin. On a span layer, see `read_progress`."""

    origins: Counter[Origin] = field(default_factory=Counter)

    @property
    def tokens(self) -> int:
        return self.origins.total()

    @property
    def offered(self) -> int:
        """Those that had a suggestion in sight."""
        return sum(n for origin, n in self.origins.items() if origin.percent is not None)

    @property
    def corrected(self) -> float | None:
        """The share of the suggestions that were not taken."""
        changed = sum(n for origin, n in self.origins.items() if origin.corrected)
        return changed / self.offered if self.offered else None

    def shares(self) -> dict[str, float]:
        """By how they were set, in words that follow "were"."""
        ways = Counter[str]()
        for origin, count in self.origins.items():
            ways[_way(origin)] += count
        return {way: count / self.tokens for way, count in ways.most_common()}


@dataclass(frozen=True, slots=True)
class LayerProgress:
    """The state of one layer."""

    layer: Layer
    documents: list[DocumentProgress]
    work: Work
    by_person: dict[str, Work]
    """The name is empty where there is none."""
    curve: list[tuple[int, float]]
    """Suggestions seen so far, and the share that was corrected since the point before."""
    blind: int
    """The finished sentences of a blind check."""

    @property
    def done(self) -> int:
        return sum(document.done for document in self.documents)

    @property
    def sentences(self) -> int:
        return sum(document.sentences for document in self.documents)


@dataclass(frozen=True, slots=True)
class ProgressReport:
    """The state of a project."""

    layers: list[LayerProgress]
    summary: str
    """A paragraph for the methods of a paper."""


def read_progress(project: Project, progress: Progress) -> ProgressReport:
    """On a span layer, only tokens that are in a span or whose suggestion was corrected count."""
    layers = [_layer_progress(project, layer, progress) for layer in project.tagsets.layers()]
    return ProgressReport(layers, _summary(project, layers))


def correction_curve(
    offered: NDArray[np.int64], corrected: NDArray[np.int64]
) -> list[tuple[int, float]]:
    """Given each sentence's counts in the order of work, for stretches of about equal size."""
    seen, changed = np.cumsum(offered), np.cumsum(corrected)
    total = int(offered.sum())
    if not total:
        return []
    points = min(max(total // _LEAST_IN_A_POINT, 1), _MOST_POINTS)
    ends = np.unique(seen.searchsorted(np.linspace(0, total, points + 1)[1:]))
    shares = np.diff(changed[ends], prepend=0) / np.diff(seen[ends], prepend=0)
    return list(zip(seen[ends].tolist(), shares.tolist(), strict=True))


def _layer_progress(project: Project, layer: Layer, progress: Progress) -> LayerProgress:
    tagged, began = project.gold.began(layer)
    by_id, ids = dict(project.gold.origin_table.by_id()), Counter[int]()
    offered, corrected = (np.zeros(len(tagged), np.int64) for _ in range(2))
    with_offer = [id_ for id_, origin in by_id.items() if origin.percent is not None]
    with_change = [id_ for id_, origin in by_id.items() if origin.corrected]
    for block in blocks(project, [layer], progress, ids=tagged, origins=True):
        shown, changed = block.shown[layer.id], np.isin(block.origin_ids, with_change)
        counts = shown.gold & ((shown.tags != NO_SPAN) | changed)
        each, times = np.unique(block.origin_ids[counts], return_counts=True)
        ids.update(dict(zip(each.tolist(), times.tolist(), strict=True)))
        rows = tagged.searchsorted(block.ids)
        for sums, mask in ((offered, np.isin(block.origin_ids, with_offer)), (corrected, changed)):
            sums[rows] = np.add.reduceat((counts & mask).astype(np.int64), block.offsets[:-1])
    work, by_person = Work(), defaultdict[str, Work](Work)
    for id_, count in ids.items():
        origin = by_id.get(id_, UNKNOWN_ORIGIN)
        work.origins[origin] += count
        if _was_tagged_here(origin):
            by_person[origin.person.name].origins[origin] += count
    order = np.argsort(began, kind="stable")
    curve = correction_curve(offered[order], corrected[order])
    blind = len(project.views.ids(layer, Selection(Show.DONE, split=Split.BLIND)))
    return LayerProgress(layer, project.views.documents(layer), work, dict(by_person), curve, blind)


def _was_tagged_here(origin: Origin) -> bool:
    """Whoever imports gold needn't have made it."""
    return origin.by_hand or origin.method is Method.BULK


def _way(origin: Origin) -> str:
    if origin.method is Method.BULK:
        return "set in bulk edits"
    if origin.method is Method.ADJUDICATED:
        return "chosen in adjudication"
    if origin.by_hand:
        if origin.percent is None:
            return "entered with no suggestion in sight"
        return "entered in place of a suggestion" if origin.corrected else "accepted suggestions"
    return "imported" if origin.method is Method.IMPORTED else "of unrecorded origin"


def _trend(curve: Sequence[tuple[int, float]]) -> str:
    """By halves, since the first and last points alone are too noisy to report."""
    if len(curve) < 2:
        return ""
    sizes = np.diff([seen for seen, _ in curve], prepend=0)
    shares, middle = np.array([share for _, share in curve]), len(curve) // 2
    halves = slice(middle), slice(middle, None)
    early, late = (np.average(shares[half], weights=sizes[half]) for half in halves)
    return f": {early:.1%} of the first {sizes[:middle].sum():,}, and {late:.1%} of the rest"


def _summary(project: Project, layers: Sequence[LayerProgress]) -> str:
    outline = project.text.outline()
    documents = counted(len(np.unique(outline.document_ids)), "document")
    size = f"{counted(len(outline), 'sentence')} ({counted(int(outline.lengths.sum()), 'token')})"
    people = len({name for each in layers for name in each.by_person})
    by = f" by {counted(people, 'annotator')}" if people else ""
    parts = [
        f"The corpus has {size} in {documents}.",
        f"It was annotated{by} in Tagging Workbench {__version__}.",
    ]
    for each in layers:
        if not each.work.tokens:
            continue
        unit = "token" if each.layer.kind.per_token else "span token"
        ways = each.work.shares()
        shares = [f"{f'{x:.1%}' if len(ways) > 1 else 'all'} were {way}" for way, x in ways.items()]
        listed = " and ".join(filter(None, (", ".join(shares[:-1]), shares[-1])))
        parts.append(
            f"The layer {quoted(each.layer.name)} is complete in {counted(each.done, 'sentence')}. "
            f"Of its {counted(each.work.tokens, f'annotated {unit}')}, {listed}."
        )
        if each.work.corrected is not None:
            trend = _trend(each.curve)
            parts.append(f"{each.work.corrected:.1%} of the suggestions were corrected{trend}.")
        if each.blind:
            parts.append(
                f"A random sample of {counted(each.blind, 'sentence')} was annotated with no "
                "suggestions and held out from training."
            )
    return " ".join(parts)
