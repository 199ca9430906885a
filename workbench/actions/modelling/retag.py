"""Renewing a project's suggestions. Each layer is decoded after the layers that its model reads."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.actions.modelling.inputs import NotEncoded, inputs_for, with_shown
from workbench.actions.modelling.list_suggestions import match_again, with_matches
from workbench.actions.modelling.models import LoadedModels, ProjectModel, in_order, up_to_date
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.sentences import offered
from workbench.store.codes import CERTAIN
from workbench.store.database import BATCH, batches
from workbench.store.history import Change
from workbench.store.project import Project
from workbench.store.suggestions import Proposal

_AT_ONCE = 20  # sentences that an edit decodes again before it returns
_BATCH_WORK = 200_000_000  # lattice edges in one batch, so that Cancel is heard soon
_ENCODED_AT_ONCE = 48  # sentences, so that those in sight wait for the encoder about a second
_AHEAD_TOKENS = 150  # Decoding more would hold up a key that only moves on.
_ROUNDS = 3


def with_suggestions(
    model: ProjectModel, sentences: Sequence[Annotated], progress: Progress | None = None
) -> list[Annotated]:
    """The sentences as the model sees them around their gold and `earlier`. Nothing is saved.

    Without a `progress` nothing is encoded, and sentences that would need it get no suggestions.
    """
    try:
        proposals = _propose(model, sentences, progress)
    except NotEncoded:
        proposals = [Proposal(s, (None,) * len(s.gold), (0,) * len(s.gold)) for s in sentences]
    result = []
    for proposal in proposals:
        gold = proposal.seen.gold
        tags = (
            model.layer.kind.suggestions(gold, proposal.tags)
            if None in gold and not proposal.seen.blind
            else (None,) * len(gold)
        )
        pairs = zip(tags, proposal.confidence, strict=True)
        confidence = tuple(0.0 if tag is None else p / CERTAIN for tag, p in pairs)
        result.append(replace(proposal.seen, suggested=tags, confidence=confidence))
    return result


def with_all_suggestions(
    models: LoadedModels, sentence: Mapping[int, Annotated], progress: Progress | None = None
) -> dict[int, Annotated]:
    """The same for one sentence on several layers, given and returned by layer id.

    Each has the others' values in its `earlier`, ready to be explained.
    """
    result = dict(sentence)
    for model in in_order(models):
        if model.layer.id in result:
            earlier = {id_: each.as_earlier for id_, each in result.items()}
            seen = replace(result[model.layer.id], earlier=earlier)
            result[model.layer.id] = with_suggestions(model, [seen], progress)[0]
    return result


def decode_ahead(
    models: Sequence[ProjectModel], sentence: Mapping[int, Annotated]
) -> Iterator[None]:
    """Make the first edit of a sentence as quick as later ones, in a step for each layer.

    A model of text keeps the candidates of the last sentence that it decoded.
    """
    for model in models:
        seen = sentence.get(model.layer.id)
        if (
            model.layer.kind is TEXT
            and seen
            and not seen.done
            and len(seen.tokens) <= _AHEAD_TOKENS
        ):
            with suppress(WorkbenchError):
                _propose(model, [seen])
            yield


def retag(
    project: Project,
    models: LoadedModels,
    progress: Progress,
    *,
    only: Collection[int] | None = None,
    first: Callable[[], Collection[int]] = tuple,
    written: Callable[[list[int]], None] | None = None,
) -> int:
    """Give the active models' suggestions to every unfinished sentence that lacks them.

    With `only`, to those among these sentences. What isn't encoded yet is encoded on the way.
    `first` is asked before each batch for sentences to put ahead, such as those on screen.
    `written` is told each batch that was saved. Returns how many sentences were retagged.
    """
    retagged: set[int] = set()
    # A sentence that is edited while it is decoded is dropped, and taken in the next round.
    for _ in range(_ROUNDS):
        active = [m for m in _current(project, models) if project.models.active_id(m.layer) == m.id]
        stale = {m.id: set(project.views.stale(m.layer, m.basis).tolist()) for m in active}
        order, anywhere = project.text.outline().ids, set[int]().union(*stale.values())
        anywhere &= anywhere if only is None else set(only)
        if not anywhere:
            break
        due, done = order[np.isin(order, list(anywhere))].tolist(), 0
        for ids in _in_turn(due, min(_batch_size(project, model) for model in active), first):
            progress.stage("Retagging", done, len(due))
            active, saved = _current(project, active), set[int]()
            for model in active:
                outdated = saved if model.earlier else ()
                own = [id_ for id_ in ids if id_ in stale[model.id] or id_ in outdated]
                saved.update(_save(project, model, own, progress))
            retagged |= saved
            done += len(ids)
            if written and saved:
                written([id_ for id_ in ids if id_ in saved])
    return len(retagged)


def redecode(project: Project, models: LoadedModels, change: Change) -> Change:
    """Decode the few sentences of an edit around their new gold. Returns the change.

    The edit is saved already, so a failure here only leaves suggestions for `retag` to renew.
    """
    if 0 < len(change.sentence_ids) <= _AT_ONCE and (current := _current(project, models)):
        with suppress(WorkbenchError), project.database.transaction():
            for model in current:
                with suppress(NotEncoded):
                    _save(project, model, sorted(change.sentence_ids), None)
    return change


def redecode_within(
    project: Project, models: LoadedModels, sentence_id: int, layer_ids: Collection[int]
) -> None:
    """The same inside the edit of one sentence, so that a key waits for the disk only once.

    Only the layers that were edited are decoded, and those that read them. A model's failure
    doesn't stop the edit. The file's must, since SQLite may have rolled it back.
    """
    changed = set(layer_ids)
    for layer in project.tagsets.layers():
        if layer.id in changed:
            match_again(project, layer, sentence_id)
    for model in _current(project, models):
        if changed.isdisjoint(layer.id for layer in (model.layer, *model.earlier_layers)):
            continue
        if unfinished := _unfinished(project, model, [sentence_id]):
            try:
                proposals = _propose(model, unfinished)
            except (WorkbenchError, MemoryError):
                continue
            _write(project, model, proposals, wait=False, fresh=True)
            changed.add(model.layer.id)


def _current(project: Project, models: LoadedModels) -> list[ProjectModel]:
    return [new for model in in_order(models) if (new := up_to_date(project, model))]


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
    most = _ENCODED_AT_ONCE if model.model.needs.encoder else BATCH
    if not model.layer.kind.values_are_tags:
        return most  # only a few candidates are weighed at each token
    edges = len(model.model.tags) ** ((model.model.settings.order or 1) + 1)
    typical = float(project.text.outline().lengths.mean())
    return max(1, min(most, int(_BATCH_WORK / (edges * typical))))


def _unfinished(project: Project, model: ProjectModel, ids: Sequence[int]) -> list[Annotated]:
    sentences = project.views.annotated(model.layer, ids)
    return with_shown(project, model, [each for each in sentences if not (each.done or each.blind)])


def _save(
    project: Project, model: ProjectModel, ids: Sequence[int], progress: Progress | None
) -> list[int]:
    """With a `progress` this is long work, which encodes, and waits for its turn to write."""
    unfinished = _unfinished(project, model, ids)
    if not unfinished:
        return []
    proposals = _propose(model, unfinished, progress)
    if progress:
        progress.check()
    return _write(project, model, proposals, wait=progress is not None)


def _write(
    project: Project,
    model: ProjectModel,
    proposals: Sequence[Proposal],
    *,
    wait: bool,
    fresh: bool = False,
) -> list[int]:
    return project.suggestions.write(
        model.layer,
        proposals,
        model_id=model.id,
        basis=model.basis,
        codes=model.codes,
        wait=wait,
        fresh=fresh,
    )


def _propose(
    model: ProjectModel, sentences: Sequence[Annotated], progress: Progress | None = None
) -> list[Proposal]:
    inputs = inputs_for(model, sentences, progress and progress.silent())
    gold = [sentence.gold for sentence in sentences]
    decoded = model.model.decode(inputs, gold, closed=True, progress=progress, lenient=True)
    sure = np.rint(decoded.confidence * CERTAIN).astype(np.int64).tolist()
    ends = decoded.offsets.tolist()
    proposals = [
        Proposal(sentence, offered(decoded.tags(n)), sure[ends[n] : ends[n + 1]])
        for n, sentence in enumerate(sentences)
    ]
    if not model.new_lists:
        return proposals
    return [with_matches(model.layer.kind, model.new_lists, each) for each in proposals]
