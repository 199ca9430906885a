"""Handing out sentences as projects of their own, which are called parts."""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.actions.modelling.saved_settings import save_settings, saved_settings
from workbench.actions.names import checked_name
from workbench.actions.team.parts import record_given_gold, record_handover
from workbench.actions.transfer.overwriting import refuse_projects
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.store.database import Ids
from workbench.store.history import Change
from workbench.store.opening import EXTENSION
from workbench.store.project import Project
from workbench.store.team.assignments import Assignment
from workbench.store.team.parts import new_part
from workbench.tagging.settings import Settings

_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*]')


@dataclass(frozen=True, slots=True)
class Part:
    """Some sentences, whom they are for, and the file to write."""

    path: Path
    ids: Ids
    person: str = ""


@dataclass(frozen=True, slots=True)
class PartOptions:
    """What a part has besides its text, and the layers with all that belongs to them."""

    gold: bool = True
    models: bool = False
    """Each layer's active model."""
    layers: Sequence[Layer] | None = None
    """By default all."""


def part_path(project: Project, folder: Path, person: str, taken: Sequence[Path] = ()) -> Path:
    """A free name for a person's part, such as `news-Ana.workbench`."""
    stem = f"{project.path.stem}-{_NOT_IN_A_FILE_NAME.sub('_', person)[:40]}"
    names, path, number = {each.name.casefold() for each in taken}, folder / (stem + EXTENSION), 1
    while path.exists() or path.name.casefold() in names:
        number += 1
        path = folder / f"{stem}-{number}{EXTENSION}"
    return path


def checked_people(typed: Sequence[str]) -> list[str]:
    names = [checked_name(name, "person") for name in typed]
    for number, name in enumerate(names):
        if name.casefold() in map(str.casefold, names[:number]):
            raise WorkbenchError(f"{quoted(name)} is named twice. Give each person their own name.")
    return names


def write_part(project: Project, part: Part, options: PartOptions, progress: Progress) -> None:
    """The project is only read. No file is ever replaced, since it might hold someone's work."""
    refuse_projects([part.path])
    if part.path.exists():
        raise WorkbenchError(f"{part.path} already exists. Choose another name.")
    if Path(f"{part.path}-journal").exists():
        raise WorkbenchError(
            f"{part.path}-journal is left from another project. Choose another name."
        )
    if not len(part.ids):
        raise WorkbenchError("There are no sentences to hand out.")
    layers = project.tagsets.layers() if options.layers is None else options.layers
    active = [project.models.active_id(layer) for layer in layers if options.models]
    with new_part(
        project,
        part.path,
        part.ids.tolist(),
        progress,
        layers=layers,
        with_gold=options.gold,
        model_ids=[id_ for id_ in active if id_ is not None],
    ) as made:
        record_handover(made, project, part.person, with_gold=options.gold)
        record_given_gold(made, progress)
        for layer in layers:
            if (settings := saved_settings(project, layer)) != Settings():
                save_settings(made, layer, settings)


def hand_out(
    project: Project, parts: Sequence[Part], options: PartOptions, progress: Progress
) -> Change:
    """Write the parts, all or none, and note who has what. Undo forgets that; the files stay."""
    people, now = checked_people([part.person for part in parts]), time.time()
    whom = people[0] if len(parts) == 1 else counted(len(parts), "person", "people")
    written: list[Path] = []
    try:
        with project.edit(f"Hand out to {whom}", long=True) as edit:
            outline = project.text.outline()
            for part, person in zip(parts, people, strict=True):
                if any(outline.index(id_) is None for id_ in part.ids.tolist()):
                    raise WorkbenchError("Some of these sentences have gone. Choose them again.")
                write_part(project, Part(part.path, part.ids, person), options, progress)
                written.append(part.path)
                project.assignments.add(edit, part.ids.tolist(), person, part.path.name, now)
    except BaseException:
        for path in written:
            with suppress(OSError):
                path.unlink()
        raise
    return edit.change


def forget_assignment(project: Project, assignment: Assignment) -> Change:
    """Its sentences no longer count as out. Its file can still be merged."""
    with project.edit(f"Forget what {assignment.person} was handed", long=True) as edit:
        project.assignments.remove(edit, assignment)
    return edit.change
