"""The main window: the welcome screen or a project, with menus, notices and the status line."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from workbench.actions.modelling.warm_up import no_compiling
from workbench.gui.commands import Command, Keys, fill_menu, run_as_latin
from workbench.gui.foot import Foot
from workbench.gui.jobs import Jobs
from workbench.gui.keyboard import system_wording
from workbench.gui.notices import Notice
from workbench.gui.preferences import Preferences
from workbench.gui.shell.help import PRODUCT, key_sections, show_about, show_keys, show_palette
from workbench.gui.shell.job_strip import JobStrip
from workbench.gui.shell.notice_bar import FOLLOW_KEYS, NoticeBar
from workbench.gui.shell.opener import Opener
from workbench.gui.shell.project_view import ProjectView
from workbench.gui.shell.status_line import StatusLine
from workbench.gui.shell.welcome import Welcome
from workbench.gui.theme import FRAME, Theme, app_icon, apply_theme
from workbench.gui.warm_up import WarmUp
from workbench.gui.widgets.boxes import column, panel
from workbench.gui.widgets.file_choice import dropped_files
from workbench.gui.workspace import Workspace
from workbench.store.project import Project

MENUS = ("File", "Edit", "Tag", "Text", "Layer", "Model", "Go", "View", "Help")
_FIRST_SIZE = QSize(1360, 860)
_LEAST_SIZE = QSize(840, 420)  # fits a screen of 1280 by 720 at 150%
_THEMES = {
    Theme.SYSTEM: "Theme: as the system",
    Theme.LIGHT: "Theme: light",
    Theme.DARK: "Theme: dark",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._preferences = Preferences()
        self._restyle()
        self.setWindowIcon(app_icon())
        self.setAcceptDrops(True)
        self.jobs = Jobs(self)
        self.warm_up = WarmUp(self)
        self.view: ProjectView | None = None
        self.opener = Opener(self, self.jobs, self.close_project, self._is_failing, self._import)
        self.welcome = Welcome(self.opener)
        self.status = StatusLine()
        self._stack = QStackedWidget()
        # On a small screen the pages are squeezed, rather than push the status line off it.
        self._stack.setMinimumSize(1, 1)
        self.setMinimumSize(_LEAST_SIZE.boundedTo(self.screen().availableSize()))
        self._stack.addWidget(self.welcome)
        self._parts = column((self._stack, 1), JobStrip(self.jobs), self.status, gap=0)
        self.setCentralWidget(panel(self._parts))
        self.notices = NoticeBar(self._stack)
        self.strip: JobStrip | None = None
        self._commands = self._declare()
        Keys(self, self._commands)
        self.menus = {name: self.menuBar().addMenu(_with_mnemonic(name)) for name in MENUS}
        for name, menu in self.menus.items():
            menu.aboutToShow.connect(partial(self._fill, menu, name))
        self.jobs.failed.connect(self._complain)
        self.opener.opened.connect(self.show_project)
        self.opener.noticed.connect(self.notices.say)
        self.warm_up.changed.connect(self._show_status)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restyle)
        if not self.restoreGeometry(self._preferences.get("geometry", QByteArray())):
            room = self.screen().availableSize() - FRAME
            self.resize(room.boundedTo(_FIRST_SIZE))
            if room.height() < _FIRST_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show_place()

    @property
    def workspace(self) -> Workspace | None:
        return self.view.workspace if self.view else None

    @Slot(object)
    def show_project(self, project: Project) -> None:
        """The window takes it over, and closes it when done."""
        self.close_project()
        workspace = Workspace(project, self.warm_up, self)
        workspace.notices.posted.connect(self.notices.say)
        workspace.edited.connect(self.notices.follow_edit)
        workspace.shown_changed.connect(self.notices.follow_layer)
        workspace.status_changed.connect(self._show_status)
        self.view = ProjectView(workspace)
        self.notices.keep_clear_of(self.view.offer)
        self.view.pages.turned.connect(self._show_place)
        self.strip = JobStrip(workspace.jobs)
        self.strip.toggled.connect(partial(workspace.foot.want, Foot.JOB))
        self._parts.insertWidget(1, self.strip)
        self._stack.addWidget(self.view)
        self._stack.setCurrentWidget(self.view)
        self.notices.dismiss()
        self.view.pages.turn_to("Annotate")
        self._preferences.add_recent(project.path)
        self.opener.current = project.path
        if project.notes:
            workspace.notices.say(" ".join(project.notes), lasting=True)

    def close_project(self) -> None:
        view, strip = self.view, self.strip
        if view is None or strip is None:
            return
        self.view = self.strip = self.opener.current = None
        self.notices.keep_clear_of(None)
        try:
            view.leave()
        finally:
            view.workspace.close()
            self.notices.dismiss()
            self._stack.setCurrentWidget(self.welcome)
            self._stack.removeWidget(view)
            for part in (strip, view, view.workspace):
                part.deleteLater()
            strip.hide()
            self._show_place()

    def commands(self) -> list[Command]:
        """All that can be run now."""
        own = self._commands
        return [*own[:2], *(self.view.commands() if self.view else ()), *own[2:]]

    def keys(self) -> dict[str, dict[str, str]]:
        """Every key of every page, by heading."""
        pages = self.view.pages.all_commands() if self.view else {}
        own = self.view.pages.commands() if self.view else []
        return key_sections(pages, [each for each in self.commands() if each not in own])

    def closeEvent(self, event: QCloseEvent) -> None:
        self._preferences.set("geometry", self.saveGeometry())
        self.hide()  # Jobs may take a moment to stop.
        with no_compiling():
            self.opener.close()
            self.close_project()
            self.warm_up.close()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(run_as_latin(event, self.commands))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.opener.take(dropped_files(event.mimeData()))

    def _is_failing(self) -> bool:
        return self.workspace is not None and not self.workspace.saved

    def _import(self, paths: Sequence[Path]) -> None:
        from workbench.actions.editing.lists import looks_like_list
        from workbench.gui.lists.add_list import AddList

        if workspace := self.workspace:
            as_text = partial(workspace.navigation.import_files, paths)
            if len(paths) == 1 and workspace.progress[1] and looks_like_list(paths[0]):
                AddList(workspace, paths[0], as_text).open()
            else:
                as_text()

    def _declare(self) -> list[Command]:
        opener, notices = self.opener, self.notices

        def is_open() -> bool:
            return self.view is not None

        def offered() -> str:
            return notices.notice.action[0] if notices.notice and notices.notice.action else ""

        themes = [
            Command(
                title,
                partial(self._choose_theme, theme),
                group="View",
                checked=partial(self._has_theme, theme),
                divided=theme is Theme.SYSTEM,
                submenu="Theme",
            )
            for theme, title in _THEMES.items()
        ]
        return [
            Command("New project…", opener.new, "Ctrl+N", "File"),
            Command("Open…", opener.choose, "Ctrl+O", "File"),
            Command(
                "Restore backup…", opener.restore, "", "File", opener.has_backups, divided=True
            ),
            Command("Close project", self.close_project, "Ctrl+W", "File", is_open),
            Command("Quit", self.close, "Ctrl+Q", "File", divided=True),
            Command(
                "Follow the notice",
                notices.act,
                FOLLOW_KEYS,
                "Go",
                lambda: bool(offered()),
                detail=offered,
                divided=True,
                occasional=True,
            ),
            Command(
                "Close the notice",
                notices.dismiss,
                "Ctrl+,",
                "Go",
                notices.isVisible,
                occasional=True,
            ),
            *themes,
            Command(
                "Command palette…", lambda: show_palette(self, self.commands()), "Ctrl+K", "Help"
            ),
            Command("Keys", lambda: show_keys(self, self.keys()), "F1", "Help"),
            Command(f"About {PRODUCT}", partial(show_about, self), group="Help", divided=True),
        ]

    def _fill(self, menu: QMenu, name: str) -> None:
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        fill_menu(menu, (command for command in self.commands() if command.group == name))
        if name == "File":
            recent = QMenu("Open recent", menu)
            paths = self._preferences.recent()
            fill_menu(
                recent, (Command(str(path), partial(self.opener.open, path)) for path in paths)
            )
            menu.insertMenu(menu.actions()[2], recent).setEnabled(bool(paths))

    @Slot()
    def _show_place(self) -> None:
        name = f"{self.view.workspace.project.path.stem} – " if self.view else ""
        self.setWindowTitle(name.replace("[*]", "[*][*]") + PRODUCT)
        groups = {command.group for command in self.commands()} - (set() if self.view else {"Go"})
        for title, menu in self.menus.items():
            menu.menuAction().setVisible(title in groups)
            if title in groups and menu.isEmpty():  # macOS shows no menu that is empty.
                self._fill(menu, title)
        self._show_status()

    @Slot()
    def _show_status(self) -> None:
        workspace, status = self.workspace, self.status
        status.activity.setText(self.warm_up.activity)
        if self.view is None or workspace is None:
            status.clear()
            return
        background = workspace.suggesting.activity or workspace.training.activity
        status.activity.setText(self.warm_up.activity or background)
        status.hints.setText(system_wording(self.view.hints))
        layer = workspace.layer if len(workspace.shown) > 1 else None
        status.show_count(*workspace.progress, layer.name if layer else "")
        status.show_saved(workspace.saved, workspace.saving > 0)

    @Slot(str)
    def _complain(self, message: str) -> None:
        self.notices.say(Notice(message, error=True))

    def _has_theme(self, theme: Theme) -> bool:
        return self._preferences.get("theme", str(Theme.SYSTEM)) == theme

    def _choose_theme(self, theme: Theme) -> None:
        self._preferences.set("theme", str(theme))
        self._restyle()

    @Slot()
    def _restyle(self) -> None:
        apply_theme(next(filter(self._has_theme, Theme), Theme.SYSTEM))


def _with_mnemonic(name: str) -> str:
    return "Te&xt" if name == "Text" else f"&{name}"
