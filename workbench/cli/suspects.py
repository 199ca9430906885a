"""`workbench suspects`."""

from pathlib import Path

import click

from workbench.cli import parameters
from workbench.cli.terminal import progress_bar, say, say_json, say_table

_CONTEXT = 3  # tokens on each side


@click.command()
@parameters.project_argument
@parameters.layer_option
@click.option(
    "--limit", type=click.IntRange(min=0), metavar="N", help="The worst N. By default, all."
)
@parameters.json_option
def suspects(path: Path, layer: str | None, limit: int | None, as_json: bool) -> None:
    """List the gold tags that are probably wrong, worst first."""
    from workbench.actions.review.suspects import find_suspects, suspect_data
    from workbench.store.opening import read_project

    with progress_bar() as progress, read_project(path) as project:
        chosen = project.tagsets.layer(layer)
        found = find_suspects(project, chosen, progress)[:limit]
        data = [suspect_data(project, suspect) for suspect in found]
    if as_json:
        say_json(data)
        return
    rows = []
    for suspect, entry in zip(found, data, strict=True):
        before = suspect.tokens[max(suspect.start - _CONTEXT, 0) : suspect.start]
        after = suspect.tokens[suspect.end : suspect.end + _CONTEXT]
        words = [*before, f"[{' '.join(suspect.words)}]", *after]
        text = " ".join(word if len(word) <= 40 else f"{word[:39]}…" for word in words)
        tags = (
            chosen.kind.describe(tags, suspect.words) for tags in (suspect.gold, suspect.proposed)
        )
        place = str(entry["sentence"]), str(entry["token"])
        rows.append((text, *tags, *place, f"{entry['score']:.2f}"))
    if rows:
        say_table(("Text", "Gold", "Suggested", "Sentence", "Token", "Score"), rows, left=3)
    elif limit != 0:
        say("No gold tag looks wrong.")
