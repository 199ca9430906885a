"""An open project: the tool bar, the rail and the pages."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QWidget

from workbench.actions.samples import sample_of
from workbench.corpus.queries import Query
from workbench.corpus.records import Place
from workbench.gui.commands import Command, Keys
from workbench.gui.notices import Action, Notice
from workbench.gui.shell.encoder_offer import EncoderOffer
from workbench.gui.shell.pages import PAGES, Pages
from workbench.gui.shell.rail import Rail
from workbench.gui.shell.sample_guide import SampleGuide
from workbench.gui.shell.tool_bar import ToolBar
from workbench.gui.team.commands import greet, team_commands
from workbench.gui.tokeniser.bar import TokeniserBar
from workbench.gui.widgets.boxes import column, row
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids

if TYPE_CHECKING:
    from workbench.gui.annotate.page import AnnotatePage
    from workbench.gui.review.page import ReviewPage
    from workbench.gui.search.page import SearchPage


class ProjectView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.pages = Pages(workspace)
        self.tools = ToolBar(workspace)
        turns = [
            Command(
                entry.title,
                partial(self.pages.turn_to, entry.title),
                f"Ctrl+{number}" if entry.title != "Search" else f"Ctrl+F Ctrl+{number}",
                "Go",
                icon=entry.icon,
                checked=partial(self._shows, entry.title),
            )
            for number, entry in enumerate(PAGES, 1)
        ]
        self.rail = Rail(
            [turn for turn, entry in zip(turns, PAGES, strict=True) if not entry.under]
        )
        self._commands = [*self.tools.commands, *team_commands(workspace, self._narrowed), *turns]
        self.offer = EncoderOffer(workspace)
        self.tokeniser_bar = TokeniserBar(workspace, self._cursor_sentence)
        self._last_commands = self.tokeniser_bar.commands()
        body = column(self.tokeniser_bar, (self.pages, 1), self.offer, gap=0)
        if sample := sample_of(workspace.project):
            self.guide = SampleGuide(sample, workspace.preferences)
            self._commands += self.guide.commands()
            workspace.suggesting.renewed.connect(self.guide.note_training)
            body.insertWidget(0, self.guide)
        Keys(self, [*self._commands, *self._last_commands])
        self.setLayout(column(self.tools, (row(self.rail, (body, 1), gap=0), 1), gap=0))
        self.pages.turned.connect(self.rail.refresh)
        workspace.navigation.page_wanted.connect(self.pages.turn_to)
        workspace.navigation.focus_wanted.connect(self.pages.focus)
        workspace.navigation.place_wanted.connect(self._go_to)
        workspace.navigation.blind_check_wanted.connect(self._show_blind_check)
        workspace.navigation.word_wanted.connect(self._find_word)
        workspace.navigation.query_wanted.connect(self._show_query)
        workspace.navigation.places_wanted.connect(self._show_places)
        workspace.navigation.conflicts_wanted.connect(self._show_conflicts)
        workspace.undoing.turned.connect(self._show_undone)
        QTimer.singleShot(0, self, partial(greet, workspace))

    @property
    def hints(self) -> str:
        page = self.pages.made.get(self.pages.title)
        return page.hints if page else ""

    def commands(self) -> list[Command]:
        return [*self._commands, *self.pages.commands(), *self._last_commands]

    def leave(self) -> None:
        for page in self.pages.made.values():
            page.leave()

    def _shows(self, title: str) -> bool:
        shown = (entry for entry in PAGES if entry.title == self.pages.title)
        return any(title in (entry.title, entry.under) for entry in shown)

    def _cursor_sentence(self) -> int | None:
        if not self._shows("Annotate"):
            return None
        sentence = cast("AnnotatePage", self.pages.page("Annotate")).canvas.sentence
        return sentence.id if sentence else None

    def _narrowed(self) -> dict[str, Ids]:
        """What the page that is shown lists, if that isn't all."""
        page = self.pages.made.get(self.pages.title)
        ids = page.narrowed_to() if page else None
        return {} if ids is None else {self.pages.title: ids}

    @Slot()
    def _show_conflicts(self) -> None:
        cast("ReviewPage", self.pages.turn_to("Review")).show_conflicts()

    def _search(self) -> "SearchPage":
        return cast("SearchPage", self.pages.turn_to("Search"))

    @Slot(object)
    def _go_to(self, place: Place) -> None:
        cast("AnnotatePage", self.pages.turn_to("Annotate")).go_to(place)

    @Slot()
    def _show_blind_check(self) -> None:
        cast("AnnotatePage", self.pages.turn_to("Annotate")).show_blind_check()

    @Slot(str)
    def _find_word(self, word: str) -> None:
        self._search().find_word(word)

    @Slot(object)
    def _show_query(self, query: Query) -> None:
        self._search().show_query(query)

    @Slot(str, object)
    def _show_places(self, title: str, places: Sequence[Place]) -> None:
        self._search().show_places(title, places)

    @Slot(str, object)
    def _show_undone(self, words: str, place: Place) -> None:
        """Annotate moves to the spot. From another page, the notice leads there."""
        workspace = self.workspace
        known = any(layer.id == place.layer_id for layer in workspace.layers)
        elsewhere = known and (workspace.layer is None or place.layer_id != workspace.layer.id)
        action: Action | None = None
        if place.sentence_id is not None or elsewhere:
            if self._shows("Annotate"):
                workspace.navigation.go_to(place)
            else:
                action = "Show", partial(workspace.navigation.go_to, place)
        workspace.notices.post(Notice(words, action, until_edit=True))
