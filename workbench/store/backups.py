"""Copies of a project, in the folder `NAME.workbench.backups` beside it."""

import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing

Reason = Literal["opened", "before-upgrade", "before-restore", "displaced"]

KEEP_LATEST = 3
KEEP_DAYS = 4
_STAMP = "%Y-%m-%d_%H-%M-%S_%f"


@dataclass(frozen=True, slots=True)
class Backup:
    path: Path
    made: datetime
    reason: str
    size: int


def backup_folder(project: Path) -> Path:
    return project.with_name(project.name + ".backups")


def list_backups(project: Path) -> list[Backup]:
    """Newest first."""
    found = []
    for path in backup_folder(project).glob("*.workbench"):
        stamp, _, reason = path.stem.rpartition("_")
        with suppress(ValueError, OSError):
            found.append(
                Backup(path, datetime.strptime(stamp, _STAMP), reason, path.stat().st_size)
            )
    return sorted(found, key=lambda backup: backup.made, reverse=True)


def copy_whole(source: Path, target: Path) -> None:
    with replacing(target) as copy, source.open("rb") as original:
        shutil.copyfileobj(original, copy, 1 << 20)


def make_backup(project: Path, reason: Reason, contents: bytes | None = None) -> None:
    """Copy a project that the caller owns and isn't writing to, or keep `contents` in its name."""
    folder = backup_folder(project)
    earlier = list_backups(project)
    if reason == "opened" and earlier and _same_state(earlier[0].path, project):
        return
    try:
        folder.mkdir(exist_ok=True)
        for draft in folder.glob(".*.part"):
            draft.unlink()
    except OSError as error:
        raise WorkbenchError(f"Can't write in {folder}: {error.strerror or error}.") from error
    copy = folder / f"{datetime.now():{_STAMP}}_{reason}.workbench"
    if contents is None:
        copy_whole(project, copy)
    else:
        with replacing(copy) as stream:
            stream.write(contents)
    with suppress(OSError):
        copy.chmod(0o600)
        copy.chmod(project.stat().st_mode & 0o666 | 0o600)  # as private as the project
    _rotate(project, copy)


def _same_state(first: Path, second: Path) -> bool:
    # SQLite's header counts the file's transactions and pages.
    with suppress(OSError), first.open("rb") as one, second.open("rb") as other:
        return one.read(100) == other.read(100) and second.stat().st_mtime <= first.stat().st_mtime
    return False


def _rotate(project: Path, newest: Path) -> None:
    """Keep the latest few, and the first of each recent day of work, so that a burst of openings
    can't push out the copy from before a mistake. Copies made before a risky step all stay."""
    routine = [backup for backup in list_backups(project) if backup.reason == "opened"]
    first_of_day = {backup.made.date(): backup for backup in routine}
    keep = {*routine[:KEEP_LATEST], *list(first_of_day.values())[:KEEP_DAYS]}
    # The newest is named, since the clock may have gone back.
    for path in {backup.path for backup in set(routine) - keep} - {newest}:
        with suppress(OSError):
            path.unlink()
