"""What a part, which is a project that was handed out, remembers of where it came from."""

import secrets
from dataclasses import asdict, dataclass

from workbench.store.project import Project

_KEY, _HANDOVER = "project", "handover"


@dataclass(frozen=True, slots=True)
class Handover:
    """How a part was handed out. Its layers and tags have the ids that they have in its parent."""

    parent: str
    """The key of the project that it came from."""
    parent_file: str
    person: str
    """Whom it was for. Empty if nobody was named."""
    with_gold: bool
    layers: dict[int, str]
    """The names that the layers had then, by id."""
    tags: dict[int, str]


def project_key(project: Project) -> str:
    """A random mark, which only plain copies of the file share."""
    return str(project.recall(_KEY, ""))


def handover_of(project: Project) -> Handover | None:
    """`None` unless the project is a part."""
    saved = project.recall(_HANDOVER)
    try:
        names = ({int(id_): str(x) for id_, x in saved[of].items()} for of in ("layers", "tags"))
        parent, file, person = (str(saved[key]) for key in ("parent", "parent_file", "person"))
        return Handover(parent, file, person, bool(saved["with_gold"]), *names)
    except (TypeError, KeyError, ValueError, AttributeError):
        return None


def record_handover(part: Project, parent: Project, person: str, *, with_gold: bool) -> None:
    layers = part.tagsets.layers()
    tags = {id_: name for layer in layers for name, id_ in part.tagsets.codes(layer).ids.items()}
    names = {layer.id: layer.name for layer in layers}
    handover = Handover(project_key(parent), parent.path.name, person, with_gold, names, tags)
    part.remember(_HANDOVER, asdict(handover))
    part.remember(_KEY, secrets.token_hex(8))
