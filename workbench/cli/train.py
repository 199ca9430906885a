"""`workbench train` and `retag`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from workbench.cli.parameters import json_option, layer_option, project_argument
from workbench.cli.terminal import percent, progress_bar, say, say_json, warn
from workbench.corpus.kinds import TAGS
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import MAIN_LAYER
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.settings import OPTIONS, Settings

_METAVARS: dict[type, str] = {int: "N", float: "X", tuple: "X,Y,...", Tables: "FILE"}


def _settings_flags(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(OPTIONS):
        name = option.name.replace("_", "-")
        if option.type is bool:
            click.option(f"--{name}/--no-{name}", default=None, help=option.help)(command)
        else:
            metavar = "|".join(option.choices) or _METAVARS.get(option.type, "NAME|FILE")
            click.option(f"--{name}", metavar=metavar, help=option.help)(command)
    return command


@click.command()
@project_argument
@layer_option
@_settings_flags
@click.option("--name", help="What to call the model.")
@json_option
def train(path: Path, layer: str | None, name: str | None, as_json: bool, **given: Any) -> None:
    """Train a model on the gold, and save it in the project.

    No setting is needed for a good model.
    """
    from workbench.actions.editing.layers import add_layer
    from workbench.actions.modelling.model_facts import facts_of
    from workbench.actions.modelling.training import train_layer
    from workbench.store.opening import open_project

    values = {
        option.name: option.parse(value) if isinstance(value, str) else value
        for option in OPTIONS
        if (value := given[option.name]) is not None
    }
    if "tables" in values:
        values.setdefault("model", "hmm")
    settings = Settings(**values)
    with open_project(path) as project, progress_bar() as progress:
        if settings.tables and not project.tagsets.layers():
            add_layer(project, layer or MAIN_LAYER, TAGS)
        model = train_layer(project, project.tagsets.layer(layer), settings, progress, name=name)
        active = project.models.active_id(model.layer) == model.id
    warn(*project.notes)
    if not active:
        warn("The model that was chosen on the Models page stays the active one.")
    facts = facts_of(model.stored)
    if as_json:
        chosen = json.loads(model.model.settings.to_json())
        chosen.pop("features", None)
        say_json(
            {
                "name": model.stored.name,
                "layer": model.layer.name,
                "active": active,
                "settings": chosen,
                "sentences": facts.sentences,
                "tokens": facts.tokens,
                "seconds": facts.seconds,
                "loss": [step.loss for step in facts.steps],
                **facts.score_data(),
            }
        )
        return
    sizes = f"{counted(facts.sentences, 'sentence')} ({counted(facts.tokens, 'gold token')})"
    made = f"{model.stored.name} for {model.layer.name}"
    if settings.tables:
        say(f"Made {made}, with {counted(len(model.model.tags), 'tag')}.")
    else:
        say(f"Trained {made} on {sizes} in {facts.seconds:.1f} s.")
    if facts.measured_on:
        say(f"{percent(facts.score)} {facts.measure} on {facts.measured_on}.")


@click.command()
@project_argument
@layer_option
def retag(path: Path, layer: str | None) -> None:
    """Renew a project's suggestions with its active model."""
    from workbench.actions.modelling import retag as retagging
    from workbench.actions.modelling.models import require_model
    from workbench.store.opening import open_project

    with open_project(path) as project, progress_bar() as progress:
        model = require_model(project, project.tagsets.layer(layer))
        count = retagging.retag(project, model, progress)
    warn(*project.notes)
    if count:
        say(f"Retagged {counted(count, 'sentence')} with {model.stored.name}.")
    else:
        say(f"Every token on {quoted(model.layer.name)} is gold or has a current suggestion.")
