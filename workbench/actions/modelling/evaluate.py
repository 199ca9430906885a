"""Scoring a model against gold that it hasn't learned from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.actions.modelling.held_out import ENOUGH_GOLD, split_data
from workbench.actions.modelling.inputs import inputs_for, with_predicted
from workbench.actions.modelling.model_facts import facts_of
from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.pipelines import last_inputs
from workbench.actions.transfer.file_reading import check_kind, read_file
from workbench.corpus.batching import by_tokens
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.scores import Scores, score
from workbench.corpus.sentences import Sentence, Tags, Tokens
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions
from workbench.store.database import batches
from workbench.store.project import Project
from workbench.tagging.inputs import Inputs

if TYPE_CHECKING:
    from workbench.tagging.model import Model
    from workbench.tagging.pipeline import Pipeline

_NOTABLE_SHARE = 0.01


@dataclass(frozen=True, slots=True)
class Evaluation:
    """Scores, with the name of what they were measured on."""

    scores: Scores
    title: str
    accepted: float = 0.0
    """The share of that gold that was set as a suggestion in sight had it."""
    interval: tuple[float, float] | None = None
    """The 95% confidence interval of the main score, if it was worked out."""

    @property
    def caveat(self) -> str:
        """Empty unless the score rests on accepted suggestions."""
        if self.accepted < _NOTABLE_SHARE:
            return ""
        return (
            f"{self.accepted:.0%} of this gold was accepted from suggestions. People tend to "
            "accept what is offered, so this score may flatter the model."
        )

    @property
    def measured_on(self) -> str:
        """Such as `the dev set: 2,001 sentences, 25,147 tokens`."""
        sizes = counted(self.scores.sentences, "sentence"), counted(self.scores.tokens, "token")
        return f"{self.title}: {', '.join(sizes)}"


def predictions(model: Model, inputs: Inputs, progress: Progress) -> Iterator[Tags]:
    """The model's tags for each sentence. Where it offers nothing they are `NO_TAG`, and wrong."""
    for batch in by_tokens(range(len(inputs)), lambda number: len(inputs.sentences[number])):
        progress.stage("Tagging", batch[0], len(inputs))
        yield from model.tag(inputs.take(batch), progress=progress, lenient=True)


def score_model(model: Model, inputs: Inputs, gold: Iterable[Tags], progress: Progress) -> Scores:
    predicted = predictions(model, inputs, progress.silent())
    rows = zip(map(tuple, inputs.sentences), gold, predicted, strict=True)
    return score(model.kind, rows, model.knows)


def bare_inputs(
    project: Project, model: ProjectModel, sentences: Sequence[Annotated], progress: Progress
) -> Inputs:
    """What a model is scored on: its earlier layers are tagged from the words alone too."""
    predicted = with_predicted(project, model.earlier_layers, sentences, progress)
    return inputs_for(model, predicted, progress)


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
    inputs, gold = bare_inputs(project, model, sentences, progress), [s.gold for s in sentences]
    scores = score_model(model.model, inputs, gold, progress)
    return Evaluation(scores, title, accepted_share(project, model.layer, sentences))


def accepted_share(project: Project, layer: Layer, sentences: Sequence[Annotated]) -> float:
    """Of the sentences' gold tokens, those that are what a suggestion in sight had."""
    if not any(origin.assisted for origin in project.gold.origin_table.by_id().values()):
        return 0.0
    assisted = Counter[bool]()
    for batch in batches(sentences):
        origins = project.gold.origins(layer, [sentence.id for sentence in batch])
        for sentence in batch:
            pairs = zip(origins.get(sentence.id, ()), sentence.gold, strict=False)
            assisted.update(origin.assisted for origin, value in pairs if value is not None)
    return assisted[True] / max(assisted.total(), 1)


def evaluate_file(
    pipeline: Pipeline, path: Path, options: ReadOptions, progress: Progress
) -> tuple[Evaluation, list[str]]:
    """Score the last model on the file's layer of its name, or else on the file's main one.

    Also returns the reader's notes.
    """
    model = pipeline.last.model
    options = replace(options, layer=pipeline.last.name or None, tokeniser=pipeline.tokeniser)
    with read_file(path, options, progress) as reading:
        if not reading.layers:
            raise WorkbenchError(f"{path.name} has no tags to score against.")
        main = reading.layers[0]
        sentences = (item for item in reading if isinstance(item, Sentence))

        def rows() -> Iterator[tuple[Tokens, Tags, Tags]]:
            for batch in by_tokens(sentences, lambda sentence: len(sentence.tokens)):
                tokens = [sentence.tokens for sentence in batch]
                gold = [check_kind(sentence, main, model.kind, path.name) for sentence in batch]
                inputs = last_inputs(pipeline, tokens, progress)
                yield from zip(
                    tokens, gold, predictions(model, inputs, progress.silent()), strict=True
                )

        scores = score(model.kind, rows(), model.knows)
        notes = list(reading.notes)
    if not scores.tokens:
        raise WorkbenchError(f"{path.name} has no tags on {quoted(main.name)} to score against.")
    return Evaluation(scores, path.name), notes


def layers_of_file(path: Path, options: ReadOptions) -> list[str]:
    with read_file(path, options, Progress()) as reading:
        return [layer.name for layer in reading.layers]
