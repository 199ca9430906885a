"""The Review page: suspects, and the disagreements with a colleague."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QStackedWidget, QTabBar

from workbench.actions.review.adjudication import DisputeStatus
from workbench.corpus.wording import counted, quoted
from workbench.gui.commands import Command, CommandButton
from workbench.gui.kinds import view_of
from workbench.gui.page import Page
from workbench.gui.review.dispute_model import DisputeModel
from workbench.gui.review.panel import ReviewPanel
from workbench.gui.review.sources import Colleague, DisputeSource, Suspects
from workbench.gui.theme import GAP
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.file_choice import choose_file
from workbench.gui.widgets.text import ElidedLabel, button
from workbench.gui.workspace import Workspace

_SUSPECTS, _COLLEAGUE = 0, 1
_HINTS = (
    "Space fix  ·  Del dismiss  ·  type another {}  ·  Enter show in Annotate",
    "Space take theirs  ·  Del keep yours  ·  type another {}  ·  Enter show in Annotate",
)


class ReviewPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.suspects, self.colleague = Suspects(workspace), Colleague(workspace)
        self.tabs = QTabBar(expanding=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setAccessibleName("What to review")
        self.tabs.addTab("Suspects")
        self.tabs.addTab("Two annotators")
        self.count = ElidedLabel(role="muted")
        self._again = Command(
            "Look again", self._run_again, "F5", "Review", self._can_run, icon="refresh"
        )
        self._again_button = CommandButton(self._again, "Look again")
        self._other_file = button("Another file…", self.choose_colleague, "link")
        self.panel = ReviewPanel(workspace)
        self.empty = EmptyState("check-decagram-outline")
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.panel)
        tools = self._other_file, self._again_button
        bar = panel(row(self.tabs, GAP, (self.count, 1), *tools, margin=(GAP, 0)), "bar")
        bar.setMinimumHeight(42)
        layout = column((self._body, 1), gap=0)
        self.setLayout(layout)
        # Tab enters the page at its focus proxy, and would skip whatever was added before that.
        layout.insertWidget(0, bar)
        self.setFocusProxy(self.empty.button)
        self.tabs.currentChanged.connect(self.refresh)
        self.panel.counted.connect(self._show_count)
        for source in (self.suspects, self.colleague):
            source.changed.connect(self.refresh)
        self.refresh_on(workspace.edited, workspace.layer_changed)
        workspace.layer_changed.connect(self.refresh_if_stale)

    def commands(self) -> list[Command]:
        return [
            *self.panel.commands(),
            Command("Find suspects", self.find_suspects, group="Review"),
            Command("Compare with a colleague…", self.choose_colleague, group="Review"),
            self._again,
            Command("Suspects or two annotators", self._turn, "Ctrl+Tab", "Review"),
        ]

    def find_suspects(self) -> None:
        self.tabs.setCurrentIndex(_SUSPECTS)
        self.suspects.find()

    def choose_colleague(self) -> None:
        self.tabs.setCurrentIndex(_COLLEAGUE)
        choose_file(self, "A colleague's file or project", "All files (*)", self.colleague.compare)

    @Slot()
    def refresh(self) -> None:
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
        before = self._body.currentWidget()
        self._body.setCurrentWidget(self.panel if has_any else self.empty)
        self.setFocusProxy(self.panel if has_any else self.empty.button)
        if had_focus and self.isVisible() and before is not self._body.currentWidget():
            self.setFocus()
        self._again_button.setVisible(listing is not None)
        self._again_button.refresh()
        self._other_file.setVisible(source is self.colleague and self._can_run())
        self._show_count()
        hints = _HINTS[self.tabs.currentIndex()].format(view_of(self.workspace.layer).noun)
        self.set_hints(hints if has_any else "")

    @property
    def _source(self) -> DisputeSource:
        return self.colleague if self.tabs.currentIndex() == _COLLEAGUE else self.suspects

    def _can_run(self) -> bool:
        has_input = self._source is self.suspects or self.colleague.last_path is not None
        return has_input and self.workspace.layer is not None and not self._source.running

    def _run_again(self) -> None:
        if self._source is self.suspects:
            self.suspects.find()
        elif path := self.colleague.last_path:
            self.colleague.compare(path)

    def _turn(self) -> None:
        self.tabs.setCurrentIndex(1 - self.tabs.currentIndex())
        self.setFocus()

    @Slot()
    def _show_count(self) -> None:
        listing = self._source.listing
        if listing is None or not listing.disputes:
            self.count.setText("")
            return
        total = len(listing.disputes)
        what = f"{counted(total, 'suspect')}, worst first"
        if listing.agreement:
            what = f"{counted(total, 'disagreement')} with {listing.agreement.theirs}"
        left = listing.standings.count(DisputeStatus.OPEN)
        self.count.setText(f"{what}  ·  {f'{left:,} to settle' if left else 'all settled'}")

    def _say_why_empty(self) -> None:
        workspace, source, say = self.workspace, self._source, self.empty.say
        find = "Find suspects", self.find_suspects
        choose = "Choose their file…", self.choose_colleague
        if workspace.layer is None:
            say("There is no layer to review", "", ("Add a layer…", workspace.require_layer))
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
            last = self.colleague.last_path
            say(
                "Compare your tags with a colleague's",
                "Choose their file or project over the same text. You see how far you agree, and "
                "settle each disagreement. Their file is never changed.",
                (f"Compare with {quoted(last.name)}", self._run_again) if last else choose,
            )

    def _say_all_is_well(self, listing: DisputeModel) -> None:
        if agreement := listing.agreement:
            words = " ".join([f"Measured on {agreement.measured_on}.", *agreement.notes])
            choose = "Choose another file…", self.choose_colleague
            self.empty.say(f"You agree with {agreement.theirs} throughout", words, choose)
        else:
            advice = "Look again when you have tagged more."
            self.empty.say("No gold tag looks wrong", advice, ("Find suspects", self.find_suspects))
