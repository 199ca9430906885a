"""Renewing a project's suggestions."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.actions.modelling.models import ProjectModel, up_to_date
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.store.database import BATCH, batches
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.store.suggestions import CERTAIN, Proposal
from workbench.tagging.inputs import Inputs

_AT_ONCE = 20  # sentences that an edit decodes again before it returns
_BATCH_WORK = 200_000_000  # lattice edges in one batch, so that Cancel is heard soon
_ROUNDS = 3


def with_suggestions(model: ProjectModel, sentences: Sequence[Annotated]) -> list[Annotated]:
    """The sentences as the model sees them around their gold. Nothing is saved."""
    result = []
    for proposal in _propose(model, sentences):
        gold = proposal.seen.gold
        tags = tuple(t if g is None else None for g, t in zip(gold, proposal.tags, strict=True))
        pairs = zip(tags, proposal.confidence, strict=True)
        confidence = tuple(0.0 if tag is None else p / CERTAIN for tag, p in pairs)
        result.append(replace(proposal.seen, suggested=tags, confidence=confidence))
    return result


def retag(
    project: Project,
    model: ProjectModel,
    progress: Progress,
    *,
    first: Callable[[], Collection[int]] = tuple,
    written: Callable[[list[int]], None] | None = None,
) -> int:
    """Give the active model's suggestions to every unfinished sentence that lacks them.

    `first` is asked before each batch for sentences to put ahead, such as those on screen.
    `written` is told each batch that was saved. Returns how many sentences were retagged.
    """
    retagged: set[int] = set()
    # A sentence that is edited while it is decoded is dropped, and taken in the next round.
    for _ in range(_ROUNDS):
        current = up_to_date(project, model)
        if current is None or project.models.active_id(model.layer) != model.id:
            break
        stale = project.views.stale(current.layer, current.basis).tolist()
        if not stale:
            break
        done = 0
        for ids in _in_turn(stale, _batch_size(project, current), first):
            progress.stage("Retagging", done, len(stale))
            current = up_to_date(project, current) or current
            saved = _save(project, current, ids, progress)
            retagged.update(saved)
            done += len(ids)
            if written and saved:
                written(saved)
    return len(retagged)


def redecode(project: Project, model: ProjectModel | None, change: Change) -> Change:
    """Decode the few sentences of an edit around their new gold. Returns the change.

    The edit is saved already, so a failure here only leaves suggestions for `retag` to renew.
    """
    if 0 < len(change.sentence_ids) <= _AT_ONCE:
        with suppress(WorkbenchError):
            if current := up_to_date(project, model):
                _save(project, current, sorted(change.sentence_ids), None)
    return change


def redecode_within(project: Project, model: ProjectModel | None, sentence: Annotated) -> None:
    """The same inside the edit of one sentence, so that a key waits for the disk only once.

    A model's failure doesn't stop the edit. The file's must, since SQLite may have rolled it back.
    """
    current = up_to_date(project, model)
    if current is None or sentence.done:
        return
    try:
        proposals = _propose(current, [sentence])
    except (WorkbenchError, MemoryError):
        return
    _write(project, current, proposals, wait=False)


def _in_turn(
    ids: list[int], size: int, first: Callable[[], Collection[int]]
) -> Iterator[list[int]]:
    waiting = set(ids)
    for batch in batches(ids, size):
        for group in (list(first())[:BATCH], batch):
            if due := [id_ for id_ in group if id_ in waiting]:
                waiting.difference_update(due)
                yield due


def _batch_size(project: Project, model: ProjectModel) -> int:
    edges = len(model.model.tags) ** ((model.model.settings.order or 1) + 1)
    typical = float(project.text.outline().lengths.mean())
    return max(1, min(BATCH, int(_BATCH_WORK / (edges * typical))))


def _save(
    project: Project, model: ProjectModel, ids: Sequence[int], progress: Progress | None
) -> list[int]:
    """With a `progress` this is long work, which waits for its turn to write."""
    unfinished = [s for s in project.views.annotated(model.layer, ids) if not s.done]
    if not unfinished:
        return []
    proposals = _propose(model, unfinished, progress)
    if progress:
        progress.check()
    return _write(project, model, proposals, wait=progress is not None)


def _write(
    project: Project, model: ProjectModel, proposals: Sequence[Proposal], *, wait: bool
) -> list[int]:
    return project.suggestions.write(
        model.layer,
        proposals,
        model_id=model.id,
        basis=model.basis,
        codes=model.codes,
        wait=wait,
    )


def _propose(
    model: ProjectModel, sentences: Sequence[Annotated], progress: Progress | None = None
) -> list[Proposal]:
    tokens, gold = [s.tokens for s in sentences], [s.gold for s in sentences]
    decoded = model.model.decode(Inputs(tokens), gold, closed=True, progress=progress, lenient=True)
    sure = np.rint(decoded.confidence * CERTAIN).astype(np.int64).tolist()
    ends = decoded.offsets.tolist()
    return [
        Proposal(
            sentence,
            decoded.tags(n) if decoded.possible(n) else (None,) * len(sentence.tokens),
            sure[ends[n] : ends[n + 1]],
        )
        for n, sentence in enumerate(sentences)
    ]
