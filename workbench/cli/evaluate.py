"""`workbench evaluate`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from workbench.cli import parameters
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table, warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.scores import Scores
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions

if TYPE_CHECKING:
    from workbench.actions.modelling.evaluate import Evaluation


@click.command()
@parameters.project_argument
@click.argument("file", metavar="[FILE]", type=parameters.PATH, required=False)
@parameters.layer_option
@parameters.all_layers_option
@click.option("--blind", is_flag=True, help="Score on the blind check, with a 95% interval.")
@parameters.json_option
@parameters.reading_options
def evaluate(
    path: Path,
    file: Path | None,
    layer: str | None,
    all_layers: bool,
    blind: bool,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Score the active model on FILE, or on the held-out sentences.

    The layers that a model uses are tagged from the bare words too.
    """
    parameters.one_or_all(layer, all_layers)
    if blind and file is not None:
        raise click.UsageError("--blind scores on the project's blind check. Leave out the file.")
    with progress_bar() as progress:
        if file is None:
            results = _on_held_out(path, layer, all_layers, blind, progress)
        else:
            with parameters.as_files([file]) as (file,):
                results = _on_file(path, file, layer, all_layers, reading, progress)
    warn(*(f"{name}: {e.caveat}" for name, e in results.items() if e.caveat))
    if as_json:
        data = {
            name: {"measured_on": e.measured_on, **e.scores.to_data()}
            | ({"interval": e.interval} if e.interval else {})
            for name, e in results.items()
        }
        listed = [{"layer": name, **scores} for name, scores in data.items()]
        say_json({"layers": listed} if all_layers else next(iter(data.values())))
        return
    for number, (name, evaluation) in enumerate(results.items()):
        if number:
            say()
        say(f"{f'{name}: m' if all_layers else 'M'}easured on {evaluation.measured_on}\n")
        _show(evaluation.scores)
        if evaluation.interval:
            low, high = map(percent, evaluation.interval)
            say(f"\n95% confidence interval of the {evaluation.scores.measure}: {low} to {high}")


def _on_held_out(
    path: Path, layer: str | None, all_layers: bool, blind: bool, progress: Progress
) -> dict[str, Evaluation]:
    from workbench.actions.modelling import evaluate as scoring
    from workbench.actions.modelling.blind_check import evaluate_blind
    from workbench.actions.modelling.models import layers_with_models, require_models
    from workbench.store.opening import read_project

    results: dict[str, Evaluation] = {}
    with read_project(path) as project:
        layers = layers_with_models(project) if all_layers else [project.tagsets.layer(layer)]
        models = [model for model in require_models(project, layers) if model.layer in layers]
        for model in models:
            with _unless_others(
                all_layers and (bool(results) or model is not models[-1]), model.layer.name
            ):
                measure = evaluate_blind if blind else scoring.evaluate
                results[model.layer.name] = measure(project, model, progress)
    return results


def _on_file(
    path: Path,
    file: Path,
    layer: str | None,
    all_layers: bool,
    reading: ReadOptions,
    progress: Progress,
) -> dict[str, Evaluation]:
    from workbench.actions.modelling.evaluate import evaluate_file, layers_of_file
    from workbench.actions.modelling.pipelines import pipeline_at
    from workbench.tagging.pipeline import Pipeline

    pipeline = pipeline_at(path, layer, all_layers=all_layers)
    stages = pipeline.stages
    results: dict[str, Evaluation] = {}
    wanted = [stages[-1].name]
    if all_layers and len(stages) > 1:
        present = layers_of_file(file, reading)
        wanted = [stage.name for stage in stages if stage.name in present]
        if not wanted:
            names = ", ".join(stage.name for stage in stages)
            raise WorkbenchError(
                f"{file.name} has none of the layers {names}. Give one by --layer."
            )
        warn(
            *(f"{file.name} has no layer {quoted(s.name)}." for s in stages if s.name not in wanted)
        )
    for count, stage in enumerate(stages, 1):
        if stage.name in wanted:
            evaluation, notes = evaluate_file(
                Pipeline(stages[:count], pipeline.tokeniser), file, reading, progress
            )
            warn(*() if results else notes)
            if stage.model.kind.values_are_tags:
                _check_tagset(evaluation.scores, set(map(stage.model.kind.label, stage.model.tags)))
            results[stage.name] = evaluation
    return results


@contextmanager
def _unless_others(others: bool, layer: str) -> Iterator[None]:
    """A layer that can't be scored is only a warning, if there are others."""
    try:
        yield
    except WorkbenchError as error:
        if not others:
            raise
        warn(f"Left out {quoted(layer)}. {error}")


def _check_tagset(scores: Scores, known: Collection[str | None]) -> None:
    gold = {tag: counts.gold for tag, counts in scores.by_tag.items() if counts.gold}
    strange = [tag for tag in gold if tag not in known]
    if sum(gold[tag] for tag in strange) * 2 > sum(gold.values()):
        warn(
            f"The model lacks most of the file's tags, such as {quoted(strange[0])}. "
            "If they come from the wrong column, choose another with --tag-column."
        )


def _show(scores: Scores) -> None:
    spans = not scores.kind.per_token
    say(f"{'Token accuracy' if spans else 'Accuracy'}: {percent(scores.accuracy)}")
    for title, tally in (("Known", scores.known_words), ("Unknown", scores.unknown_words)):
        say(f"{title} words: {percent(tally.accuracy)} of {counted(tally.tokens, 'token')}")
    if attributes := scores.by_attribute():
        say()
        counts = {name: each.counts for name, each in attributes.items()}
        table = [(name, percent(c.accuracy), f"{c.tokens:,}") for name, c in counts.items()]
        say_table(("Attribute", "Accuracy", "Tokens"), table)
    if not scores.kind.has_tagset:
        return
    say()
    entries = [*scores.by_tag.items(), *([("All spans", scores.overall)] if spans else [])]
    if scores.inner.f1 is not None:
        entries.append(("Inner spans alone", scores.inner))
    rows = [
        (tag, *map(percent, (counts.precision, counts.recall, counts.f1)), f"{counts.gold:,}")
        for tag, counts in entries
    ]
    say_table((scores.kind.label_title, "Precision", "Recall", "F1", "Gold"), rows)
