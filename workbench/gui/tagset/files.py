"""The commands that export a layer's tagset to a file, and import one."""

from functools import partial
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.gui.commands import Command
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.workspace import Workspace

_KINDS = "Tagset (*.toml)"


def tagset_file_commands(workspace: Workspace) -> list[Command]:
    def ask_where() -> None:
        suggested = workspace.project.path.with_name(f"{workspace.project.path.stem} tagset.toml")
        then = partial(export_to, workspace)
        choose_file(workspace.window, "Export the tagset", _KINDS, then, suggested)

    def ask_which() -> None:
        choose_file(workspace.window, "Import a tagset", _KINDS, partial(import_from, workspace))

    return [
        Command("Import a tagset…", ask_which, group="Layer", divided=True),
        Command("Export the tagset…", ask_where, "", "Layer", lambda: workspace.layer is not None),
    ]


def export_to(workspace: Workspace, path: Path) -> None:
    from workbench.actions.transfer.tagset_files import export_tagset

    if workspace.layer is None:
        return
    try:
        export_tagset(workspace.project, workspace.layer, path, tag_colour)
        workspace.notices.say(f"Saved the tagset and its guidelines as {path.name}.")
    except WorkbenchError as error:
        workspace.notices.complain(str(error))


def import_from(workspace: Workspace, path: Path) -> None:
    from workbench.actions.transfer.tagset_files import ImportedTagset, import_tagset

    def done(imported: ImportedTagset) -> None:
        workspace.choose_layer(imported.change.place.layer_id)
        workspace.undoing.offer(imported.summary, imported.change)

    project, layer = workspace.project, workspace.layer
    workspace.long_edit("Importing the tagset", lambda _: import_tagset(project, layer, path), done)
