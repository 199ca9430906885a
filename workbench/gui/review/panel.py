"""Where disputes are settled one after another, each by one key."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import chain

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSplitter, QWidget

from workbench.actions.review.adjudication import keep_gold, settle_as, take_proposal, take_version
from workbench.actions.review.disputes import Dispute, DisputeStatus
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Layer, Place
from workbench.corpus.versions import Version
from workbench.corpus.wording import quoted
from workbench.gui.commands import Command
from workbench.gui.keyboard import hotkey_tag, typed_text
from workbench.gui.kinds import view_of
from workbench.gui.kinds.view import EditRequest
from workbench.gui.review.detail import SentenceDetail
from workbench.gui.review.dispute_list import DisputeList, sides
from workbench.gui.review.dispute_model import DisputeModel, Pair
from workbench.gui.review.summary import Summary
from workbench.gui.review.version_buttons import SteadyButton, VersionButtons
from workbench.gui.review.wording import worded
from workbench.gui.theme import GAP, MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel, button, set_role, tooltip
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

_OUT_OF_DATE = "The text or the tagset has changed since this was listed."


@dataclass(frozen=True, slots=True)
class _DisputeSources:
    """For an editor. Tags keep the tagset's order, and a text is completed from the two sides."""

    dispute: Dispute
    layer: Layer | None

    def ranked(self) -> list[str]:
        return list(filter(None, self.dispute.proposed)) if view_of(self.layer).free_text else []

    def usual(self) -> list[str]:
        values = filter(None, (*self.dispute.gold, *self.dispute.proposed))
        return [pair for value in values for pair in view_of(self.layer).kind.entries(value)]

    def earlier(self) -> list[str]:
        return list(filter(None, self.dispute.gold))


class ReviewPanel(QWidget):
    """The list of disputes, the sentence of one, and the buttons that settle it."""

    counted = Signal()
    """Some dispute's standing has changed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.listing: DisputeModel | None = None
        self.list = DisputeList(workspace)
        self.detail = SentenceDetail(workspace)
        self.summary = Summary(workspace)
        self.reason = ElidedLabel(role="muted")
        self.take_button = SteadyButton(self.take)
        self.keep_button = SteadyButton(self.keep)
        set_role(self.take_button, "primary")
        self.other_button = button("Another tag…", self.choose)
        self.open_button = button("Show in Annotate", self.open, "link")
        for each in (self.other_button, self.open_button):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        settling = (self.take_button, 100), (self.keep_button, 100), self.other_button
        self.versions = VersionButtons()
        self.versions.taken.connect(self._take_version)
        verdict = column(
            row(*settling, None, self.open_button), self.versions, self.reason, margin=(MARGIN, GAP)
        )
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.list)
        split.addWidget(panel(column(panel(verdict, "panel"), (self.detail, 1), gap=0)))
        split.setStretchFactor(0, 1)
        split.setSizes([1000, 250])
        self.setLayout(row((split, 1), self.summary, gap=0))
        self.setFocusProxy(self.list)
        self.list.moved.connect(self._moved)
        self.list.opened.connect(self.open)
        self.list.typed.connect(self._press)
        self.summary.narrowed.connect(self._narrow)
        self.summary.pairs.opened.connect(lambda: self.list.setFocus())
        workspace.undoing.turned.connect(self._show_undone)

    @property
    def dispute(self) -> Dispute | None:
        number = self.list.current
        return None if self.listing is None or number is None else self.listing.disputes[number]

    def commands(self) -> list[Command]:
        command = partial(
            Command, group="Review", enabled=self._can_settle, within=self.list, repeats=False
        )
        return [
            command("Take the proposed tag", self.take, "Space"),
            command("Keep the gold tag, and dismiss the doubt", self.keep, "Del Backspace"),
            *(
                command(
                    f"Take the {place} person's version",
                    partial(self.versions.take, n),
                    f"Alt+{n + 1}",
                    enabled=partial(self._has_person, n),
                )
                for n, place in enumerate(("first", "second", "third", "fourth"))
            ),
            command("Give it another tag…", self.choose),
            Command("Give it another tag", None, "letters, or a hotkey", "Review"),
            command("Show it in Annotate", self.open, "Return", enabled=lambda: bool(self.dispute)),
        ]

    def show_listing(self, listing: DisputeModel | None) -> None:
        if self.listing:
            self.listing.changed.disconnect(self._follow)
            self.listing.renamed.disconnect(self._fill)
        self.listing = listing
        if listing:
            listing.changed.connect(self._follow)
            listing.renamed.connect(self._fill)
        self._fill()

    def redraw(self) -> None:
        self.list.viewport().update()
        self._moved()

    def take(self) -> None:
        if (dispute := self.dispute) and dispute.versions:
            self._take_version(dispute.choices[0])
        else:
            self._settle(take_proposal)

    def keep(self) -> None:
        if self.keep_button.isEnabled():
            self._settle(keep_gold)

    def choose(self, typed: str = "") -> None:
        """Open the layer's editor on the gold."""
        workspace, dispute, view = self._workspace, self.dispute, self.list
        if not self._can_settle() or dispute is None:
            return
        cell = view.visualRect(view.currentIndex().siblingAtColumn(2))
        picker = view_of(workspace.layer).open_editor(
            EditRequest(
                over=view.viewport(),
                column=cell,
                cell=cell,
                rtl=False,
                word=dispute.words[0],
                value=dispute.gold[0],
                typed=typed,
                tags=workspace.tags,
                sources=_DisputeSources(dispute, workspace.layer),
                take=partial(self._change, workspace.layer, dispute),
            )
        )
        view.moved.connect(picker.leave)

    def open(self) -> None:
        if dispute := self.dispute:
            self._workspace.navigation.go_to(Place(dispute.sentence_id, dispute.start))

    def _can_settle(self) -> bool:
        listing, number = self.listing, self.list.current
        return bool(
            listing and number is not None and listing.standings[number] is not DisputeStatus.GONE
        )

    def _settle(self, action: Callable[..., Change]) -> None:
        workspace = self._workspace
        arguments = workspace.project, workspace.layer, self.dispute, workspace.models
        if self._can_settle() and self._edit(partial(action, *arguments)):
            self._advance()

    def _edit(self, action: Callable[[], Change]) -> Change | None:
        if (listing := self.listing) is None:
            return self._workspace.edit(action)
        listing.settling = True
        try:
            return self._workspace.edit(action)
        finally:
            listing.settling = False

    def _has_person(self, number: int) -> bool:
        return self._can_settle() and number < len(self.versions.buttons)

    @Slot(object)
    def _take_version(self, version: Version) -> None:
        self._settle(partial(take_version, version=version) if version.differs else keep_gold)

    def _set_tag(self, name: str) -> None:
        self._settle(partial(settle_as, label=name))

    def _change(self, layer: Layer | None, dispute: Dispute, change: ValueChange, _: bool) -> None:
        """An editor that is left keeps what was typed, by when the cursor may have moved."""
        workspace, label = self._workspace, change(dispute.gold[0])
        if layer is None or label is None or workspace.project.closed:
            return
        settled = self._edit(
            partial(settle_as, workspace.project, layer, dispute, workspace.models, label)
        )
        if settled and dispute is self.dispute:
            self._advance()

    def _advance(self) -> None:
        """To the next that is open, going round to any that were skipped."""
        assert self.listing is not None
        numbers, at, standings = self.list.rows, self.listing.row, self.listing.standings
        later = chain(range(at + 1, len(numbers)), range(at))
        self._go(next((n for n in later if standings[numbers[n]] is DisputeStatus.OPEN), at))
        self.list.setFocus()

    def _go(self, row: int) -> None:
        self.list.setCurrentIndex(self.list.model().index(row, 0))

    @Slot(object)
    def _press(self, event: QKeyEvent) -> None:
        if (name := hotkey_tag(event, self._workspace.tags)) and self._can_settle():
            self._set_tag(name)
        else:
            self.choose(typed_text(event))

    @Slot()
    def _fill(self) -> None:
        if self.listing is None:
            self.list.fill((), ())
            return
        self.detail.restyle(sides(self.listing)[1])
        self.versions.show_people(self.listing.people)
        self.summary.show_listing(self.listing)
        self.list.show_listing(self.listing)
        self._moved()

    @Slot(object)
    def _narrow(self, pair: Pair | None) -> None:
        if self.listing:
            self.listing.only, self.listing.row = pair, 0
            self.list.show_listing(self.listing)
            self._moved()

    @Slot()
    def _follow(self) -> None:
        self.redraw()
        self.counted.emit()

    @Slot()
    def _moved(self) -> None:
        listing, dispute = self.listing, self.dispute
        if listing is None or dispute is None:
            return
        listing.row = self.list.currentIndex().row()
        ours, theirs = worded(listing.layer.kind, dispute)
        if view_of(listing.layer).free_text:  # "Keep she" reads as a sentence.
            ours, theirs = quoted(ours), quoted(theirs)
        take, keep = ("Take theirs:", "Keep yours:") if listing.of_people else ("Change to", "Keep")
        self.take_button.say(take, listing.layer.kind, theirs, ours)
        self.keep_button.say(keep, listing.layer.kind, ours, theirs)
        self.other_button.setText(f"Another {view_of(listing.layer).noun}…")
        live = self._can_settle()
        self.take_button.setEnabled(live)
        self.other_button.setEnabled(live)
        self.keep_button.setEnabled(live and (dispute.stored or any(dispute.gold)))
        self.versions.show_dispute(listing.layer.kind, dispute, live=live)
        reason = (dispute.reason or _about_tokens(dispute)) if live else _OUT_OF_DATE
        self.reason.setText(reason)
        self.reason.setToolTip(tooltip(reason))
        self.reason.setVisible(bool(reason))
        self.detail.show_dispute(dispute)

    @Slot(str, object)
    def _show_undone(self, words: str, place: Place) -> None:
        listing = self.listing
        if listing and place.layer_id == listing.layer.id:
            number = listing.at(place.sentence_id, place.token)
            if number is not None and number in self.list.rows:
                self._go(self.list.rows.index(number))


def _about_tokens(dispute: Dispute) -> str:
    for version in dispute.choices:
        if not version.fits:
            return f"{version.person} has other sentence breaks or text here. Repair it by hand."
        if version.words:
            return f"{version.person} has other tokens here. Taking theirs changes your tokens too."
    return ""
