"""The settings that apply when none are chosen. They never depend on the language."""

from dataclasses import dataclass, replace
from typing import Any

from workbench.corpus.kinds import LayerKind
from workbench.tagging.features.templates import FeatureSet, presets
from workbench.tagging.settings import OPTIONS, Settings, optimizers_for

_CLASS_KINDS = ("class", "class_pair", "word_and_class", "capitalisation")
_PASSES = {"adagrad": (10, 6), "lbfgs": (100, 40), "gradient": (300, 100), "gis": (300, 100)}
"""On a small corpus, and on a large one. A large tagset there halves them again."""
_SMALL_CORPUS, _LARGE_TAGSET = 50_000, 300
_SMALL_ENCODED_CORPUS = 15_000
"""With vectors a pass takes three times as long, and fewer are enough sooner."""


@dataclass(frozen=True, slots=True)
class ResolvedSettings:
    """The settings of a CRF or a MEMM with no gaps."""

    model: str
    order: int
    features: FeatureSet
    optimizer: str
    l2: float
    iterations: int
    dropout: float
    margin: float
    margin_by_span: bool
    """Whether the tokens of a span share one margin. See `loglinear.costs`."""
    calibrate: bool
    miss_cost: float | None
    """For each token. `None` is a cost for each span, which the gold decides."""
    min_count: int
    all_tags_from: int | None
    """`None` until the features are counted: `frequent`, or more with a large tagset."""
    frequent: int
    seed: int

    def settings(self, all_tags_from: int, encoder: str | None) -> Settings:
        values = {option.name: getattr(self, option.name, None) for option in OPTIONS}
        chosen: dict[str, Any] = {**values, "all_tags_from": all_tags_from}
        if self.margin_by_span and self.margin:  # As a setting it would be for each token.
            chosen["margin"] = None
        return Settings(**chosen, encoder=encoder)


def needs_classes(settings: Settings) -> bool:
    """Whether training with these settings uses word classes."""
    templates = () if settings.model == "hmm" else _features(settings).templates
    return any(template.enabled and template.kind in _CLASS_KINDS for template in templates)


def _features(settings: Settings) -> FeatureSet:
    return settings.features or presets()["default"]


def for_log_linear(
    settings: Settings, kind: LayerKind, tokens: int, tags: int, order: int, vectors: bool = False
) -> ResolvedSettings:
    """`tokens` counts the tagged ones, and `order` is the default that fits in memory."""
    if settings.model == "crf" or settings.optimizer == "adagrad":
        order = 1
    order = order if settings.order is None else settings.order
    optimizer = settings.optimizer or optimizers_for(settings.model, order)[0]
    stochastic = optimizer == "adagrad"
    by_span = not kind.per_token
    # Vectors make the gold easy to fit, and a wider margin keeps the model learning from it.
    margin = (4 if by_span else 6) if vectors else 2
    small = _SMALL_ENCODED_CORPUS if vectors and stochastic else _SMALL_CORPUS
    many, few = _PASSES[optimizer]

    def chosen(value: float | None, default: float) -> float:
        return float(default if value is None else value)

    return ResolvedSettings(
        settings.model,
        order,
        _features(settings),
        optimizer,
        l2=chosen(settings.l2, 0.0 if stochastic else 0.3),
        iterations=settings.iterations
        or (many if tokens <= small else few if tags < _LARGE_TAGSET else few // 2),
        dropout=chosen(settings.dropout, 0.3 if stochastic else 0),
        margin=chosen(settings.margin, margin if stochastic else 0),
        margin_by_span=by_span and settings.margin is None,
        calibrate=stochastic if settings.calibrate is None else settings.calibrate,
        miss_cost=None if by_span and settings.miss_cost is None else chosen(settings.miss_cost, 0),
        min_count=settings.min_count or 1,
        all_tags_from=settings.all_tags_from,
        frequent=3 if stochastic else 20,
        seed=settings.seed,
    )


def for_hmm(settings: Settings, order: int) -> Settings:
    """All but the interpolation weights, which come from the counts."""
    if settings.interpolation is not None:
        order = len(settings.interpolation) - 1
    return replace(
        settings,
        order=settings.order or order,
        rare_words=settings.rare_words or "suffix",
        rare_below=settings.rare_below or 5,
        baum_welch=bool(settings.baum_welch),
        iterations=settings.iterations or (10 if settings.baum_welch else 1),
    )
