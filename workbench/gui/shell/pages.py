"""The pages of a project. Each is imported and made when it is first needed."""

from dataclasses import dataclass
from importlib import import_module

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QStackedWidget

from workbench.gui.commands import Command, Keys
from workbench.gui.page import Page
from workbench.gui.workspace import Workspace


@dataclass(frozen=True, slots=True)
class PageEntry:
    title: str
    icon: str
    module: str
    name: str
    under: str = ""
    """The page that stands for it in the rail, if it has no button of its own."""


PAGES = (
    PageEntry("Annotate", "tag-edit-outline", "workbench.gui.annotate.page", "AnnotatePage"),
    PageEntry("Tag text", "text-box-edit-outline", "workbench.gui.tag_text.page", "TagTextPage"),
    PageEntry("Search", "magnify", "workbench.gui.search.page", "SearchPage"),
    PageEntry("Review", "check-decagram-outline", "workbench.gui.review.page", "ReviewPage"),
    PageEntry("Models", "chart-line", "workbench.gui.models.page", "ModelsPage"),
    PageEntry("Tagset", "tag-multiple-outline", "workbench.gui.tagset.page", "TagsetPage"),
    PageEntry(
        "Lexicon", "book-alphabet", "workbench.gui.search.lexicon_page", "LexiconPage", "Search"
    ),
    PageEntry(
        "Progress",
        "chart-timeline-variant",
        "workbench.gui.review.progress_page",
        "ProgressPage",
        "Review",
    ),
)


class Pages(QStackedWidget):
    turned = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.title = ""
        self.made: dict[str, Page] = {}
        self._commands: dict[str, list[Command]] = {}

    def page(self, title: str) -> Page:
        if title not in self.made:
            entry = next(entry for entry in PAGES if entry.title == title)
            page: Page = getattr(import_module(entry.module), entry.name)(self._workspace)
            page.setAccessibleName(title)
            self.made[title], self._commands[title] = page, page.commands()
            Keys(page, self._commands[title])
            self.addWidget(page)
        return self.made[title]

    def turn_to(self, title: str) -> Page:
        page = self.page(title)
        self.title = title
        self.setCurrentWidget(page)
        page.setFocus()
        self.turned.emit()
        return page

    @Slot()
    def focus(self) -> None:
        self.made[self.title].setFocus()

    def commands(self) -> list[Command]:
        """Those of the page that is shown."""
        return self._commands.get(self.title, [])

    def all_commands(self) -> dict[str, list[Command]]:
        """By page."""
        for entry in PAGES:
            self.page(entry.title)
        return {entry.title: self._commands[entry.title] for entry in PAGES}
