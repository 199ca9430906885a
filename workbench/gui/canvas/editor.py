"""A canvas with its keys, zoom and context menu, and the inspector that follows its cursor."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QByteArray, QPoint, Qt, QTimer, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QWidget

from workbench.actions.modelling.retag import decode_ahead
from workbench.corpus.kinds.kind import ValueChange
from workbench.gui.canvas.copying import Copying
from workbench.gui.canvas.layered_rows import LayeredRows
from workbench.gui.canvas.scroller import Tier
from workbench.gui.canvas.similar import find_similar_tokens
from workbench.gui.canvas.sources import CursorSources
from workbench.gui.canvas.strips import Strips
from workbench.gui.canvas.tag_editor import TagEditor
from workbench.gui.canvas.tagging import Tagging
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.idle import IdleWork
from workbench.gui.inspector.choices import Subject
from workbench.gui.inspector.panel import Inspector
from workbench.gui.kinds import view_of
from workbench.gui.preferences import Preferences
from workbench.gui.widgets.boxes import Roomy, column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.workspace import Workspace

ZOOMS = (0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0, 2.5)
_INSPECTOR_WIDTH = 360


class Editor(QSplitter):
    """A canvas beside its inspector, under `head`. With no sentences, `empty` takes its place."""

    def __init__(
        self, workspace: Workspace, rows: LayeredRows, tag_editor: TagEditor, head: QWidget
    ) -> None:
        super().__init__(childrenCollapsible=False)
        self._workspace = workspace
        self._preferences = Preferences()
        self.canvas = Canvas(rows)
        self.empty = EmptyState("text-long")
        self.inspector = Inspector(workspace)
        self._rows = rows
        self._decoding, self._decoded = IdleWork(workspace), (-1, -1)
        self.inspector.ahead.after, self.canvas.ahead.after = self._decoding, self.inspector.ahead
        sources = CursorSources(workspace, self.canvas, rows, self.inspector)
        self.tagging = Tagging(workspace, self.canvas, rows, tag_editor, sources)
        self._copying = Copying(workspace, self.canvas, rows)
        similar = partial(find_similar_tokens, workspace, self.canvas)
        self._similar = Command(
            "Find similar tokens", similar, "Ctrl+Shift+E", "Go", self.tagging.ready
        )
        self._downwards = Command(
            "Go down the word after each edit",
            self._switch_direction,
            "Ctrl+Shift+D",
            "Tag",
            icon="arrow-down",
            checked=lambda: self.tagging.advancing.downwards,
            divided=True,
        )
        self._direction = CommandButton(self._downwards, "Down the word")
        self.strips = Strips(workspace, self.canvas)
        self.switches = panel(row(self._direction, self.strips.palette_button, gap=2))
        """For the page to put in its bar. Each shows itself when it applies."""
        self.menu_commands: Sequence[Command] = ()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.canvas)
        self._stack.addWidget(self.empty)
        self.addWidget(panel(column(head, (self._stack, 1), self.strips, gap=0), "surface"))
        side = Roomy(self.inspector, lines=23)
        side.setMinimumWidth(self.inspector.minimumSizeHint().width())
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([10 * _INSPECTOR_WIDTH, _INSPECTOR_WIDTH])
        # The canvas is painted first, and a run of moves costs one explanation.
        self._follower = QTimer(self, singleShot=True, interval=0)
        self._follower.timeout.connect(self._follow)
        self.canvas.moved.connect(self._follower.start)
        self.canvas.tag_wanted.connect(self._ask_for_tag)
        self.strips.tags.tag_chosen.connect(lambda name: self._take(lambda _: name, advance=True))
        self.strips.tags.more_wanted.connect(self.tagging.choose)
        workspace.models_changed.connect(self.strips.refresh)
        workspace.shown_changed.connect(self._take_focus)
        self.canvas.zoom_turned.connect(self._zoom)
        self.canvas.menu_wanted.connect(self._show_menu)
        self.canvas.tier_wanted.connect(self._choose_tier)
        workspace.layer_changed.connect(self._follow_layer)
        rows.rules.changed.connect(self.canvas.viewport().update)
        rows.rules.changed.connect(self._follower.start)
        self.inspector.value_chosen.connect(self._take)
        self.inspector.similar_wanted.connect(similar)
        self.inspector.level_chosen.connect(self._pick_level)
        self.inspector.editor_wanted.connect(self.tagging.choose)
        self.inspector.token_chosen.connect(lambda token: self.canvas.go(self.canvas.row, token))
        self.splitterMoved.connect(lambda: self._preferences.set("inspector", self.saveState()))

    def commands(self) -> list[Command]:
        move = partial(Command, run=None, group="Go")
        return [
            *self.tagging.commands(),
            self._downwards,
            *self.tagging.spans.commands(),
            move("Next or previous layer of the word, or span within a span", keys="Alt+Down, Up"),
            move("Next or previous token, line", keys="arrows"),
            move("Next or previous sentence", keys="Ctrl+Down, Up"),
            move("Select sentences", keys="Ctrl+Shift+Down, Up"),
            move("Start or end of the sentence", keys="Home, End"),
            move("First or last sentence", keys="Ctrl+Home, End"),
            move("A screen up or down", keys="PgUp, PgDown"),
            Command("To the controls and back", self._switch_focus, "F6", "Go"),
            Command("Zoom in", partial(self._zoom, 1), "Ctrl++ Ctrl+=", "View", divided=True),
            Command("Zoom out", partial(self._zoom, -1), "Ctrl+-", "View"),
            Command("Usual size", partial(self._zoom, 0), "Ctrl+0", "View"),
            self.strips.palette_command,
            self.strips.legend_command,
            *self.inspector.commands(),
            self._similar,
            *self._copying.commands(),
        ]

    def hints(self) -> str:
        workspace = self._workspace
        if workspace.layer is None:
            return "Add a layer to start tagging"
        keys = view_of(workspace.layer).hints(workspace.model is not None)
        if workspace.model is not None:
            keys = ["Space accept", *keys, "Enter accept sentence", "Tab next doubt"]
        elif workspace.project.lists.on(workspace.layer):
            keys = ["Space accept", *keys, "Tab next match"]
        if len(workspace.shown) > 1 and workspace.model is not None:
            every = "Shift+Space word · Shift+Enter sentence"
            keys = [keys[0], *view_of(workspace.layer).hints(True)[:2], every, "Alt+↑↓ layer"]
        elif len(workspace.shown) > 1:
            keys.append("Alt+↑↓ layer")
        return " · ".join([*keys, "F1 all keys"])

    def restyle(self) -> None:
        """The shown layers, a tagset, the length of the corpus or the zoom has changed."""
        workspace = self._workspace
        digits = len(str(len(workspace.project.text.outline())))
        tiers = [
            Tier(view_of(each), workspace.tags_of(each), each.name) for each in workspace.shown
        ]
        self.canvas.set_look(self.zoom, tiers or [Tier(view_of(None))], digits)
        self._follow_layer()
        self._show_direction()

    def redraw(self) -> None:
        """The rows have changed. The cursor stays where it is, as far as it can."""
        canvas, had_focus = self.canvas, self._stack.isAncestorOf(self.window().focusWidget())
        shown = canvas if len(canvas.rows) else self.empty
        if shown is not self._stack.currentWidget():
            self._stack.setCurrentWidget(shown)
            self.strips.refresh()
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

    @Slot()
    def _follow(self) -> None:
        if not self.isVisible():
            return
        layer, rows, canvas, subject = self._workspace.layer, self._rows, self.canvas, None
        if layer and canvas.sentence and canvas.token < len(canvas.sentence.tokens):
            tag = next(iter(rows.parts_of_speech(canvas.row, layer)[canvas.token :]), None)
            where = canvas.sentence, canvas.token, rows.written(canvas.row)
            following = rows.sentence(canvas.row + 1) if canvas.row + 1 < len(rows) else None
            subject = Subject(layer, *where, tag, rows.rules.on(layer), canvas.level, following)
        self.inspector.show_token(subject)
        if subject and (place := (canvas.row, subject.sentence.id)) != self._decoded:
            self._decoded = place
            self._decoding.start(decode_ahead(self._workspace.models, rows.on_layers(canvas.row)))

    @Slot()
    def _follow_layer(self) -> None:
        workspace = self._workspace
        tier = workspace.shown.index(workspace.layer) if workspace.layer else 0
        if tier < len(self.canvas.tiers):
            self.canvas.set_tier(tier)
            self.strips.refresh()
            self._follower.start()

    @Slot(int)
    def _choose_tier(self, tier: int) -> None:
        for layer in self._workspace.shown[tier : tier + 1]:
            self._workspace.choose_layer(layer.id)

    def _take(self, change: ValueChange, *, advance: bool = False) -> None:
        self.tagging.change(change, advance=advance)
        self.canvas.setFocus()

    @Slot()
    def _ask_for_tag(self) -> None:
        """After a click on a value, or a drag. The type-ahead would only cover the palette."""
        if not (self.strips.has_palette and self.strips.tags.isEnabled()):
            self.tagging.choose(by_mouse=True)

    @Slot(int)
    def _pick_level(self, level: int) -> None:
        self.canvas.go(self.canvas.row, self.canvas.token, level=level)

    @Slot()
    def _take_focus(self) -> None:
        """From the inspector's button that added the first layer, which is about to go."""
        if self.isVisible() and self.inspector.isAncestorOf(self.window().focusWidget()):
            self.setFocus()

    def _switch_direction(self) -> None:
        self.tagging.advancing.switch()
        self._show_direction()

    def _show_direction(self) -> None:
        self._direction.setVisible(sum(each.kind.per_token for each in self._workspace.shown) > 1)
        self._direction.refresh()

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
        fill_menu(
            menu,
            [
                *self.tagging.commands(),
                *self._copying.commands(),
                replace(self._similar, divided=True),
                *self.menu_commands,
            ],
        )
        menu.popup(at)
