"""`workbench make-hmm`."""

from pathlib import Path

import click

from workbench.cli.parameters import PATH
from workbench.cli.terminal import warn
from workbench.corpus.wording import counted


@click.command("make-hmm")
@click.argument("path", metavar="TABLES", type=PATH)
@click.option("-o", "--output", metavar="FILE", type=PATH, required=True, help="NAME.tagger")
def make_hmm(path: Path, output: Path) -> None:
    """Write an HMM whose probabilities are given in a JSON file.

    \b
    {"transitions": {"*": {"N": 1}, "N": {"V": 0.7, "STOP": 0.3}, "V": {"STOP": 1}},
     "emissions": {"N": {"ducks": 1}, "V": {"dive": 1}}}
    """
    from workbench.actions.models import write_model
    from workbench.tagging.hmm_tables import load_tables

    model = load_tables(path)
    write_model(model, output)
    warn(f"Wrote a {model.settings.describe()} with {counted(len(model.tags), 'tag')} to {output}.")
