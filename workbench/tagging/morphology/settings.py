"""The settings that a model of features has, and their defaults. Quick to import."""

from dataclasses import replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES
from workbench.tagging.defaults import ResolvedSettings, for_log_linear
from workbench.tagging.settings import MODELS, OPTIONS, Settings

OPTION_NAMES = (
    "features",
    "iterations",
    "dropout",
    "margin",
    "calibrate",
    "min_count",
    "all_tags_from",
    "seed",
)
"""Those of `OPTIONS` that can be chosen. An encoder can be too."""

_FIXED = {"model": "crf", "order": 1, "optimizer": "adagrad", "l2": 0, "miss_cost": 0}
"""What the other options amount to. A trained model's settings say so, and can be used again."""
_MARGIN = 3.0
_ALL_PARTS_FROM = 10
_PASSES = (10, 6)
"""With up to `_FEW_TOKENS` of gold, and with more."""
_FEW_TOKENS = 8_000


def check_settings(settings: Settings) -> None:
    """Refuse any that a model of features doesn't have."""
    if settings.model != "crf":
        raise WorkbenchError(
            f"A features layer is learned by a CRF, not by the {MODELS[settings.model]}. "
            "Leave the model out."
        )
    for option in OPTIONS:
        value = getattr(settings, option.name)
        if option.name not in OPTION_NAMES and value not in (None, _FIXED.get(option.name)):
            titles = ", ".join(other.title for other in OPTIONS if other.name in OPTION_NAMES)
            raise WorkbenchError(
                f"{option.title} isn't a setting of a features layer's model. Leave it out. "
                f"Its settings are: {titles}."
            )
    if settings.features and settings.features.uses_previous_tag:
        raise WorkbenchError(
            "A features layer's model can't pair a feature with the previous tag. "
            "Switch the pairing off."
        )


def resolved(settings: Settings, tokens: int) -> ResolvedSettings:
    """With the defaults for this many tokens of gold."""
    check_settings(settings)
    margin = _MARGIN if settings.margin is None else settings.margin
    common = for_log_linear(settings, FEATURES, tokens, tags=1, order=1)
    passes = settings.iterations or _PASSES[tokens > _FEW_TOKENS]
    return replace(common, iterations=passes, margin=margin, frequent=_ALL_PARTS_FROM)
