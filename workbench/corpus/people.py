"""Who is tagging. There are no accounts: a person is a name of their own choice."""

import json
import secrets
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text, replacing
from workbench.corpus.user_folders import settings_folder


@dataclass(frozen=True, slots=True)
class Person:
    """Someone who sets gold. `Person()` is nobody known."""

    name: str = ""
    key: str = ""
    """A random mark of the user's settings, by which work done before they gave a name gets it."""


def current_person() -> Person:
    """The user of this computer. They have no name until they give one."""
    return _saved_in(settings_folder() / "person.json")


def rename_current_person(name: str) -> Person:
    person = replace(current_person(), name=name)
    _save(settings_folder() / "person.json", person)
    _saved_in.cache_clear()
    return person


@cache
def _saved_in(path: Path) -> Person:
    with suppress(WorkbenchError, ValueError, TypeError, KeyError):
        saved = json.loads(read_text(path))
        return Person(str(saved["name"]), str(saved["key"]))
    person = Person(key=secrets.token_hex(4))
    with suppress(WorkbenchError):  # Tagging goes on where settings can't be saved.
        _save(path, person)
    return person


def _save(path: Path, person: Person) -> None:
    with suppress(OSError):  # `replacing` then names the cause.
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as stream:
        stream.write(json.dumps(asdict(person)).encode())
