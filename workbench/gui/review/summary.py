"""The side panel: how far the annotators agree, and which tags are confused."""

from PySide6.QtCore import Signal, Slot
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QWidget

from workbench.actions.team.agreement import LayerAgreement
from workbench.gui.inspector.why import Remark
from workbench.gui.inspector.wording import isolated
from workbench.gui.kinds import view_of
from workbench.gui.review.agreement_dialog import coefficient
from workbench.gui.review.dispute_list import palette, room_for_tags, sides
from workbench.gui.review.dispute_model import DisputeModel, Pair
from workbench.gui.review.wording import main_labels, shortened
from workbench.gui.theme import GAP
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.table import Column, Table, percent
from workbench.gui.widgets.text import Label, button, set_role
from workbench.gui.workspace import Workspace

_WIDTH, _SIDE_WIDTH = 280, 92
_WIDER_SIDE = 16  # for spans, features, text and long tags


class Summary(QWidget):
    narrowed = Signal(object)
    """A `Pair`, or `None` for all."""
    details_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "panel")
        self.setFixedWidth(_WIDTH)
        self._workspace = workspace
        self._filling = False
        self.figures = Label(role="title"), Label(role="title")
        self.measures = Label(role="muted"), Label(role="muted")
        self.measured_on, self.notes = Remark(), Remark("warning")
        self.pairs = Table("Confusions")
        self.pairs.moved.connect(self._narrow)
        tiles = [column(*tile, gap=0) for tile in zip(self.figures, self.measures, strict=True)]
        details = row(button("By layer, pair and tag…", self.details_wanted.emit, "link"), None)
        figures = row(*tiles, margin=(6, 0))
        self._scores = panel(column(figures, self.measured_on, self.notes, details, GAP, gap=4))
        heading = row(Label("Confusions", "heading"), margin=(6, 0))
        self.setLayout(column(self._scores, heading, (self.pairs, 1), margin=(GAP, 12), gap=4))

    def show_listing(self, listing: DisputeModel) -> None:
        self._show_scores(listing)
        kind, colour_of = listing.layer.kind, palette(self._workspace)

        def side(title: str, n: int, width: int) -> Column:
            def text(pair: Pair | None) -> str:
                return pair[n] if pair else "Any"

            def colour(pair: Pair | None) -> str:
                first = listing.disputes[listing.by_pair[pair][0]] if pair else None
                return colour_of(main_labels(kind, first)[n] if first else "")

            def shorten(pair: Pair | None, metrics: QFontMetricsF, room: float) -> str:
                return shortened(kind, pair[n], pair[1 - n], metrics, room) if pair else text(pair)

            chip = colour if kind.values_are_tags else None
            return Column(title, text, width, chip=chip, shorten=shorten)

        def count(pair: Pair | None) -> str:
            return f"{len(listing.by_pair[pair] if pair else listing.disputes):,}"

        ours, theirs = sides(listing)
        short = kind.values_are_tags and room_for_tags(self._workspace) <= _SIDE_WIDTH
        more = 0 if short and kind.per_token else _WIDER_SIDE
        self.setFixedWidth(_WIDTH + 2 * more)
        width = _SIDE_WIDTH + more
        columns = [
            side(ours, 0, width),
            side(theirs, 1, width),
            Column("Count", count, number=True),
        ]
        rows = [None, *listing.by_pair]
        self._filling = True
        self.pairs.fill(columns, rows, rows.index(listing.only))
        self._filling = False

    def _show_scores(self, listing: DisputeModel) -> None:
        self._scores.setVisible(listing.agreement is not None)
        if (agreement := listing.agreement) is None:
            return
        if isinstance(agreement, LayerAgreement):
            alpha, same = coefficient(agreement.alpha), percent(agreement.unanimous)
            tiles = [(alpha, "Krippendorff's α"), (same, "all agree")]
        else:
            same, f1 = percent(agreement.scores.accuracy), percent(agreement.scores.overall.f1)
            tiles = view_of(listing.layer).agreement_figures(coefficient(agreement.kappa), same, f1)
        for figure, measure, tile in zip(self.figures, self.measures, tiles, strict=True):
            figure.setText(tile[0])
            measure.setText(tile[1])
        self.measured_on.say(f"On {agreement.measured_on}, when compared.")
        self.notes.say(isolated("\n".join(agreement.notes)))

    @Slot()
    def _narrow(self) -> None:
        if not self._filling:
            self.narrowed.emit(self.pairs.current)
