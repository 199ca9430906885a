"""`workbench agree`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from workbench.cli import parameters
from workbench.cli.terminal import percent, progress_bar, say, say_json, say_table, warn

if TYPE_CHECKING:
    from workbench.actions.team.agreement import LayerAgreement

_CONFUSIONS = _TAGS = 20


@click.command()
@click.argument("first", metavar="FILE_OR_PROJECT", type=parameters.PATH)
@click.argument("second", metavar="FILE_OR_PROJECT", type=parameters.PATH)
@click.argument("more", metavar="[MORE]...", type=parameters.PATH, nargs=-1)
@parameters.layer_option
@click.option("--all-layers", is_flag=True, help="Every layer, with Krippendorff's alpha by tag.")
@parameters.json_option
def agree(
    first: Path,
    second: Path,
    more: tuple[Path, ...],
    layer: str | None,
    all_layers: bool,
    as_json: bool,
) -> None:
    """Measure how far annotators' tags on the same text agree."""
    from workbench.actions.review.agreement import compare_files

    if more or all_layers:
        _agree_among([first, second, *more], layer, all_layers, as_json)
        return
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


def _agree_among(paths: list[Path], layer: str | None, all_layers: bool, as_json: bool) -> None:
    from workbench.actions.team.agreement import agreement_among

    with progress_bar() as progress:
        team = agreement_among(paths, progress)
    layers = [team.on(layer)] if layer else team.layers if all_layers else team.layers[:1]
    warn(*team.notes)
    if as_json:
        say_json({"annotators": team.annotators, "layers": [each.to_data() for each in layers]})
        return
    for number, each in enumerate(layers):
        if number:
            say()
        _say_layer(each)


def _say_layer(agreement: "LayerAgreement") -> None:
    say(f"{agreement.layer.name}: measured on {agreement.measured_on}\n")
    say(f"Krippendorff's alpha: {_figure(agreement.alpha)}")
    say(f"Tokens on which all agree: {percent(agreement.unanimous)}")
    say(f"Disagreements: {len(agreement.disputes):,}\n")
    pairs = [
        (x.first, x.second, f"{x.scores.tokens:,}", _figure(x.kappa), percent(x.scores.headline))
        for x in agreement.pairs
    ]
    share = "The same" if agreement.layer.kind.per_token else "Span F1"
    say_table(("First", "Second", "Tokens", "Kappa", share), pairs, left=2)
    if tags := [(x.tag, _figure(x.alpha), f"{x.uses:,}") for x in agreement.tags[:_TAGS]]:
        say()
        say_table((agreement.layer.kind.label_title, "Alpha", "Uses"), tags)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.4f}"
