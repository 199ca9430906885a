"""What a project remembers about how a model was trained."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Step
from workbench.store.database import Ids
from workbench.store.models import StoredModel
from workbench.tagging.settings import Settings


@dataclass(frozen=True, slots=True)
class ModelFacts:
    """How a model was trained, and what it scored then."""

    settings: Settings | None = None
    """With every default filled in. `None` if the facts can't be read."""
    seconds: float = 0.0
    steps: tuple[Step, ...] = ()
    sentences: int = 0
    tokens: int = 0
    """Gold tokens that it learned from."""
    learned_from: tuple[int, ...] = ()
    """Runs of sentence ids, each as its first id and the one after its last."""
    class_tokens: int = 0
    """How much text there was when its word classes were learned; 0 if it has none."""
    score: float | None = None
    """Held-out accuracy or F1 when it was trained, from 0 to 1."""
    measure: str = ""
    measured_on: str = ""
    lists: tuple[int, ...] = ()
    """The checksums of the lists of phrases that it learned from."""

    def has_seen(self, ids: Ids) -> NDArray[np.bool_]:
        edges_passed = np.searchsorted(np.array(self.learned_from, np.int64), ids, "right")
        return (edges_passed % 2).astype(np.bool_)

    def score_data(self) -> dict[str, Any]:
        """The held-out score as the command line's JSON gives it."""
        return {
            "score": self.score,
            "measure": self.measure or None,
            "measured_on": self.measured_on or None,
        }

    def to_data(self) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in self.__dataclass_fields__}
        data["settings"] = self.settings and json.loads(self.settings.to_json())
        data["steps"] = [astuple(step) for step in self.steps]
        return data


def runs(ids: Ids) -> tuple[int, ...]:
    """Ids in the form of `ModelFacts.learned_from`."""
    ids = np.unique(ids)
    return tuple(np.setxor1d(ids, ids + 1).tolist())


def facts_of(stored: StoredModel) -> ModelFacts:
    """Blank if they are damaged: the model itself may still work."""
    with suppress(KeyError, TypeError, ValueError, OverflowError, WorkbenchError):
        return _read(stored.facts)
    return ModelFacts()


def _read(data: Mapping[str, Any]) -> ModelFacts:
    def share(value: Any) -> float | None:
        return None if value is None else float(value)

    return ModelFacts(
        Settings.from_json(json.dumps(data["settings"])),
        float(data["seconds"]),
        tuple(Step(int(n), float(loss), float(t), share(h)) for n, loss, t, h in data["steps"]),
        int(data["sentences"]),
        int(data["tokens"]),
        tuple(np.array(data["learned_from"], np.int64).ravel().tolist()),
        int(data["class_tokens"]),
        share(data["score"]),
        str(data["measure"]),
        str(data["measured_on"]),
        tuple(map(int, data.get("lists", ()))),
    )
