"""What a part, which is a project that was handed out, remembers of where it came from."""

import secrets
from dataclasses import asdict, dataclass

from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.sentences import Tags
from workbench.store.project import Project

_KEY, _HANDOVER, _GIVEN = "project", "handover", "given gold"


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


def record_given_gold(part: Project, progress: Progress) -> None:
    """A merge can then tell the gold that a person set from the gold that they were given."""
    for layer in part.tagsets.layers():
        numbers, rows = dict[str | None, int](), {}
        for gold in part.gold.scan(layer, progress, f"Writing {part.path.name}"):
            for id_, identity in part.identities.of(part.text.tokens(list(gold))).items():
                rows[identity.key] = [numbers.setdefault(x, len(numbers)) for x in gold[id_]]
        if rows:
            part.remember(f"{_GIVEN} {layer.id}", {"values": list(numbers), "sentences": rows})


def given_gold(part: Project, layer: Layer) -> dict[str, Tags]:
    """What a part was handed out with, by the key of each sentence's identity."""
    saved = part.recall(f"{_GIVEN} {layer.id}")
    try:
        values = [None if value is None else str(value) for value in saved["values"]]
        return {key: tuple([values[n] for n in row]) for key, row in saved["sentences"].items()}
    except (TypeError, LookupError, AttributeError):
        return {}
