"""The table of disputes, each in its context."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontMetricsF, QKeyEvent

from workbench.actions.review.disputes import DisputeStatus
from workbench.corpus.sentences import Tokens
from workbench.corpus.versions import Version
from workbench.gui.keyboard import typed_text
from workbench.gui.kinds import VIEWS
from workbench.gui.review.dispute_model import DisputeModel
from workbench.gui.review.wording import differing, main_labels, shortened, worded, worded_version
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.chips import chip_font, chip_width
from workbench.gui.widgets.table import Column, Table
from workbench.gui.widgets.text import set_role
from workbench.gui.workspace import Workspace

_CONTEXT = 20  # tokens on each side
_MOST_PEOPLE = 5  # with a column each
_BESIDE = 540  # pixels of the window, for the rail, the summary and the fixed columns
_SHARE_FOR_VALUES, _NARROWEST = 0.6, 64
_WIDEST_FOR_TAG = 170
_SETTLED = {
    DisputeStatus.OPEN: "",
    DisputeStatus.CHANGED: "✓ Retagged",
    DisputeStatus.GONE: "Out of date",
}
_SUSPECTS = {**_SETTLED, DisputeStatus.TAKEN: "✓ Fixed", DisputeStatus.KEPT: "✓ Dismissed"}
_COLLEAGUE = {**_SETTLED, DisputeStatus.TAKEN: "✓ Took theirs", DisputeStatus.KEPT: "✓ Kept yours"}


def sides(listing: DisputeModel) -> tuple[str, str]:
    if not listing.of_people:
        return "Gold", "Suggested"
    return "Yours", listing.people[0] if len(listing.people) == 1 else "Theirs"


def palette(workspace: Workspace) -> Callable[[str], str]:
    """Gives the colour of a tag, or of a span's type."""
    tags = {tag.name: tag for tag in workspace.tags}
    return lambda name: tag_colour(tags.get(name))


def room_for_tags(workspace: Workspace) -> int:
    """The width of a column that shows the current layer's longest tag whole."""
    longest = max((tag.name for tag in workspace.tags), key=len, default="")
    return round(chip_width(QFontMetricsF(chip_font(workspace.window.font())), longest)) + 16


class DisputeList(Table):
    """A table whose rows are indexes into `DisputeModel.disputes`."""

    typed = Signal(object)
    """A `QKeyEvent` that gives a character."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Tags to review")
        set_role(self, "flat")
        self._workspace = workspace

    def show_listing(self, listing: DisputeModel) -> None:
        kind, colour_of = listing.layer.kind, palette(self._workspace)
        words = _COLLEAGUE if listing.of_people else _SUSPECTS
        people = listing.people if 1 < len(listing.people) <= _MOST_PEOPLE else []
        room = int((self._workspace.window.width() - _BESIDE) * _SHARE_FOR_VALUES)
        usual = max(VIEWS[kind].column_width, min(room_for_tags(self._workspace), _WIDEST_FOR_TAG))
        usual *= 2 if listing.has_other_tokens else 1
        width = max(min(usual, room // (max(len(people), 1) + 1)), _NARROWEST)

        def number(n: int) -> str:
            index = self._workspace.project.text.outline().index(listing.disputes[n].sentence_id)
            return "" if index is None else f"{index + 1:,}"

        def context(n: int) -> tuple[Tokens, int]:
            tokens, part = listing.disputes[n].tokens, differing(kind, listing.disputes[n])
            before = tokens[max(part.start - _CONTEXT, 0) : part.start]
            after = tokens[part.stop : part.stop + _CONTEXT]
            return (*before, " ".join(tokens[part.start : part.stop])[:200], *after), len(before)

        def values(
            title: str, texts: Callable[[int], tuple[str, str]], label: Callable[[int], str]
        ) -> Column:
            """`texts` gives the column's own, and the one that it must be told from."""
            return Column(
                title,
                lambda n: texts(n)[0],
                width,
                chip=(lambda n: colour_of(label(n))) if kind.values_are_tags else None,
                shorten=lambda n, metrics, room: shortened(kind, *texts(n), metrics, room),
            )

        def side(title: str, which: int) -> Column:
            def texts(n: int) -> tuple[str, str]:
                both = worded(kind, listing.disputes[n])
                return both[which], both[1 - which]

            return values(title, texts, lambda n: main_labels(kind, listing.disputes[n])[which])

        def by(person: str) -> Column:
            def version(n: int) -> Version | None:
                return next((x for x in listing.disputes[n].versions if x.person == person), None)

            def texts(n: int) -> tuple[str, str]:
                dispute, x = listing.disputes[n], version(n)
                own, both = worded_version(kind, dispute, x) if x else "", worded(kind, dispute)
                return own, both[own == both[0]]

            def label(n: int) -> str:
                if (x := version(n)) and x.differs:
                    return VIEWS[kind].main_label(x.theirs, () if x.words else x.ours)
                return main_labels(kind, listing.disputes[n])[0] if x else ""

            return values(person, texts, label)

        ours, theirs = sides(listing)
        columns = [
            Column("Sentence", number, 80, number=True),
            Column("Text", lambda n: " ".join(context(n)[0]), context=context),
            side(ours, 0),
            *(list(map(by, people)) or [side(theirs, 1)]),
            Column("Settled", lambda n: words[listing.standings[n]], 104),
        ]
        if not listing.of_people:
            score = Column("Score", lambda n: f"{listing.disputes[n].score:.2f}", 56, number=True)
            columns.insert(4, score)
        self.fill(columns, listing.listed(), listing.row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if typed_text(event):
            self.typed.emit(event)
        else:
            super().keyPressEvent(event)
