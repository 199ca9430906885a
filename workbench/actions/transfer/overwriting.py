"""Keeping an export from landing on days of work."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.store.recognising import is_project


def refuse_projects(paths: Iterable[Path]) -> None:
    """Raise if writing any of these would replace a project, or the journal that belongs to one."""
    for path in paths:
        taken = False
        with suppress(WorkbenchError):  # a file that can't be read will fail when it is written
            taken = is_project(path) or is_project(Path(str(path).removesuffix("-journal")))
        if taken:
            raise WorkbenchError(
                f"{path.name} is a project, and writing there would replace it. "
                "Choose another name."
            )
