"""What every trained model answers, whatever its kind of layer."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pkgutil import resolve_name

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import KINDS, LayerKind
from workbench.corpus.progress import Progress
from workbench.tagging.arrays import Floats
from workbench.tagging.container import Container, damaged
from workbench.tagging.features.word_classes import WordClasses
from workbench.tagging.inference.decoding import Decoded
from workbench.tagging.inputs import Inputs, Needs
from workbench.tagging.model_kinds import MODEL_KINDS, model_title
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import Known

__all__ = ["Decoded", "Model"]

_FORMAT_1_KINDS = ("token", "span")


class Model(ABC):
    """A trained model, which tags sentences and explains its tags.

    It never changes, and any number of threads may use it. Known tags constrain decoding; one that
    the model never saw leaves its token free. `closed` says that a known span is complete, so the
    token after it can't continue it. A sentence that given tables make impossible is an error,
    unless `lenient`: then its tokens get `NO_TAG`.
    """

    settings: Settings

    @property
    @abstractmethod
    def kind(self) -> LayerKind: ...

    @property
    @abstractmethod
    def tags(self) -> tuple[str, ...]:
        """The values that it chooses among."""

    @property
    @abstractmethod
    def needs(self) -> Needs: ...

    @property
    def title(self) -> str:
        return model_title(self.kind, self.settings)

    @property
    def outermost(self) -> "Model":
        """Where spans nest, the model of the outermost ones alone. Otherwise this one."""
        return self

    @property
    def classes(self) -> WordClasses | None:
        return None

    @abstractmethod
    def knows(self, word: str) -> bool:
        """Whether the word, exactly as it is written, was in the training sentences."""

    @abstractmethod
    def decode(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        marginals: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> Decoded:
        """The best tags and how sure each is. `progress` is only checked for Cancel."""

    def tag(
        self,
        inputs: Inputs,
        known: Sequence[Known] | None = None,
        *,
        closed: bool = False,
        progress: Progress | None = None,
        lenient: bool = False,
    ) -> list[tuple[str, ...]]:
        """The best tags alone, which may be quicker."""
        decoded = self.decode(inputs, known, closed=closed, progress=progress, lenient=lenient)
        return decoded.all_tags()

    @abstractmethod
    def explain(
        self,
        inputs: Inputs,
        index: int,
        against: str | None = None,
        known: Known | None = None,
        *,
        closed: bool = False,
    ) -> Explanation:
        """Why a token of a lone sentence has its tag and not `against`, leaving aside its own gold.

        With no `against`, or with the chosen tag itself, the other tag is the runner-up.
        """

    @abstractmethod
    def best_sequences(
        self, inputs: Inputs, n: int, known: Known | None = None, *, closed: bool = False
    ) -> list[tuple[tuple[str, ...], float]]:
        """The n best sequences, or fewer, with their probabilities given what is known."""

    @abstractmethod
    def renamed(self, changes: Mapping[str, str | None]) -> "Model":
        """With labels renamed, merged under one name, or deleted by `None`."""

    @abstractmethod
    def matches(self, key: str, inputs: Inputs) -> list[tuple[int, int]]:
        """The sentence and the index of each token that has the feature of a `Term.key`."""

    @abstractmethod
    def strongest(self, tag: str, n: int) -> list[tuple[str, float, str]]:
        """The n features with the most weight for a tag: each in words, its weight, and its key."""

    def log_probability(self, inputs: Inputs, tags: Known | None = None) -> float:
        """Under an HMM, log P(tokens) by the forward algorithm, or log P(tokens, tags)."""
        raise WorkbenchError(
            f"The {self.title} models tags given the words, so it has no "
            "probability for a sentence. Train an HMM."
        )

    def transitions(self) -> Floats:
        """[tags, tags] The log score of the column's tag after the row's."""
        raise WorkbenchError(f"A model of {self.kind.holds} has no table of transitions.")

    @abstractmethod
    def save(self, container: Container) -> None:
        """Add all but the settings, the kind and the needs, and raise the format if need be."""

    @classmethod
    @abstractmethod
    def load(
        cls, container: Container, settings: Settings, kind: LayerKind, needs: Needs
    ) -> "Model":
        """The reverse of `save`. Nothing in the container is to be trusted."""

    def to_bytes(self) -> bytes:
        """Its file, in format 1 if release 1.0 can use the model."""
        header = {"settings": json.loads(self.settings.to_json()), "kind": self.kind.name}
        container = Container(header, version=1)
        if self.needs or self.kind.name not in _FORMAT_1_KINDS:
            container = Container(header)
        self.save(container)
        if container.version > 1:
            container.header["needs"] = self.needs.to_data()
        return container.to_bytes()

    @staticmethod
    def from_bytes(data: bytes) -> "Model":
        container = Container.from_bytes(data)
        try:
            settings = read_settings(json.dumps(container.value("settings", dict)))
            listed = container.header.get("needs")
            needs = Needs() if container.version == 1 else Needs.from_data(listed)
        except (WorkbenchError, ValueError, RecursionError):
            raise damaged() from None
        kind = container.value("kind", str)
        container.require(kind in MODEL_KINDS)
        reader: type[Model] = resolve_name(MODEL_KINDS[kind].model)
        return reader.load(container, settings, KINDS[kind], needs)


def read_settings(text: str) -> Settings:
    """Settings as a model file has them."""
    try:
        return Settings.from_json(text)
    except (WorkbenchError, ValueError, RecursionError):
        raise damaged() from None
