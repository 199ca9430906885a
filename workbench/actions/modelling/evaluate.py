"""Scoring a model against gold that it hasn't learned from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.modelling.held_out import ENOUGH_GOLD, split_data
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.transfer.importing import check_kind, read_file
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.scores import Scores, score
from workbench.corpus.sentences import Sentence, Tags, Tokens
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions
from workbench.store.project import Project
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    from workbench.tagging.model import Model


@dataclass(frozen=True, slots=True)
class Evaluation:
    """Scores, with the name of what they were measured on."""

    scores: Scores
    title: str

    @property
    def measured_on(self) -> str:
        """Such as `the dev set: 2,001 sentences, 25,147 tokens`."""
        sizes = counted(self.scores.sentences, "sentence"), counted(self.scores.tokens, "token")
        return f"{self.title}: {', '.join(sizes)}"


def predictions(
    model: Model, sentences: Iterable[tuple[Tokens, Tags]], progress: Progress
) -> Iterator[tuple[Tokens, Tags, Tags]]:
    """Each sentence with its gold and the model's tags, which the gold doesn't constrain.

    Every token of a sentence that the model finds impossible is wrong.
    """
    for batch in by_tokens(sentences, lambda sentence: len(sentence[0])):
        progress.check()
        tagged = model.tag(Inputs([tokens for tokens, _ in batch]), progress=progress, lenient=True)
        for (tokens, gold), tags in zip(batch, tagged, strict=True):
            yield tokens, gold, tags


def score_model(
    model: Model, sentences: Iterable[tuple[Tokens, Tags]], progress: Progress
) -> Scores:
    return score(model.kind, predictions(model, sentences, progress), model.knows)


def held_out_for(
    project: Project, models: Iterable[ProjectModel], progress: Progress
) -> tuple[list[Annotated], str]:
    """Today's held-out sentences that none of these models learned from, and what to call them."""
    first, *others = models
    data_split = split_data(project, first.layer)
    ids = data_split.held_out
    if not len(ids):
        raise WorkbenchError(
            "No gold is held out, so there is nothing to score on. Put some tagged sentences in "
            f"the dev set. From {ENOUGH_GOLD} tagged sentences in no set, a share is held out "
            "automatically."
        )
    for model in (first, *others):
        ids = ids[~facts_of(model.stored).has_seen(ids)]
        if not len(ids):
            raise WorkbenchError(
                f"{quoted(model.stored.name)} learned from the sentences that are now held out, "
                "so a score on them would flatter it. Train again."
            )
    sentences = list(project.views.scan(first.layer, ids, progress, "Reading held-out sentences"))
    whole = len(ids) == len(data_split.held_out)
    return sentences, data_split.title if whole else f"{data_split.title}, less what was trained on"


def evaluate(project: Project, model: ProjectModel, progress: Progress) -> Evaluation:
    sentences, title = held_out_for(project, [model], progress)
    pairs = [(sentence.tokens, sentence.gold) for sentence in sentences]
    return Evaluation(score_model(model.model, pairs, progress), title)


def evaluate_file(
    model: Model, layer: str | None, path: Path, options: ReadOptions, progress: Progress
) -> tuple[Evaluation, list[str]]:
    """Score on the file's layer of that name, or its main one. Also returns the reader's notes."""
    with read_file(path, replace(options, layer=layer), progress) as reading:
        if not reading.layers:
            raise WorkbenchError(f"{path.name} has no tags to score against.")
        main = reading.layers[0]
        sentences = (
            (item.tokens, check_kind(item, main, model.kind, path.name))
            for item in reading
            if isinstance(item, Sentence)
        )
        scores = score_model(model, sentences, progress)
        notes = list(reading.notes)
    if not scores.tokens:
        raise WorkbenchError(f"{path.name} has no tags on {quoted(main.name)} to score against.")
    return Evaluation(scores, path.name), notes
