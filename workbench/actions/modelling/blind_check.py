"""Blind checks: a random sample that is tagged with no suggestion in sight, to score on."""

import random
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench.actions.modelling.comparison import (
    HeldOutResults,
    ScoreCounts,
    headline,
    held_out_results,
    results_on,
    score_counts,
)
from workbench.actions.modelling.evaluate import Evaluation
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer, Place, Split
from workbench.corpus.wording import counted, quoted
from workbench.store.database import BATCH, Ids, batches
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.store.views import Selection, Show

USUAL_SIZE = 50
_RESAMPLES = 2_000
_Z = 1.96  # standard deviations on each side of a 95% interval


@dataclass(frozen=True, slots=True)
class BlindScores:
    """A model's score on the blind check, and beside it that on the other held-out gold."""

    drawn: int
    blind: HeldOutResults | None
    """`None` until a sentence of the check is finished."""
    other: HeldOutResults | None


def blind_sentences(project: Project) -> Ids:
    return project.views.ids(None, Selection(split=Split.BLIND))


def candidates(project: Project, layers: Sequence[Layer]) -> Ids:
    """The sentences that have no gold on these layers and are in no set."""
    views, ids = project.views, project.text.outline().ids
    taken = [views.ids(layer, Selection(Show.TAGGED)) for layer in layers]
    taken += [views.ids(None, Selection(split=split)) for split in Split]
    free: Ids = ids[~np.isin(ids, np.concatenate(taken))]
    return free


def draw(project: Project, layers: Sequence[Layer], size: int, seed: int | None = None) -> Change:
    """Add a simple random sample to the blind check. The change's place is its first sentence."""
    free = candidates(project, layers).tolist()
    if not free:
        raise WorkbenchError(
            "A blind check needs sentences that have no gold yet and are in no set. "
            "Import more text."
        )
    ids = [
        free[n] for n in sorted(random.Random(seed).sample(range(len(free)), min(size, len(free))))
    ]
    title = f"Draw {counted(len(ids), 'sentence')} for a blind check"
    with project.edit(title, Place(ids[0]), long=len(ids) > BATCH) as edit:
        project.text.mark(edit, ids, split=Split.BLIND)
    return edit.change


def blind_scores(project: Project, model: ProjectModel, progress: Progress) -> BlindScores:
    """Only finished sentences count, so that no prediction is seen before its gold is set."""
    drawn, layer = blind_sentences(project), model.layer
    ids = project.views.ids(layer, Selection(Show.DONE, split=Split.BLIND))
    ids = ids[~facts_of(model.stored).has_seen(ids)]
    sentences = _unaided(project, layer, list(project.views.scan(layer, ids, progress, "Reading")))
    blind = other = None
    if sentences:
        results = results_on(project, model, sentences, "the blind check", progress)
        blind = _with_interval(results, progress)
    with suppress(WorkbenchError):  # There may be no other held-out gold.
        other = _with_interval(held_out_results(project, model, progress), progress)
    return BlindScores(len(drawn), blind, other)


def evaluate_blind(project: Project, model: ProjectModel, progress: Progress) -> Evaluation:
    if (blind := blind_scores(project, model, progress).blind) is None:
        raise WorkbenchError(
            f"No sentence of a blind check is finished on {quoted(model.layer.name)}. In the "
            "window, choose Model > Draw a blind check, and tag its sentences."
        )
    return blind.evaluation


def confidence_interval(counts: ScoreCounts) -> tuple[float, float]:
    """The 95% percentile bootstrap over sentences, widened to Wilson's interval over tokens.

    Errors come together in sentences, which the bootstrap allows for. But with few errors it is
    too narrow, and with none it has no width, which Wilson's interval mends.
    """
    chance, size = np.random.default_rng(0), len(counts)
    scores = [
        headline(counts[chance.integers(size, size=size)].sum(axis=0)) for _ in range(_RESAMPLES)
    ]
    low, high = np.percentile(scores, [2.5, 97.5])
    share, trials = float(headline(counts.sum(axis=0))), max(counts[:, 1].sum() / 2, 1)
    middle = (share + _Z**2 / (2 * trials)) / (1 + _Z**2 / trials)
    half = (
        _Z * (share * (1 - share) / trials + _Z**2 / (4 * trials**2)) ** 0.5 / (1 + _Z**2 / trials)
    )
    return float(max(min(low, middle - half), 0)), float(min(max(high, middle + half), 1))


def _with_interval(results: HeldOutResults, progress: Progress) -> HeldOutResults:
    kind = results.evaluation.scores.kind
    counts = score_counts(kind, results.sentences, results.predicted, progress)
    evaluation = replace(results.evaluation, interval=confidence_interval(counts))
    return replace(results, evaluation=evaluation)


def _unaided(project: Project, layer: Layer, sentences: Sequence[Annotated]) -> list[Annotated]:
    """Without gold that was set with a suggestion in sight, as it can be in another copy."""
    kept = []
    for batch in batches(sentences):
        origins = project.gold.origins(layer, [sentence.id for sentence in batch])
        kept += [s for s in batch if all(o.percent is None for o in origins.get(s.id, ()))]
    return kept
