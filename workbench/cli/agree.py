"""`workbench agree`."""

from pathlib import Path

import click

from workbench.cli import parameters
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table, warn

_CONFUSIONS = 20


@click.command()
@click.argument("first", metavar="FILE_OR_PROJECT", type=parameters.PATH)
@click.argument("second", metavar="FILE_OR_PROJECT", type=parameters.PATH)
@parameters.layer_option
@parameters.json_option
def agree(first: Path, second: Path, layer: str | None, as_json: bool) -> None:
    """Measure how far two annotators' tags on the same text agree."""
    from workbench.actions.review.agreement import compare_files

    with progress_bar() as progress:
        agreement = compare_files(first, second, layer, progress)
    warn(*agreement.notes)
    if as_json:
        say_json(agreement.to_data())
        return
    scores, kappa = agreement.scores, agreement.kappa
    say(f"Measured on {agreement.measured_on}\n")
    if not scores.kind.per_token:
        say(f"Span F1: {percent(scores.overall.f1)}")
    figure = "undefined, as both use one tag only" if kappa is None else f"{kappa:.4f}"
    say(f"Cohen's kappa: {figure}")
    say(f"Tokens with the same tag: {percent(scores.accuracy)}")
    say(f"Disagreements: {len(agreement.disputes):,}")
    if table := [
        (name, percent(counts.accuracy), "-" if own is None else f"{own:.4f}", f"{counts.tokens:,}")
        for name, (counts, own) in agreement.by_attribute().items()
    ]:
        say()
        say_table(("Attribute", "Same", "Kappa", "Tokens"), table)
    if rows := [(a, b, f"{n:,}") for a, b, n in agreement.confusions[:_CONFUSIONS]]:
        say()
        say_table((agreement.ours, agreement.theirs, "Tokens"), rows, left=2)
