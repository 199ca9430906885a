"""The Review page: suspects, disagreements with colleagues, and conflicts from merges."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QStackedWidget, QTabBar

from workbench.actions.review.agreement import Agreement
from workbench.actions.review.disputes import DisputeStatus
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.review.dispute_model import DisputeModel
from workbench.gui.review.panel import ReviewPanel
from workbench.gui.review.sources import Colleagues, DisputeSource, MergeConflicts, Suspects
from workbench.gui.theme import GAP
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.file_choice import choose_files
from workbench.gui.widgets.text import ElidedLabel, button, menu_text
from workbench.gui.workspace import Workspace

_SUSPECTS, _COLLEAGUE, _CONFLICTS = 0, 1, 2
_HINTS = (
    "Space fix  ·  Del dismiss  ·  type another {}  ·  Enter show in Annotate",
    "Space take theirs  ·  Del keep yours  ·  type another {}  ·  Enter show in Annotate",
)


class ReviewPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.suspects, self.colleague = Suspects(workspace), Colleagues(workspace)
        self.conflicts = MergeConflicts(workspace)
        self.tabs = QTabBar(expanding=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setAccessibleName("What to review")
        self.tabs.addTab("Suspects")
        self.tabs.addTab("Annotators")
        self.tabs.addTab("Conflicts")
        self.count = ElidedLabel(role="muted")
        self._again = Command(
            "Look again", self._run_again, "F5", "Review", self._can_run, icon="refresh"
        )
        self._again_button = CommandButton(self._again, "Look again")
        self._other_file = button("Other files…", self.choose_colleague, "link")
        self._other_layer = button("", self._show_other_layer, "link")
        self.panel = ReviewPanel(workspace)
        self.empty = EmptyState("check-decagram-outline")
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.panel)
        tools = self._other_layer, self._other_file, self._again_button
        bar = panel(row(self.tabs, GAP, (self.count, 1), *tools, margin=(GAP, 0)), "bar")
        bar.setMinimumHeight(42)
        layout = column((self._body, 1), gap=0)
        self.setLayout(layout)
        # Tab enters the page at its focus proxy, and would skip whatever was added before that.
        layout.insertWidget(0, bar)
        self.setFocusProxy(self.empty.button)
        self.tabs.currentChanged.connect(self.refresh)
        self.panel.counted.connect(self._show_count)
        self.panel.summary.details_wanted.connect(self.colleague.show_details)
        for source in (self.suspects, self.colleague, self.conflicts):
            source.changed.connect(self._show)
        if workspace.project.conflicts.layers():
            self.tabs.setCurrentIndex(_CONFLICTS)
        self.refresh_on(workspace.edited, workspace.layer_changed)
        workspace.layer_changed.connect(self.refresh_if_stale)

    def commands(self) -> list[Command]:
        return [
            *self.panel.commands(),
            Command("Find suspects", self.find_suspects, group="Review"),
            Command("Compare with colleagues…", self.choose_colleague, group="Review"),
            self._again,
            Command("Turn to the next list", self._turn, "Ctrl+Tab", "Review"),
        ]

    def find_suspects(self) -> None:
        self.tabs.setCurrentIndex(_SUSPECTS)
        self.suspects.find()

    def choose_colleague(self) -> None:
        self.tabs.setCurrentIndex(_COLLEAGUE)
        choose_files(self, "Colleagues' files or projects", self.colleague.compare)

    def show_conflicts(self) -> None:
        """On the current layer, or else on the first that has some."""
        layers = self.workspace.project.conflicts.layers()
        if layers and self.workspace.layer not in layers:
            self.workspace.choose_layer(layers[0].id)
        self.tabs.setTabVisible(_CONFLICTS, True)
        self.tabs.setCurrentIndex(_CONFLICTS)

    @Slot()
    def refresh(self) -> None:
        # Someone who has never merged doesn't see the tab.
        self.tabs.setTabVisible(_CONFLICTS, bool(self.workspace.project.conflicts.layers()))
        if self._source is self.conflicts:
            self.conflicts.load()
        elif self._source is self.suspects:
            self.suspects.recall()
        self._show()

    @Slot()
    def _show(self) -> None:
        source, focus = self._source, self.window().focusWidget()
        had_focus = focus is None or self._body.isAncestorOf(focus)
        listing = source.listing
        if listing is not self.panel.listing:
            self.panel.show_listing(listing)
        else:
            self.panel.redraw()
        has_any = listing is not None and len(listing.disputes) > 0
        if not has_any:
            self._say_why_empty()
        before = self.focusProxy()
        self._body.setCurrentWidget(self.panel if has_any else self.empty)
        if_empty = self.empty if self.empty.button.isHidden() else self.empty.button
        self.setFocusProxy(self.panel if has_any else if_empty)
        if had_focus and self.isVisible() and before is not self.focusProxy():
            self.setFocus()
        self._again_button.setVisible(listing is not None)
        self._again_button.refresh()
        self._other_file.setVisible(source is self.colleague and self._can_run())
        elsewhere = self._in_conflict_elsewhere() if has_any else None
        self._other_layer.setText(menu_text(elsewhere[0]) if elsewhere else "")
        self._other_layer.setVisible(elsewhere is not None)
        self._show_count()
        hints = _HINTS[source is not self.suspects].format(view_of(self.workspace.layer).noun)
        self.set_hints(hints if has_any else "")

    @property
    def _source(self) -> DisputeSource:
        return (self.suspects, self.colleague, self.conflicts)[self.tabs.currentIndex()]

    @property
    def _colleagues(self) -> str:
        listing, paths = self.colleague.listing, self.colleague.last_paths
        if listing and isinstance(listing.agreement, Agreement):
            return listing.agreement.theirs
        return quoted(paths[0].name) if len(paths) == 1 else counted(len(paths), "file")

    def _can_run(self) -> bool:
        has_input = self._source is not self.colleague or bool(self.colleague.last_paths)
        return has_input and self.workspace.layer is not None and not self._source.running

    def _run_again(self) -> None:
        if self._source is self.suspects:
            self.suspects.find()
        elif self._source is self.conflicts:
            self.conflicts.load(afresh=True)
        elif paths := self.colleague.last_paths:
            self.colleague.compare(paths)

    def _turn(self) -> None:
        tabs = 3 if self.tabs.isTabVisible(_CONFLICTS) else 2
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % tabs)
        self.setFocus()

    def _in_conflict_elsewhere(self) -> tuple[str, Callable[[], object]] | None:
        """The text and the action of a button that leads to the next layer with conflicts."""
        workspace, counts = self.workspace, self.conflicts.counts
        others = [layer for layer in counts if layer != workspace.layer]
        if self._source is not self.conflicts or workspace.layer is None or not others:
            return None
        layer = next((x for x in others if x.id > workspace.layer.id), others[0])
        text = f"{counts[layer]:,} on {quoted(layer.name, 20)}"
        return f"Show the {text}", partial(workspace.choose_layer, layer.id)

    def _show_other_layer(self) -> None:
        if elsewhere := self._in_conflict_elsewhere():
            elsewhere[1]()

    @Slot()
    def _show_count(self) -> None:
        listing = self._source.listing
        if listing is None or not listing.disputes:
            self.count.setText("")
            return
        total = len(listing.disputes)
        what = f"{counted(total, 'suspect')}, worst first"
        if self._source is self.conflicts:
            what = f"{counted(total, 'conflict')} from merging"
        elif listing.agreement:
            what = f"{counted(total, 'disagreement')} with {self._colleagues}"
        left = listing.standings.count(DisputeStatus.OPEN)
        self.count.setText(f"{what}  ·  {f'{left:,} to settle' if left else 'all settled'}")

    def _say_why_empty(self) -> None:
        workspace, source, say = self.workspace, self._source, self.empty.say
        find = "Find suspects", self.find_suspects
        choose = "Choose their files…", self.choose_colleague
        if workspace.layer is None:
            say("There is no layer to review", "", ("Add a layer…", workspace.require_layer))
        elif source is self.conflicts:
            done = f"No conflict is left on {quoted(workspace.layer.name)}"
            title = done if source.listing else f"{source.title}…"
            say(title, source.problem, self._in_conflict_elsewhere())
        elif source.running:
            say(f"{source.title}…", "You can go on working meanwhile.", ("Cancel", source.cancel))
        elif source.problem and source is self.suspects:
            say("The gold can't be checked yet", source.problem, find)
        elif source.problem:
            say("These can't be compared", source.problem, choose)
        elif source.listing:
            self._say_all_is_well(source.listing)
        elif source is self.suspects:
            say(
                "Find the gold tags that are probably wrong",
                "Each sentence is tagged by a model that never saw it, and compared with the same "
                "words elsewhere. It takes about as long as training five times.",
                find,
            )
        else:
            again = f"Compare with {self._colleagues}", self._run_again
            say(
                "Compare your tags with your colleagues'",
                "Choose their files or projects over the same text. You see how far you agree, "
                "and settle each disagreement. Their files are never changed.",
                again if self.colleague.last_paths else choose,
            )

    def _say_all_is_well(self, listing: DisputeModel) -> None:
        if agreement := listing.agreement:
            words = " ".join([f"Measured on {agreement.measured_on}.", *agreement.notes])
            choose = "Choose other files…", self.choose_colleague
            self.empty.say(f"You agree with {self._colleagues} throughout", words, choose)
        else:
            advice = "Look again when you have tagged more."
            self.empty.say("No gold tag looks wrong", advice, ("Find suspects", self.find_suspects))
