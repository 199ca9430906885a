"""An HMM from probabilities that are given, as in a textbook."""

import json
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any, cast

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text
from workbench.corpus.sentences import LayerKind
from workbench.corpus.wording import quoted
from workbench.tagging.hmm import Hmm, Symbols
from workbench.tagging.limits import check_emissions, check_lattice
from workbench.tagging.model import Model
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap

START, STOP = "*", "STOP"


def load_tables(path: Path) -> Model:
    """From a JSON file of both tables. A history of two tags has a space between them."""
    try:
        data = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise WorkbenchError(f"{path} isn't JSON: {error}.") from None
    if not isinstance(data, dict) or data.keys() != {"transitions", "emissions"}:
        raise WorkbenchError(f'{path} must hold just the two tables "transitions" and "emissions".')
    transitions, emissions = data["transitions"], data["emissions"]
    if isinstance(transitions, dict) and isinstance(emissions, dict):
        transitions = {
            key if key in emissions else tuple(key.split()): row for key, row in transitions.items()
        }
    try:
        return hmm_from_tables(transitions, emissions)
    except WorkbenchError as error:
        raise WorkbenchError(f"{path}: {error}") from None


def hmm_from_tables(
    transitions: Mapping[Any, Mapping[str, float]], emissions: Mapping[str, Mapping[str, float]]
) -> Model:
    """See `Tagger.from_tables`."""
    _check(transitions, "transitions", '{"*": {"noun": 0.8}, "noun": {"STOP": 0.5}}')
    _check(emissions, "emissions", '{"noun": {"bears": 0.02}}')
    if not all(isinstance(tag, str) and tag not in (START, STOP) for tag in emissions):
        raise WorkbenchError(f"The emissions' keys must be tags, other than {START} and {STOP}.")
    tags = TagMap.of([list(emissions)], LayerKind.TOKEN)
    size = len(tags.trained)
    histories = [key if isinstance(key, tuple) else (key,) for key in transitions]
    order = len(histories[0])
    if order not in (1, 2) or any(len(history) != order for history in histories):
        raise WorkbenchError("The transitions' keys must all be one tag, or all be pairs of tags.")
    words = {word: None for row in emissions.values() for word in row}
    check_lattice(order, size, 1, paired=False)
    check_emissions(len(words), size)

    def number(tag: object, edge: str) -> int:
        if tag == edge:
            return size
        if not isinstance(tag, str) or tag not in tags.numbers:
            raise WorkbenchError(
                f"The transitions name {quoted(str(tag))}, which has no emissions. A history may "
                f"hold {START}, and {STOP} may follow one."
            )
        return tags.numbers[tag]

    following = np.zeros((size + 1,) * (order + 1))
    for history, row in zip(histories, transitions.values(), strict=True):
        for tag, probability in row.items():
            following[(*(number(t, START) for t in history), number(tag, STOP))] = probability
    if not any(STOP in row for row in transitions.values()):
        following[..., size] = 1
    emitting = np.array([[emissions[t].get(w, 0) for t in tags.trained] for w in words], np.float64)
    symbols = Symbols(list(words), (), None)
    with np.errstate(divide="ignore"):
        hmm = Hmm(symbols, np.log(emitting), np.log(following.reshape(-1, size + 1)))
    return Model(Settings("hmm", order), hmm, tags)


def _check(table: object, title: str, example: str) -> None:
    rows = list(table.values()) if isinstance(table, Mapping) else []
    if not all(isinstance(row, Mapping) for row in rows) or not any(rows):
        raise WorkbenchError(f"The {title} must be a table of tables, such as {example}.")
    for row in rows:
        for name, value in row.items():
            if not (
                isinstance(name, str) and isinstance(value, Real) and 0 <= cast(float, value) <= 1
            ):
                raise WorkbenchError(
                    f"The {title} give {quoted(str(name))} the value {quoted(str(value))}. "
                    "Give each name, as text, a probability from 0 to 1."
                )
