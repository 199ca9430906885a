"""`workbench evaluate`."""

from collections.abc import Collection
from pathlib import Path

import click

from workbench.cli import parameters
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table, warn
from workbench.corpus.scores import Scores
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import ReadOptions


@click.command()
@parameters.project_argument
@click.argument("file", metavar="[FILE]", type=parameters.PATH, required=False)
@parameters.layer_option
@parameters.json_option
@parameters.reading_options
def evaluate(
    path: Path, file: Path | None, layer: str | None, as_json: bool, reading: ReadOptions
) -> None:
    """Score the active model on FILE, or on the held-out sentences."""
    from workbench.actions.modelling import evaluate as scoring
    from workbench.actions.modelling.models import require_model
    from workbench.actions.modelling.tag_stream import model_at
    from workbench.store.opening import read_project

    with progress_bar() as progress:
        if file is None:
            with read_project(path) as project:
                active = require_model(project, project.tagsets.layer(layer))
                evaluation = scoring.evaluate(project, active, progress)
        else:
            model, layer = model_at(path, layer)
            with parameters.as_files([file]) as (file,):
                evaluation, notes = scoring.evaluate_file(model, layer, file, reading, progress)
            warn(*notes)
            _check_tagset(evaluation.scores, {model.kind.label(tag) for tag in model.tags})
    if as_json:
        say_json({"measured_on": evaluation.measured_on, **evaluation.scores.to_data()})
    else:
        say(f"Measured on {evaluation.measured_on}\n")
        _show(evaluation.scores)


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
    say()
    entries = [*scores.by_tag.items(), *([("All spans", scores.overall)] if spans else [])]
    rows = [
        (tag, *map(percent, (counts.precision, counts.recall, counts.f1)), f"{counts.gold:,}")
        for tag, counts in entries
    ]
    say_table((scores.kind.label_title, "Precision", "Recall", "F1", "Gold"), rows)
