"""The Models page."""

from functools import partial
from typing import cast

from PySide6.QtCore import QPoint, QSignalBlocker, Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QStackedWidget, QTabWidget

from workbench.actions.modelling.model_facts import facts_of
from workbench.gui.commands import Command, CommandButton, fill_menu
from workbench.gui.kinds import view_of
from workbench.gui.models.blind_view import BlindView
from workbench.gui.models.commands import ModelCommands
from workbench.gui.models.compare_view import CompareView
from workbench.gui.models.confusion_view import ConfusionView
from workbench.gui.models.curve_view import CurveView
from workbench.gui.models.features_view import WeightsView
from workbench.gui.models.model_list import ModelList
from workbench.gui.models.scores_view import HeldOutView, ScoresView
from workbench.gui.models.training_view import TrainingView
from workbench.gui.models.transitions_view import TransitionsView
from workbench.gui.models.view import ListedModel, ModelSelection, ModelView
from workbench.gui.page import Page
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import Roomy, column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import ElidedLabel, Label, button
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

VIEWS: tuple[type[ModelView], ...] = (
    TrainingView,
    ScoresView,
    BlindView,
    ConfusionView,
    CompareView,
    CurveView,
    WeightsView,
    TransitionsView,
)
_HINTS = "Enter make active · F2 rename · Ctrl+Tab next view · Ctrl+Shift+S save the plot"


class ModelsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._edits = self._tagset_edits = 0
        self.list = ModelList()
        self.model_commands = ModelCommands(workspace, self.list)
        self._made: dict[type[ModelView], ModelView] = {}
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Views of the model")
        self.tabs.tabBar().setAccessibleName("Views of the model")
        self._holders = {kind: column() for kind in VIEWS}
        for kind, holder in self._holders.items():
            holder.setContentsMargins(0, MARGIN - 4, 0, 0)
            self.tabs.addTab(panel(holder), kind.title)

        self.name, self.rule = ElidedLabel(role="title"), Label(role="muted", wrap=True)
        self.newest = button("Use the newest", self.model_commands.use_newest.trigger)
        model_commands = self.model_commands
        shown = (
            model_commands.choose,
            model_commands.rename,
            model_commands.export,
            model_commands.delete,
        )
        texts = "Make active", "Rename", "Export", "Delete"
        self.buttons = {t: CommandButton(c, t) for c, t in zip(shown, texts, strict=True)}
        rule = column(self.rule, self.newest, margin=(GAP, 4))
        side = panel(column((self.list, 1), rule, margin=GAP), "rail")
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 33))
        header = row((self.name, 1), *self.buttons.values(), gap=2)
        main = column(header, (self.tabs, 1), margin=(MARGIN, GAP + 2), gap=2)
        self.empty = EmptyState("chart-line")
        self._stack = QStackedWidget()
        self._stack.addWidget(
            panel(row(side, (Roomy(panel(main), lines=25, letters=88), 1), gap=0))
        )
        self._stack.addWidget(self.empty)
        self.setLayout(column(self._stack))
        self.setFocusProxy(self.list)

        self.list.picked.connect(self._show_model)
        self.list.customContextMenuRequested.connect(self._show_menu)
        self.tabs.currentChanged.connect(self._show_model)
        workspace.edited.connect(self._follow_edit)
        workspace.layer_changed.connect(lambda: self.list.fill(()))
        self.refresh_on(workspace.models_changed, workspace.layer_changed)

    @property
    def view(self) -> ModelView:
        """The one that is shown. Each is made when first needed, so that the page opens quickly."""
        kind = VIEWS[self.tabs.currentIndex()]
        if kind not in self._made:
            view = self._made[kind] = kind(self.workspace)
            self._holders[kind].addWidget(view)
            view.show()
            if isinstance(view, HeldOutView):
                view.pending.remedy = ("Estimate by cross-validation", self._measure)
        return self._made[kind]

    def commands(self) -> list[Command]:
        command = partial(Command, group="Model", enabled=lambda: self.list.entry is not None)
        return [
            *self.model_commands.commands,
            command("Measure the learning curve", self._measure, divided=True),
            command(
                "Save the plot…",
                lambda: self.view.save_plot(),
                "Ctrl+Shift+S",
                enabled=lambda: self.list.entry is not None and self.view.picture() is not None,
            ),
            command("Next view", partial(self._turn, 1), "Ctrl+Tab Ctrl+PgDown"),
            command("Previous view", partial(self._turn, -1), "Ctrl+Shift+Tab Ctrl+PgUp"),
        ]

    def refresh(self) -> None:
        workspace, layer = self.workspace, self.workspace.layer
        models = workspace.project.models
        stored, active = (models.on(layer), models.active_id(layer)) if layer else ([], None)
        facts = {entry.stored.id: entry.facts for entry in self.list.entries}
        kind = view_of(layer).kind
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        self.list.fill(
            [ListedModel(s, facts.get(s.id) or facts_of(s), s.id == active, kind) for s in stored]
        )
        with QSignalBlocker(self.tabs):
            for index, view in enumerate(VIEWS):
                self.tabs.setTabVisible(index, layer is None or view.suits(layer.kind))
            if not self.tabs.isTabVisible(self.tabs.currentIndex()):
                self.tabs.setCurrentIndex(0)
        chosen = any(each.chosen for each in stored)
        self.rule.setText(
            "The model that you chose stays active when you train another."
            if chosen
            else "The newest model is the active one: it makes the suggestions."
        )
        self.newest.setVisible(chosen)
        if layer and workspace.project.gold.tokens(layer) and not stored:
            advice = "Train one on your gold. Its scores and what it learned will be shown here."
            self.empty.say("This layer has no model yet", advice, ("Train", workspace.train))
        elif not stored:
            annotate = ("Go to Annotate", partial(workspace.navigation.show_page, "Annotate"))
            advice = "Tag a few sentences, or import tagged text. Then click Train."
            self.empty.say("There is no gold to learn from yet", advice, annotate)
        if self._stack.currentIndex() != (index := 0 if stored else 1):
            self._stack.setCurrentIndex(index)
            self.setFocusProxy(self.list if stored else self.empty.button)
            if had_focus:
                self.setFocus()
        self.set_hints(_HINTS if stored else "")
        self._show_model()

    def showEvent(self, event: QShowEvent) -> None:
        self.mark_stale()  # Work was cancelled when the page was hidden.
        super().showEvent(event)

    @Slot()
    def _show_model(self) -> None:
        layer, entry = self.workspace.layer, self.list.entry
        for each in self.buttons.values():
            each.refresh()
        if layer and entry:
            self.name.setText(entry.stored.name)
            self.buttons["Make active"].setText("Keep active" if entry.active else "Make active")
            edits = self._edits, self._tagset_edits
            self.view.show_subject(ModelSelection(layer, self.list.entries, entry, *edits))

    @Slot(object)
    def _follow_edit(self, change: Change) -> None:
        self._edits += 1
        self._tagset_edits += change.of_tagsets
        self.mark_stale()

    def _turn(self, step: int) -> None:
        shown = [index for index in range(self.tabs.count()) if self.tabs.isTabVisible(index)]
        self.tabs.setCurrentIndex(
            shown[(shown.index(self.tabs.currentIndex()) + step) % len(shown)]
        )

    def _measure(self) -> None:
        self.tabs.setCurrentIndex(VIEWS.index(CurveView))
        cast(CurveView, self.view).measure()

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, self.model_commands.commands)
        menu.popup(self.list.viewport().mapToGlobal(point))
