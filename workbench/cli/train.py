"""`workbench train` and `retag`."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from workbench.cli.parameters import (
    TEXT,
    all_layers_option,
    json_option,
    layer_option,
    one_or_all,
    project_argument,
)
from workbench.cli.terminal import percent, progress_bar, say, say_json, warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.formats.options import MAIN_LAYER
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.model_kinds import MODEL_KINDS
from workbench.tagging.settings import OPTIONS, Settings

if TYPE_CHECKING:
    from workbench.actions.modelling.models import ProjectModel
    from workbench.store.project import Project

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
@all_layers_option
@click.option(
    "--encoder",
    metavar="base|small|HUB_NAME|FOLDER|none",
    type=TEXT,
    help="A pretrained encoder, which is downloaded if need be. The layer keeps the choice.",
)
@click.option(
    "--uses",
    metavar="A,B,...|none",
    type=TEXT,
    help="The other layers that this one learns from. The layer keeps the choice.",
)
@click.option(
    "--tokeniser/--no-tokeniser",
    default=None,
    help="Also learn where words end, to split raw text from now on; or go back to the rules.",
)
@click.option(
    "--split-again",
    is_flag=True,
    help="With --tokeniser: split the project's raw sentences that have no gold or repairs.",
)
@_settings_flags
@click.option("--name", help="What to call the model.")
@json_option
def train(
    path: Path,
    layer: str | None,
    all_layers: bool,
    encoder: str | None,
    uses: str | None,
    tokeniser: bool | None,
    split_again: bool,
    name: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Train a model on the gold, and save it in the project.

    No setting is needed for a good model.
    """
    from workbench.actions.editing.layers import add_layer
    from workbench.actions.modelling.layer_order import set_used_layers, training_order
    from workbench.actions.modelling.saved_settings import keep_encoder, with_layers_encoder
    from workbench.actions.modelling.training import can_learn, train_layers
    from workbench.store.opening import open_project

    one_or_all(layer, all_layers)
    if all_layers and (uses is not None or given["tables"]):
        raise WorkbenchError("--uses and --tables are for one layer. Leave out --all-layers.")
    if split_again and not tokeniser:
        raise WorkbenchError("--split-again needs --tokeniser.")
    settings, results = _settings(given, encoder), []
    about_words: dict[str, Any] = {}
    with open_project(path) as project, progress_bar() as progress:
        warn(*project.notes)
        if tokeniser is not None:
            every = project.tagsets.layers()
            chosen = [project.tagsets.layer(layer)] if layer else every if all_layers else every[:1]
            words, about_words = _change_tokeniser(project, tokeniser, split_again, progress)
            if not as_json:
                say(words)
            if not (settings.tables or any(can_learn(project, each) for each in chosen)):
                return say_json(about_words) if as_json else None
        if settings.tables and not project.tagsets.layers():
            add_layer(project, layer or MAIN_LAYER, TAGS)
        layers = _trainable(project) if all_layers else [project.tagsets.layer(layer)]
        if uses is not None:
            names = [] if uses == "none" else [each.strip() for each in uses.split(",")]
            set_used_layers(project, layers[0], list(map(project.tagsets.layer, names)))
        if (
            settings.encoder
            and not all_layers
            and not MODEL_KINDS[layers[0].kind.name].reads_vectors
        ):
            raise WorkbenchError(
                f"The model of {quoted(layers[0].name)} gains from an encoder only through the "
                "layers that it uses. Choose the encoder for those, or add --all-layers."
            )
        if settings.encoder:
            settings = replace(settings, encoder=_fetched(settings.encoder, progress))
        by_layer = {}
        for each in layers:
            # The flags of the CRF, the MEMM and the HMM mean nothing to the other kinds' models.
            plain = all_layers and not each.kind.values_are_tags
            own = Settings(seed=settings.seed, encoder=settings.encoder) if plain else settings
            by_layer[each] = with_layers_encoder(project, each, own) if encoder is None else own
        models = train_layers(project, by_layer, progress, name=name)
        for each in training_order(project, layers):
            if all_layers:
                warn(f"Training {each.name}")
            model = next(models)
            if encoder is not None:
                keep_encoder(project, model.layer, settings.encoder)
            results.append((model, project.models.active_id(model.layer) == model.id))
    if not all(active for _, active in results):
        warn("The model that was chosen on the Models page stays the active one.")
    if as_json:
        data = [_model_data(*result) for result in results]
        say_json(({"layers": data} if all_layers else data[0]) | about_words)
    else:
        for model, _ in results:
            _show(model)


def _settings(given: Mapping[str, Any], encoder: str | None) -> Settings:
    values = {
        option.name: option.parse(value) if isinstance(value, str) else value
        for option in OPTIONS
        if (value := given[option.name]) is not None
    }
    if "tables" in values:
        values.setdefault("model", "hmm")
    return Settings(**values, encoder=None if encoder == "none" else encoder)


def _change_tokeniser(
    project: Project, learn: bool, split_again: bool, progress: Progress
) -> tuple[str, dict[str, Any]]:
    """What was done, in words and as JSON."""
    from workbench.actions.editing.word_ends import split_rest_again
    from workbench.actions.modelling.tokenisers import forget_tokeniser, learn_tokeniser

    if not learn:
        forget_tokeniser(project)
        return "Raw text will be split by rule.", {"tokeniser": None}
    facts = learn_tokeniser(project, progress)
    if not split_again:
        return facts.summary, {"tokeniser": asdict(facts)}
    split = split_rest_again(project, progress)
    data = {**asdict(facts), "split_again": split.raw, "changed": split.changed}
    return f"{facts.summary}\n{split.summary}", {"tokeniser": data}


def _fetched(encoder: str, progress: Progress) -> str:
    """Naming an encoder consents to its download. A folder's name must hold from anywhere."""
    from workbench.tagging.encoder.download import fetch, find

    if find(encoder) is None:
        fetch(encoder, progress)
    is_folder = encoder not in ("base", "small") and Path(encoder).is_dir()
    return str(Path(encoder).resolve()) if is_folder else encoder


def _trainable(project: Project) -> list[Layer]:
    from workbench.actions.modelling.training import can_learn

    tagged = [layer for layer in project.tagsets.layers() if project.gold.tokens(layer)]
    layers = [layer for layer in tagged if can_learn(project, layer)]
    for layer in tagged if layers else ():
        if layer not in layers:
            warn(f"Left out {quoted(layer.name)}. Train it alone to see why it can't be learned.")
    # With none, training one says what is missing.
    return layers or tagged[:1] or [project.tagsets.layer()]


def _model_data(model: ProjectModel, active: bool) -> dict[str, Any]:
    from workbench.actions.modelling.model_facts import facts_of

    facts, chosen = facts_of(model.stored), json.loads(model.model.settings.to_json())
    chosen.pop("features", None)
    data = {"name": model.stored.name, "layer": model.layer.name, "active": active}
    data |= {"settings": chosen, "sentences": facts.sentences, "tokens": facts.tokens}
    data |= {"seconds": facts.seconds, "loss": [step.loss for step in facts.steps]}
    if model.earlier:
        data["uses"] = [layer.name for layer in model.earlier_layers]
    return data | facts.score_data()


def _show(model: ProjectModel) -> None:
    from workbench.actions.modelling.model_facts import facts_of

    facts, made = facts_of(model.stored), f"{model.stored.name} for {model.layer.name}"
    sizes = f"{counted(facts.sentences, 'sentence')} ({counted(facts.tokens, 'gold token')})"
    if facts.settings and facts.settings.tables:
        say(f"Made {made}, with {counted(len(model.model.tags), 'tag')}.")
    else:
        say(f"Trained {made} on {sizes} in {facts.seconds:.1f} s.")
    if facts.measured_on:
        say(f"{percent(facts.score)} {facts.measure} on {facts.measured_on}.")


@click.command()
@project_argument
@layer_option
@all_layers_option
def retag(path: Path, layer: str | None, all_layers: bool) -> None:
    """Renew a project's suggestions with its active model.

    The suggestions of the layers that the model uses are renewed first. A layer that has no
    model gets the matches of its lists.
    """
    from workbench.actions.modelling import retag as retagging
    from workbench.actions.modelling.list_suggestions import (
        retag_from_lists,
        suggested_by_lists_alone,
    )
    from workbench.actions.modelling.models import layers_with_models, require_models
    from workbench.store.opening import open_project

    one_or_all(layer, all_layers)
    with open_project(path) as project, progress_bar() as progress:
        layers = [*project.tagsets.layers()] if all_layers else [project.tagsets.layer(layer)]
        listed = [each for each in layers if suggested_by_lists_alone(project, each)]
        if listed:
            layers = [each for each in layers if project.models.active_id(each)]
        elif all_layers:
            layers = layers_with_models(project)
        models = require_models(project, layers)
        matched = {each.name: retag_from_lists(project, each, progress) for each in listed}
        count = retagging.retag(project, models, progress)
    warn(*project.notes)
    for name, sentences in matched.items():
        done = f"Retagged {counted(sentences, 'sentence')} with the lists of {name}."
        say(done if sentences else f"The matches of the lists of {name} are suggested already.")
    if count:
        names = [
            f"{m.stored.name} for {m.layer.name}" if models[1:] else m.stored.name for m in models
        ]
        say(f"Retagged {counted(count, 'sentence')} with {', '.join(names)}.")
    elif layers:
        where = ", ".join(quoted(each.name) for each in layers)
        say(f"Every token on {where} is gold or has a current suggestion.")
