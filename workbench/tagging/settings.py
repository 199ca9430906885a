"""What can be chosen about training. The Train dialog and the command line are made from this."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted
from workbench.tagging.features.templates import FeatureSet, load_feature_set
from workbench.tagging.hmm.tables import Tables, load_tables

MODELS = {"crf": "CRF", "memm": "MEMM", "hmm": "HMM"}
OPTIMIZERS = {
    "adagrad": "AdaGrad",
    "lbfgs": "L-BFGS",
    "gradient": "Gradient ascent",
    "gis": "Iterative scaling",
}
ORDERS = {"crf": (1,), "memm": (0, 1, 2, 3), "hmm": (1, 2)}
_LOG_LINEAR = ("crf", "memm")


@dataclass(frozen=True, slots=True)
class Option:
    """One field of `Settings`."""

    name: str
    title: str
    type: type
    """`str` (of `choices`), `int`, `float`, `bool`, `tuple` (of floats), `FeatureSet`, `Tables`."""
    help: str
    models: tuple[str, ...] = tuple(MODELS)
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value with its title."""
    range: tuple[float, float] = (0, math.inf)
    """The least and the greatest value of a number."""

    def parse(self, text: str) -> Any:
        """The value that typed text stands for. `Settings` checks its range."""
        if self.type is FeatureSet:
            return load_feature_set(text)
        if self.type is Tables:
            return load_tables(Path(text))
        for value, title in self.choices.items():
            if text.lower() in (value, title.lower()):
                return value
        try:
            if self.type is tuple:
                return tuple(float(part) for part in text.replace(",", " ").split())
            if self.type is bool:
                return {"yes": True, "true": True, "no": False, "false": False}[text.lower()]
            return self.type(text)
        except (ValueError, KeyError):
            raise self._refusal(text) from None

    def check(self, value: object) -> None:
        if self.type is str:
            valid = isinstance(value, str) and value in self.choices
        elif self.type is tuple:
            valid = isinstance(value, tuple) and all(map(self._in_range, value))
        elif self.type in (int, float):
            valid = isinstance(value, int | self.type) and self._in_range(value)
        else:
            valid = isinstance(value, self.type)
        if not valid:
            raise self._refusal(str(value))

    def _in_range(self, value: object) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return False
        return self.range[0] <= value <= self.range[1]

    def _refusal(self, text: str) -> WorkbenchError:
        between = f"from {self.range[0]:,} to {self.range[1]:,}"
        wanted = {
            str: f"one of {', '.join(self.choices)}",
            int: f"a whole number {between}",
            float: f"a number {between}",
            tuple: f"numbers {between}, with commas between them",
            bool: "yes or no",
            FeatureSet: "a feature set",
            Tables: "tables of probabilities",
        }[self.type]
        return WorkbenchError(f"{self.title} can't be {quoted(text)}. Give {wanted}.")


OPTIONS = (
    Option(
        "model",
        "Model",
        str,
        "The CRF is the most accurate. The MEMM can look further back. The HMM only counts.",
        choices=MODELS,
    ),
    Option(
        "order",
        "Order",
        int,
        "How many earlier tags a tag depends on: 1 is a bigram model, 2 a trigram model.",
        models=("memm", "hmm"),
        range=(0, 3),
    ),
    Option(
        "tables",
        "Tables",
        Tables,
        "A JSON file of transition and emission probabilities to use as given. No gold is needed.",
        models=("hmm",),
    ),
    Option(
        "features",
        "Features",
        FeatureSet,
        "What the model may notice about a token and its neighbours: a preset or a TOML file.",
        models=_LOG_LINEAR,
    ),
    Option(
        "optimizer",
        "Optimiser",
        str,
        "How the weights are found. AdaGrad is the quickest; L-BFGS finds the exact optimum.",
        models=_LOG_LINEAR,
        choices=OPTIMIZERS,
    ),
    Option(
        "l2",
        "L2 penalty",
        float,
        "How strongly weights are pulled towards zero. More makes the model more cautious.",
        models=_LOG_LINEAR,
        range=(0, 1_000_000),
    ),
    Option(
        "iterations",
        "Passes",
        int,
        "The most passes over the text. Training ends sooner once the loss stops falling.",
        range=(1, 100_000),
    ),
    Option(
        "dropout",
        "Dropout",
        float,
        "The share of word classes that AdaGrad hides at random, so that it can do without them.",
        models=_LOG_LINEAR,
        range=(0, 0.9),
    ),
    Option(
        "margin",
        "Margin",
        float,
        "By how much a gold tag should beat the others in training. 0 is plain likelihood.",
        models=_LOG_LINEAR,
        range=(0, 10),
    ),
    Option(
        "calibrate",
        "Calibrate",
        bool,
        "Scale the weights so that a suggestion shown at 80% is right about 80% of the time.",
        models=_LOG_LINEAR,
    ),
    Option(
        "miss_cost",
        "Cost of a missed span",
        float,
        "On a span layer, more finds more spans, and also suggests more wrong ones.",
        models=_LOG_LINEAR,
        range=(0, 10),
    ),
    Option(
        "min_count",
        "Least feature count",
        int,
        "Features that occur fewer times than this are left out, which makes a smaller model.",
        models=_LOG_LINEAR,
        range=(1, 1_000_000),
    ),
    Option(
        "all_tags_from",
        "Least count for every tag",
        int,
        "Weigh a feature for every tag once seen this often; a rarer one only for its own tags.",
        models=_LOG_LINEAR,
        range=(1, 1_000_000_000),
    ),
    Option(
        "rare_words",
        "Rare words",
        str,
        "Whether the tags of rare and new words are guessed from their endings or their look.",
        models=("hmm",),
        choices={"suffix": "Suffix model", "bikel": "Bikel's word classes"},
    ),
    Option(
        "rare_below",
        "Rare below",
        int,
        "A word that occurs fewer times than this is rare.",
        models=("hmm",),
        range=(1, 1_000_000),
    ),
    Option(
        "interpolation",
        "Interpolation weights",
        tuple,
        "Longest context first, such as 0.6, 0.3, 0.1. By default, from deleted interpolation.",
        models=("hmm",),
        range=(0, 1),
    ),
    Option(
        "baum_welch",
        "Baum-Welch",
        bool,
        "After counting gold tags, also fit the model to the tokens that have none.",
        models=("hmm",),
    ),
    Option(
        "seed",
        "Seed",
        int,
        "Decides the order of the sentences in training. The same seed gives the same model.",
        range=(0, 2**31 - 1),
    ),
)


def optimizers_for(model: str, order: int | None = None) -> tuple[str, ...]:
    """The optimisers that can train a model, the default first."""
    if model == "crf":
        return ("adagrad", "lbfgs", "gradient")
    if model == "memm":
        return ("lbfgs", "gradient", "gis", *(["adagrad"] if order in (0, 1) else []))
    return ()


@dataclass(frozen=True, slots=True)
class Settings:
    """`None` is the default for the layer's kind and the corpus's size. See `OPTIONS`."""

    model: str = "crf"
    order: int | None = None
    features: FeatureSet | None = None
    optimizer: str | None = None
    l2: float | None = None
    iterations: int | None = None
    dropout: float | None = None
    margin: float | None = None
    calibrate: bool | None = None
    miss_cost: float | None = None
    min_count: int | None = None
    all_tags_from: int | None = None
    rare_words: str | None = None
    rare_below: int | None = None
    interpolation: tuple[float, ...] | None = None
    baum_welch: bool | None = None
    seed: int = 0
    tables: Tables | None = None
    encoder: str | None = None
    """The encoder as the user named it. It only remembers the choice: `Inputs` bring vectors."""

    def __post_init__(self) -> None:
        for option in OPTIONS:
            value = getattr(self, option.name)
            if value is None and option.name not in ("model", "seed"):
                continue
            option.check(value)
            # The CRF has no choice of order, but it may be told the one that it has.
            if self.model not in option.models and option.name != "order":
                raise WorkbenchError(
                    f"{option.title} isn't a setting of the {MODELS[self.model]}. Leave it out, "
                    f"or choose the {' or '.join(MODELS[name] for name in option.models)}."
                )
            if self.tables and option.name not in ("model", "tables", "seed"):
                raise WorkbenchError(
                    f"{option.title} isn't a setting of an HMM from tables, which learns nothing. "
                    "Leave out one or the other."
                )
        self._check_order()
        self._check_optimizer()
        if self.encoder is not None:
            if not isinstance(self.encoder, str) or not self.encoder:
                raise WorkbenchError(
                    "Name the encoder in text: base, small, a hub name or a folder."
                )
            self.check_takes_vectors()

    @property
    def takes_vectors(self) -> bool:
        """Whether it can be used with an encoder."""
        return self.model != "hmm" and self.optimizer != "gis"

    def check_takes_vectors(self) -> None:
        if self.model == "hmm":
            raise WorkbenchError(
                "The HMM only counts words, so it can't use an encoder. Choose the CRF or the "
                "MEMM, or no encoder."
            )
        if not self.takes_vectors:
            raise WorkbenchError(
                "Iterative scaling can't use an encoder, whose vectors have negative values. "
                "Choose another optimiser, or no encoder."
            )

    def _check_order(self) -> None:
        if self.order is not None and self.order not in ORDERS[self.model]:
            raise WorkbenchError(
                f"The {MODELS[self.model]} can't have order {self.order}. Choose order "
                f"{' or '.join(map(str, ORDERS[self.model]))}, or the MEMM."
            )
        if self.order == 0 and self.features and self.features.uses_previous_tag:
            raise WorkbenchError(
                "A model of order 0 doesn't see the previous tag, so no feature can be paired "
                "with it. Choose order 1, or switch the pairing off."
            )
        if self.interpolation is not None:
            counts = (2, 3) if self.order is None else (self.order + 1,)
            if len(self.interpolation) not in counts or abs(sum(self.interpolation) - 1) > 1e-3:
                raise WorkbenchError(
                    "Interpolation weights must add up to 1. Give two for a bigram HMM, and "
                    "three for a trigram HMM, such as 0.6, 0.3, 0.1."
                )

    def _check_optimizer(self) -> None:
        if self.model == "hmm":
            return
        # Given AdaGrad and no order, the MEMM takes the highest order that AdaGrad can train.
        offered = optimizers_for(self.model, 1 if self.order is None else self.order)
        optimizer = self.optimizer or offered[0]
        if optimizer not in offered:
            raise WorkbenchError(
                f"{OPTIMIZERS[optimizer]} can't train the {self.describe()}. "
                f"Choose one of {', '.join(offered)}."
            )
        if self.dropout and optimizer != "adagrad":
            raise WorkbenchError("Only AdaGrad has dropout. Leave it out, or choose adagrad.")

    def describe(self) -> str:
        """A short title, such as `Trigram MEMM`."""
        if self.tables:
            return "HMM from tables"
        if self.model == "crf" or self.order is None:
            return MODELS[self.model]
        length = ("Order-0", "Bigram", "Trigram", "Four-gram")[self.order]
        return f"{length} {MODELS[self.model]}"

    def to_json(self) -> str:
        values = {option.name: getattr(self, option.name) for option in OPTIONS}
        values["encoder"] = self.encoder
        if self.features is not None:
            values["features"] = self.features.to_data()
        if self.tables is not None:
            values["tables"] = self.tables.to_data()
        return json.dumps({name: value for name, value in values.items() if value is not None})

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        try:
            given = json.loads(text)
        except (ValueError, RecursionError):
            given = None
        if not isinstance(given, dict):
            raise WorkbenchError("The saved settings are damaged. Choose the settings again.")
        values = {option.name: given[option.name] for option in OPTIONS if option.name in given}
        if values.get("features") is not None:
            values["features"] = FeatureSet.from_data(values["features"])
        if values.get("tables") is not None:
            values["tables"] = Tables.from_data(values["tables"])
        if isinstance(values.get("interpolation"), list):
            values["interpolation"] = tuple(values["interpolation"])
        return cls(**values, encoder=given.get("encoder"))
