"""A canvas with its keys, zoom and context menu, and the inspector that follows its cursor."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QPoint, Qt, QTimer, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QWidget

from workbench.actions.modelling.explain import by_label, ranked_tags
from workbench.gui.canvas.scroller import SentenceRows
from workbench.gui.canvas.tagging import TagEditor, Tagging
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command, fill_menu
from workbench.gui.inspector.panel import Inspector
from workbench.gui.kinds import view_of
from workbench.gui.preferences import Preferences
from workbench.gui.widgets.boxes import Roomy, column, panel
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.workspace import Workspace

ZOOMS = (0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0, 2.5)
_INSPECTOR_WIDTH = 360


class Editor(QSplitter):
    """A canvas beside its inspector, under `head`. With no sentences, `empty` takes its place."""

    def __init__(
        self, workspace: Workspace, rows: SentenceRows, tag_editor: TagEditor, head: QWidget
    ) -> None:
        super().__init__(childrenCollapsible=False)
        self._workspace = workspace
        self._preferences = Preferences()
        self.canvas = Canvas(rows)
        self.tagging = Tagging(self.canvas, workspace, tag_editor, self._ranked)
        self.empty = EmptyState("text-long")
        self.inspector = Inspector(workspace)
        self.menu_commands: Sequence[Command] = ()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.canvas)
        self._stack.addWidget(self.empty)
        self.addWidget(panel(column(head, (self._stack, 1), gap=0), "surface"))
        side = Roomy(self.inspector, lines=23)
        side.setMinimumWidth(self.inspector.minimumSizeHint().width())
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([10 * _INSPECTOR_WIDTH, _INSPECTOR_WIDTH])
        # The canvas is painted first, and a run of moves costs one explanation.
        self._follower = QTimer(self, singleShot=True, interval=0)
        self._follower.timeout.connect(self._follow)
        self.canvas.moved.connect(self._follower.start)
        self.canvas.zoom_turned.connect(self._zoom)
        self.canvas.menu_wanted.connect(self._show_menu)
        self.inspector.tag_chosen.connect(self._take)
        self.inspector.token_chosen.connect(lambda token: self.canvas.go(self.canvas.row, token))
        self.splitterMoved.connect(lambda: self._preferences.set("inspector", self.saveState()))

    def commands(self) -> list[Command]:
        move = partial(Command, run=None, group="Go")
        return [
            *self.tagging.commands(),
            move("Next or previous token, line", keys="arrows"),
            move("Next or previous sentence", keys="Ctrl+Down, Up"),
            move("Start or end of the sentence", keys="Home, End"),
            move("First or last sentence", keys="Ctrl+Home, End"),
            move("A screen up or down", keys="PgUp, PgDown"),
            Command("To the controls and back", self._switch_focus, "F6", "Go"),
            Command("Zoom in", partial(self._zoom, 1), "Ctrl++ Ctrl+=", "View"),
            Command("Zoom out", partial(self._zoom, -1), "Ctrl+-", "View"),
            Command("Usual size", partial(self._zoom, 0), "Ctrl+0", "View"),
            *self.inspector.commands(),
        ]

    def hints(self) -> str:
        workspace = self._workspace
        if workspace.layer is None:
            return "Add a layer to start tagging"
        keys = view_of(workspace.layer).hints(workspace.model is not None)
        if workspace.model is not None:
            keys = ["Space accept", *keys, "Enter accept sentence", "Tab next doubt"]
        return " · ".join([*keys, "F1 all keys"])

    def restyle(self) -> None:
        """The layer, its tagset, the length of the corpus or the zoom has changed."""
        workspace = self._workspace
        digits = len(str(len(workspace.project.text.outline())))
        self.canvas.set_look(self.zoom, workspace.tags, view_of(workspace.layer), digits)

    def redraw(self) -> None:
        """The rows have changed. The cursor stays where it is, as far as it can."""
        canvas, had_focus = self.canvas, self._stack.isAncestorOf(self.window().focusWidget())
        self._stack.setCurrentWidget(canvas if len(canvas.rows) else self.empty)
        self.setFocusProxy(canvas if len(canvas.rows) else self.empty.button)
        if had_focus:
            self.setFocus()
        canvas.settle()
        self._follower.start()

    @property
    def zoom(self) -> float:
        wanted = self._preferences.get("zoom", 1.0)
        return wanted if wanted in ZOOMS else 1.0

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.restoreState(self._preferences.get("inspector", QByteArray()))
        self.restyle()
        self.redraw()

    def _ranked(self) -> list[str]:
        """From the inspector's answer if it has one: with many tags, asking again is slow."""
        workspace, seen, token = self._workspace, self.canvas.sentence, self.canvas.token
        if seen is None or workspace.layer is None:
            return []
        model, answer, likely = workspace.model, self.inspector.answer, {}
        if answer and answer.explanation and answer.question.model is model:
            asked = answer.question
            if (asked.sentence, asked.index) == (seen, token):
                model, likely = (
                    None,
                    by_label(workspace.layer.kind, answer.explanation.distribution),
                )
        rest = ranked_tags(workspace.project, workspace.layer, seen, token, model)
        return list(dict.fromkeys([*likely, *rest]))

    @Slot()
    def _follow(self) -> None:
        if self.isVisible():
            self.inspector.show_token(self.canvas.sentence, self.canvas.token)

    @Slot(str)
    def _take(self, name: str) -> None:
        self.tagging.set_tag(name, advance=False)
        self.canvas.setFocus()

    @Slot(int)
    def _zoom(self, steps: int) -> None:
        at = max(0, min(ZOOMS.index(self.zoom) + steps, len(ZOOMS) - 1))
        self._preferences.set("zoom", ZOOMS[at] if steps else 1.0)
        self.restyle()
        self.canvas.go(self.canvas.row, self.canvas.token, extend=self.canvas.selecting)

    def _switch_focus(self) -> None:
        if self.canvas.hasFocus():
            self.focusNextChild()
        else:
            self.setFocus()

    @Slot(QPoint)
    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, [*self.tagging.commands(), *self.menu_commands])
        menu.popup(at)
