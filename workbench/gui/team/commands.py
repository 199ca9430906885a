"""The menu entries for working in a team. Their dialogs are imported when first opened."""

from collections.abc import Callable, Mapping
from functools import partial

from workbench.actions.team.parts import handover_of
from workbench.corpus.people import current_person
from workbench.gui.commands import Command
from workbench.gui.person import ask_name, with_name
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids


def team_commands(workspace: Workspace, listed: Callable[[], Mapping[str, Ids]]) -> list[Command]:
    """`listed` gives, by the title of a page, the sentences that it is narrowed to."""
    window, project = workspace.window, workspace.project

    def hand_out() -> None:
        from workbench.gui.team.hand_out_dialog import HandOutDialog

        with_name(window, project, lambda: HandOutDialog(workspace, listed()).open())

    def merge() -> None:
        from workbench.gui.team.merge_dialog import merge_files

        merge_files(workspace)

    def show_assignments() -> None:
        from workbench.gui.team.assignments_dialog import AssignmentsDialog

        AssignmentsDialog(workspace).open()

    def has_text() -> bool:
        return workspace.progress[1] > 0

    command = partial(Command, group="File")
    return [
        command("Hand out…", hand_out, enabled=has_text, divided=True),
        command("Merge…", merge),
        command("Who has what…", show_assignments, enabled=has_text),
        command("Your name…", partial(ask_name, window, project)),
    ]


def greet(workspace: Workspace) -> None:
    """Someone who has been handed a part, and has no name yet, is offered the one on it."""
    handover = None if workspace.project.closed else handover_of(workspace.project)
    if handover and not current_person().name:
        ask_name(workspace.window, workspace.project, suggestion=handover.person)
