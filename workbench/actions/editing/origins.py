"""Recording who sets gold and how, and reading that back."""

import time

from workbench.actions.names import checked_name
from workbench.corpus.origins import Method, Origin, Origins
from workbench.corpus.people import current_person, rename_current_person
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import Tags
from workbench.store.project import Project


def own_origin(method: Method) -> Origin:
    """For gold that the user sets now, with no suggestion in sight."""
    by_hand = Origin(method).by_hand
    return Origin(method, current_person(), began=int(time.time()) if by_hand else 0)


def origins_beside(method: Method, seen: Annotated, gold: Tags) -> Origins:
    """For the gold that the user sets now in a sentence, given the suggestions that they saw."""
    own = own_origin(method)
    if len(seen.suggested) != len(gold):
        return (own,) * len(gold)
    each = zip(seen.gold, gold, seen.suggested, seen.confidence, strict=True)
    return tuple([own if old == new else own.beside(new, tag, p) for old, new, tag, p in each])


def origin_at(project: Project, layer: Layer, sentence_id: int, token: int) -> Origin | None:
    """`None` if the token has no gold."""
    with project.database.lock:
        gold = project.gold.read(layer, [sentence_id]).get(sentence_id, ())
        if token >= len(gold) or gold[token] is None:
            return None
        return project.gold.origins(layer, [sentence_id])[sentence_id][token]


def origin_shown(project: Project, layer: Layer, seen: Annotated, token: int) -> str:
    """In words. Empty if the token has no gold, or its sentence isn't one of the project's."""
    if seen.gold[token] is None or project.text.tokens([seen.id]).get(seen.id) != seen.tokens:
        return ""
    origin = origin_at(project, layer, seen.id, token)
    return origin.describe() if origin else ""


def people_in(project: Project) -> list[str]:
    """The names of those who have set gold in a project."""
    origins = project.gold.origin_table.by_id().values()
    return sorted({origin.person.name for origin in origins} - {""}, key=str.casefold)


def set_own_name(project: Project | None, typed: str) -> None:
    """Name the user, for what they tag from now on and what they tagged with no name."""
    person = rename_current_person(checked_name(typed, "person"))
    if project is not None:
        project.gold.origin_table.name(person)
