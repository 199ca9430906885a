"""An HMM's probabilities as they are given, in a textbook or a file. They are data in settings."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any, cast

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text
from workbench.corpus.wording import quoted

START, STOP = "*", "STOP"
MAX_PROBABILITIES = 50_000
"""In a file. The window reads them again whenever it lists the models."""


class ImpossibleSentence(WorkbenchError):
    """Every tagging has probability 0. Only given tables can do that: counted ones are smoothed."""


@dataclass(frozen=True, slots=True)
class Tables:
    """See `Tagger.from_tables`."""

    transitions: Mapping[Any, Mapping[str, float]] = field(hash=False)
    emissions: Mapping[str, Mapping[str, float]] = field(hash=False)
    name: str = "tables"

    def __post_init__(self) -> None:
        _check(self.transitions, "transitions", '{"*": {"noun": 0.8}, "noun": {"STOP": 0.5}}')
        _check(self.emissions, "emissions", '{"noun": {"bears": 0.02}}')
        if not all(isinstance(tag, str) and tag not in (START, STOP) for tag in self.emissions):
            raise WorkbenchError(
                f"The emissions' keys must be tags, other than {START} and {STOP}."
            )
        if set(map(len, self.histories)) not in ({1}, {2}):
            raise WorkbenchError(
                "The transitions' keys must all be one tag, or all be pairs of tags."
            )
        for history, row in zip(self.histories, self.transitions.values(), strict=True):
            for tag in (*(t for t in history if t != START), *(t for t in row if t != STOP)):
                if tag not in self.emissions:
                    raise WorkbenchError(
                        f"The transitions name {quoted(str(tag))}, which has no emissions. A "
                        f"history may hold {START}, and {STOP} may follow one."
                    )

    @property
    def histories(self) -> list[tuple[str, ...]]:
        """The keys of the transitions."""
        return [key if isinstance(key, tuple) else (key,) for key in self.transitions]

    @property
    def order(self) -> int:
        return len(self.histories[0])

    def to_data(self) -> dict[str, Any]:
        rows = dict(zip(map(" ".join, self.histories), self.transitions.values(), strict=True))
        return {"name": self.name, "transitions": rows, "emissions": self.emissions}

    @classmethod
    def from_data(cls, data: object, name: str = "tables") -> "Tables":
        """A history of two tags has a space between them."""
        if not isinstance(data, dict) or data.keys() - {"name"} != {"transitions", "emissions"}:
            raise WorkbenchError('Give just the two tables "transitions" and "emissions".')
        transitions, emissions = data["transitions"], data["emissions"]
        if isinstance(transitions, dict) and isinstance(emissions, dict):
            transitions = {
                key if key in emissions or key == START else tuple(key.split()): row
                for key, row in transitions.items()
            }
        return cls(transitions, emissions, str(data.get("name", name)))


def load_tables(path: Path) -> Tables:
    try:
        data = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise WorkbenchError(f"{path} isn't JSON: {error}.") from None
    try:
        tables = Tables.from_data(data, path.name)
    except WorkbenchError as error:
        raise WorkbenchError(f"{path}: {error}") from None
    size = sum(map(len, (*tables.transitions.values(), *tables.emissions.values())))
    if size > MAX_PROBABILITIES:
        raise WorkbenchError(
            f"{path} has {size:,} probabilities, and the limit is {MAX_PROBABILITIES:,}. "
            "In Python, Tagger.from_tables takes more."
        )
    return tables


def _check(table: object, title: str, example: str) -> None:
    rows = list(table.values()) if isinstance(table, Mapping) else []
    if not all(isinstance(row, Mapping) for row in rows) or not any(rows):
        raise WorkbenchError(f"The {title} must be a table of tables, such as {example}.")
    for row in rows:
        for name, value in row.items():
            number = isinstance(value, float | Real)
            if not (isinstance(name, str) and number and 0 <= cast(float, value) <= 1):
                raise WorkbenchError(
                    f"The {title} give {quoted(str(name))} the value {quoted(str(value))}. "
                    "Give each name, as text, a probability from 0 to 1."
                )
