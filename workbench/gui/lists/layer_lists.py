"""The dialog that shows a layer's lists with their matches, and removes them."""

from functools import partial

from PySide6.QtCore import Slot

from workbench.actions.editing.lists import ListMatches, find_matches, remove_list
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer
from workbench.corpus.wording import quoted
from workbench.gui.jobs import Task
from workbench.gui.lists.add_list import choose_list
from workbench.gui.lists.match_table import MatchTable, show_matches
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import Label, button, set_role
from workbench.gui.workspace import Workspace

_MATCH = "match a list"
_COLUMNS = (
    Column("List", lambda one: one.name),
    Column("Tags", lambda one: ", ".join(filter(None, dict.fromkeys(one.tags))) or "All deleted"),
    Column("Entries", lambda one: f"{one.entries:,}", 100, number=True),
)


class LayerLists(Dialog):
    def __init__(self, workspace: Workspace, layer: Layer) -> None:
        self._workspace, self._layer = workspace, layer
        self._found: ListMatches | None = None
        self.lists, self.matches, self.summary = Table("Lists"), MatchTable(), Label(wrap=True)
        self.show_all = button("Show all on the Search page", self._show_all, "link")
        super().__init__(
            workspace.window,
            f"Lists of {quoted(layer.name)}",
            (self.lists, 2),
            row(button("Add a list…", self._add), button("Remove", self._remove), None),
            4,
            row((self.summary, 1), self.show_all),
            (self.matches, 3),
        )
        self.resize(720, 520)
        self.finished.connect(lambda: workspace.jobs.cancel(_MATCH))
        self.lists.fill(_COLUMNS, workspace.project.lists.on(layer))
        self.lists.moved.connect(self._match)
        self.lists.opened.connect(self._show_all)
        self.lists.setFocus()
        self._match()

    @Slot()
    def _match(self) -> None:
        project, stored = self._workspace.project, self.lists.current

        def work(progress: Progress) -> ListMatches:
            return find_matches(project, project.lists.load(stored), progress)

        self._say("muted", "Matching…")
        self.matches.show_examples((), with_tags=False)
        self._workspace.start(Task(work, self._show, partial(self._say, "error"), key=_MATCH))

    def _say(self, role: str, words: str, found: ListMatches | None = None) -> None:
        self._found = found
        set_role(self.summary, role)
        self.summary.setText(words)
        self.show_all.setEnabled(bool(found and found.places))

    def _show(self, found: ListMatches) -> None:
        self._say("", found.summary, found)
        self.matches.show_examples(found.examples, with_tags=len(self.lists.current.tags) > 1)

    @Slot()
    def _show_all(self) -> None:
        if self._found and self._found.places:
            self.reject()
            show_matches(self._workspace, self.lists.current.name, self._found.places)

    def _add(self) -> None:
        self.reject()
        choose_list(self._workspace)

    def _remove(self) -> None:
        workspace, stored = self._workspace, self.lists.current
        self.reject()
        if change := workspace.edit(remove_list, workspace.project, self._layer, stored):
            learned = " The model keeps its copy until you train again." if workspace.model else ""
            workspace.undoing.offer(f"Removed the list {quoted(stored.name)}.{learned}", change)
